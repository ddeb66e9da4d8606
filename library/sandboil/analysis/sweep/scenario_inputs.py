"""The scenario inputs, collected from the methods, kinds of test and steps that declare them."""

from collections.abc import Iterable

from sandboil.analysis.sweep.shaking import PGA_SCALE
from sandboil.core.parameters import Parameter
from sandboil.ground.columns import PGA, SLOPE, WATER_TABLE
from sandboil.ground.conditions import WATER_TABLE_RISE
from sandboil.ground.insitu.registry import KINDS
from sandboil.models.consequences import gamma_l_table, mine, saitou, song
from sandboil.models.method import Method
from sandboil.models.registry import METHODS

METHOD = Parameter(
    "method",
    "Method; there is no default, since the choice changes the answer",
    choices=tuple(METHODS),
    required=True,
)
TABLES = (gamma_l_table.INPUT,)

# Scenarios are numbered in the order of their inputs, the last changing fastest, and stored jobs
# rely on that. So this list never changes: any other input follows `method`, in order of name.
# Accelerations come last because they share resistances.
_FROZEN_ORDER = (
    *("motion", "region", "ground_type", "unknown_plasticity", "dense_extension"),
    *("energy_ratio_pct", "borehole_factor", "sampler_factor", "k_sigma_exponent"),
    *("stress_exponent", "ic_limit", "cfc", "free_face_height_m", "free_face_distance_m"),
    *("gamma_l", "ru", "strain_rate_pct_min", "magnitude", "water_table_m", "water_table_rise_m"),
    *("slope_pct", "pga_scale", "pga_g"),
)
_OF_EVERY_METHOD = (METHOD, WATER_TABLE, WATER_TABLE_RISE, PGA_SCALE, PGA)
_OF_CONSEQUENCES = (SLOPE, mine.GAMMA_L, song.RU, saitou.STRAIN_RATE)


def _in_order(declared: Iterable[Parameter]) -> tuple[Parameter, ...]:
    by_name: dict[str, Parameter] = {}
    for parameter in declared:
        if by_name.setdefault(parameter.name, parameter) != parameter:
            raise TypeError(f"Two different inputs are named {parameter.name}")
    added = sorted(by_name.keys() - {METHOD.name, *_FROZEN_ORDER})
    return tuple(by_name[name] for name in (METHOD.name, *added, *_FROZEN_ORDER) if name in by_name)


# Those on which FL depends, and then all.
OF_TRIGGERING = _in_order(
    [
        *_OF_EVERY_METHOD,
        *(parameter for method in METHODS.values() for parameter in method.inputs),
        *(parameter for kind in KINDS.values() for parameter in kind.inputs),
    ]
)
PARAMETERS = _in_order(
    [
        *OF_TRIGGERING,
        *_OF_CONSEQUENCES,
        *(parameter for kind in KINDS.values() for parameter in kind.index_inputs),
    ]
)


def used_by(method: Method, test_types: Iterable[str]) -> set[str]:
    """The names of the inputs that can change a method's results on these kinds of test."""
    used: list[Parameter] = []
    for kind in (KINDS[name] for name in test_types):
        if procedure := method.procedure(kind.name):
            used += [*_OF_EVERY_METHOD, *_OF_CONSEQUENCES]
            used += [*procedure.inputs, *kind.inputs, *kind.index_inputs]
    return {parameter.name for parameter in used}
