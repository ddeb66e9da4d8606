"""The standard penetration test (標準貫入試験), as a kind of test."""

from functools import partial

from sandboil.core.arrays import Floats
from sandboil.core.parameters import Parameter
from sandboil.core.units import unit_sizes
from sandboil.engine.tables import floats, texts
from sandboil.ground import columns
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.panels import RESISTANCE_AND_DEMAND, SAFETY_FACTOR, Panel
from sandboil.ground.insitu.spt import draws, interpretation, seismic_base
from sandboil.ground.strata.cutting import cut_at_strata
from sandboil.ground.strata.properties import Measurement
from sandboil.models.consequences.yoshimine import YoshimineStrains
from sandboil.models.method import Triggering
from sandboil.models.spt import SptProcedure, SptSite
from sandboil.models.triggering import konno

_BLOWS = unit_sizes(
    (1, "回 blows bpf blowsft blowsfoot blowsperfoot blows30cm blows300mm blows03m 回30cm"),
    (1, "30cm 300mm raw field measured uncorrected golpes count 击 擊 회 회cm 回cm"),
    (1, "击30cm 擊30cm 회30cm golpes30cm golpespie"),
)
_N_VALUE = Measurement(
    column=columns.N_VALUE.name,
    firm_from=50,
    soft_rock_below=10,
    accompanied_by=(columns.ENERGY_RATIO,),
)


def _density_pct(site: SptSite, triggering: Triggering) -> Floats:
    return konno.relative_density_pct(konno.normalised_n(site.n_value, site.sigma_v_eff_logged_kpa))


def _corrected_n(site: SptSite, procedure: SptProcedure) -> Floats:
    return site.n60 if "n60" in procedure.requires else site.n_value


def _strain_only_inputs(procedure: SptProcedure) -> tuple[Parameter, ...]:
    """Every method's strains rest on N60, though the FL of some does not."""
    factors = interpretation.BOREHOLE_FACTOR, interpretation.SAMPLER_FACTOR
    return () if "n60" in procedure.requires else factors


SPT = Kind(
    name=SptProcedure.test_type,
    title="SPT boreholes",
    columns=columns.TEST_NUMBERS,
    identified_by=columns.N_VALUE.name,
    units={columns.N_VALUE.name: _BLOWS},
    in_borehole=True,
    cut=partial(cut_at_strata, _N_VALUE),
    measured=columns.N_VALUE.name,
    inputs=interpretation.INPUTS,
    eligibility=interpretation.eligibility,
    site=interpretation.site,
    ground_types=seismic_base.ground_types,
    strain_curves=lambda site, triggering: YoshimineStrains(site.n1_60cs),
    density_pct=_density_pct,
    strain_only_inputs=_strain_only_inputs,
    logged_columns=floats("n_value")
    | texts("soil", "soil_name")
    | floats("fines_pct", "d50_mm", "plasticity_index"),
    test_columns={"n_corrected": _corrected_n},
    strain_columns={"strain_n1_60cs": lambda site, procedure: site.n1_60cs},
    panels=(Panel(("n_value",), (0, 10, 20, 30, 40, 50)), RESISTANCE_AND_DEMAND, SAFETY_FACTOR),
    spreads=draws.SPREADS,
    draw=draws.draw,
)
