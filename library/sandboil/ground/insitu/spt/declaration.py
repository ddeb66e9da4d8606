"""The standard penetration test (標準貫入試験), as a kind of test."""

from sandboil.core.arrays import Floats
from sandboil.core.parameters import Parameter
from sandboil.engine.tables import floats, texts
from sandboil.ground import columns
from sandboil.ground.insitu.kind import Kind
from sandboil.ground.insitu.spt import cutting, draws, interpretation, seismic_base
from sandboil.models.consequences.yoshimine import YoshimineStrains
from sandboil.models.method import Triggering
from sandboil.models.spt import SptProcedure, SptSite
from sandboil.models.triggering import konno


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
    columns=columns.TEST_NUMBERS,
    checked_by_row=True,
    cut=cutting.cut_logs,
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
    spreads=draws.SPREADS,
    draw=draws.draw,
)
