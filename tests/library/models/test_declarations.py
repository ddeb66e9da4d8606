"""What every method of the registry declares, against what it does."""

from dataclasses import fields, replace

import numpy as np
import pytest

import sandboil
from sandboil.analysis.sweep.assessment import Assessment
from sandboil.analysis.sweep.scenario_inputs import PARAMETERS
from sandboil.api.dataset import stored_form
from sandboil.core.messages import section
from sandboil.models.method import Site
from sandboil.models.registry import METHODS
from tests.library.logs import made_up_ground

PROCEDURES = [(name, each) for name, method in METHODS.items() for each in method.procedures]
DEFAULTS = {each.name: each.default for each in PARAMETERS if each.default is not None}
every_procedure = pytest.mark.parametrize(
    ("name", "procedure"), PROCEDURES, ids=[f"{x}-{y.test_type}" for x, y in PROCEDURES]
)


def assessment(name, procedure):
    ground = stored_form(made_up_ground(procedure.test_type)).ground(0)
    return Assessment(ground, [DEFAULTS | {"method": name}])


@every_procedure
def test_a_procedure_reads_nothing_that_it_does_not_require(name, procedure):
    found = assessment(name, procedure)
    common = {each.name for each in fields(Site)}
    hidden = {each.name for each in fields(found.site)} - common - procedure.requires
    bare = procedure.assess(replace(found.site, **dict.fromkeys(hidden)))
    assert len(bare.resistance)
    assert (bare.resistance == found.triggering.resistance).all()
    assert (bare.demand.at(np.ones(1)) == found.triggering.demand.at(np.ones(1))).all()


@every_procedure
def test_demand_is_positive_and_never_falls_as_pga_rises(name, procedure):
    demand = assessment(name, procedure).triggering.demand.at(np.geomspace(1e-6, 5, 400)[:, None])
    assert (demand > 0).all()
    assert (np.diff(demand, axis=0) >= 0).all()


@every_procedure
def test_a_procedure_fills_each_of_its_intermediates(name, procedure):
    result = sandboil.screen(made_up_ground(procedure.test_type), method=name, pga_g=0.4)
    counts = result.slices.select(each.name for each in procedure.intermediates).count()
    assert min(counts.row(0)) > 0


@pytest.mark.parametrize("name", METHODS)
def test_a_method_has_its_words(name):
    assert all(name in section(part, "ja") for part in ("method", "advice"))
    assert {each.name for each in METHODS[name].intermediates} <= set(section("name", "ja"))
