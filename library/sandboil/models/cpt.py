"""What a method for cone soundings is given."""

from collections.abc import Callable
from dataclasses import dataclass

from sandboil.core.arrays import Floats
from sandboil.models.method import Procedure, Site


@dataclass(frozen=True, kw_only=True)
class CptSite(Site):
    """Slices that have a cone's reading."""

    qt_kpa: Floats
    ic: Floats
    n_exponent: Floats
    friction_ratio_pct: Floats
    cfc_error: Floats  # a Monte Carlo draw's, and else 0


@dataclass(frozen=True, kw_only=True)
class CptProcedure(Procedure[CptSite]):
    """A procedure for the cone penetration test. Its intermediates include `qc1ncs`, and its
    defaults `ic_limit` and `stress_exponent`."""

    test_type: str = "cpt"
    # The chance of any sign at the surface, from PL, where a curve was fitted to its own FL.
    manifestation: Callable[[Floats], Floats] | None = None
