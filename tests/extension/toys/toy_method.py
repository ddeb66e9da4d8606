"""A made-up method with an input of its own, and an rd that depends on PGA."""

import numpy as np

from sandboil.core.flags import Flag
from sandboil.core.parameters import Parameter
from sandboil.models.demand import NonlinearDemand
from sandboil.models.method import Method, Procedure, Triggering
from sandboil.models.spt import SptProcedure
from sandboil.models.triggering import quantities

SOFTENING = Parameter("toy_softening", "How fast rd falls with PGA", "", 0, 1, default=0.5)


def stress_reduction(site, pga_g):
    return 1 / (1 + site.input(SOFTENING) * pga_g)


def triggering(site, resistance):
    demand = NonlinearDemand(
        at=lambda pga_g: site.stress_ratio * stress_reduction(site, pga_g) * pga_g,
        flags=lambda pga_g: Flag.MAGNITUDE_OUT_OF_RANGE.where(np.asarray(pga_g > 0.7)),
    )
    return Triggering(resistance, demand, {})


SHARED = {
    "inputs": (SOFTENING,),
    "intermediates": (quantities.RD,),
    "shaken": lambda shaken: {"rd": stress_reduction(shaken.site, shaken.pga_g)},
}
METHODS = (
    Method(
        name="toy_n",
        title="Toy for N",
        citation="Made up.",
        source="paper",
        procedures=(
            SptProcedure(
                evaluate=lambda site: triggering(site, 0.02 * site.n_value),
                requires=frozenset({"n_value"}),
                **SHARED,
            ),
        ),
    ),
    Method(
        name="toy_speed",
        title="Toy for speed",
        citation="Made up.",
        source="paper",
        procedures=(
            Procedure(
                test_type="toy",
                evaluate=lambda site: triggering(site, 0.001 * site.speed_m_s),
                requires=frozenset({"speed_m_s"}),
                **SHARED,
            ),
        ),
    ),
)
