"""What a job's summary warns of."""

from collections.abc import Iterator
from typing import Any

from sandboil.analysis.sweep.scenario_inputs import PARAMETERS, used_by
from sandboil.analysis.sweep.study import Study
from sandboil.core.flags import Flag
from sandboil.core.messages import Message, section
from sandboil.core.parameters import Parameter
from sandboil.ground.insitu.registry import KINDS
from sandboil.models.method import MAGNITUDE
from sandboil.models.registry import METHODS, procedures_for
from sandboil.models.triggering.jra_motion import REGION

_LIKELY_PGA_G = 1.5  # more is likelier to be m/s2


def of_kinds(study: Study) -> list[Message]:
    """Holes that a method cannot use, and results that differ in kind."""
    methods, counts, found = study.sweep.methods, study.chunks.test_types, []
    for kind, count in counts.items():
        able = list(procedures_for(kind))
        if unable := [name for name in methods if name not in able]:
            holes = Message.declared(f"kind.{kind}", KINDS[kind].title)
            found.append(
                Message(
                    "warning.unusable_kind", methods=unable, kind=holes, count=count, others=able
                )
            )
    if sum(not procedures_for(kind).keys().isdisjoint(methods) for kind in counts) > 1:
        found.append(Message("warning.mixed_strains"))
    return found


def of_shaking(study: Study, strongest_g: float) -> list[Message]:
    """An acceleration that may be in another unit, and a magnitude that the user did not give."""
    found = []
    if strongest_g > _LIKELY_PGA_G:
        found.append(Message("warning.strong_pga", pga_g=round(strongest_g, 3)))
    if study.map_magnitude is not None:
        found.append(Message("warning.map_magnitude", magnitude=study.map_magnitude))
    return found


def of_flags(study: Study, scenarios: list[dict[str, Any]]) -> list[Message]:
    """The flags that are worth a warning."""
    found = []
    for flag in section("flag_warning"):
        counted = [scenario["flags"].get(flag, 0) for scenario in scenarios]
        # An unknown hammer energy biases only a comparison of methods.
        if max(counted) and (flag != Flag.ENERGY_ASSUMED.label or len(study.sweep.methods) > 1):
            found.append(
                Message(
                    "warning.flagged" if len(set(counted)) == 1 else "warning.flagged_up_to",
                    flag=flag,
                    count=max(counted),
                    total=study.first_rows[-1],
                    text=Message(f"flag_warning.{flag}"),
                )
            )
    return found


def idle_inputs(study: Study) -> Iterator[Message]:
    """Inputs that were given, but that some of the methods do not use."""
    inputs, test_types = study.inputs, study.sweep.test_types
    used = {name: used_by(METHODS[name], test_types) for name in study.sweep.methods}
    methods = [name for name in used if used[name]]
    for name in sorted(parameter.name for parameter in PARAMETERS if parameter.name in inputs):
        ignoring = [method for method in methods if name not in used[method]]
        if ignoring and (name == MAGNITUDE.name or ignoring == methods):
            yield Message("warning.no_effect", input=name, methods=ignoring)
    yield from _strain_only_inputs(study)
    designed = [name for name in methods if REGION in METHODS[name].inputs]
    overruled = "pga_g" in inputs or study.mapped
    if REGION.name in inputs and overruled:
        yield Message("warning.region_unused")
    if study.chunks.report["with_pga"] and overruled:
        yield Message("warning.own_pga_unused")
    elif study.chunks.report["with_pga"] and REGION.name in inputs and designed:
        yield Message("warning.own_pga_replaced", methods=designed)


def _strain_only_inputs(study: Study) -> Iterator[Message]:
    methods_of: dict[Parameter, list[str]] = {}
    for kind in (KINDS[name] for name in study.sweep.test_types):
        for method in study.sweep.methods:
            procedure = METHODS[method].procedure(kind.name)
            for parameter in kind.strain_only_inputs(procedure) if procedure else ():
                methods_of.setdefault(parameter, []).append(method)
    for parameter, methods in methods_of.items():
        if (study.sweep.values[parameter.name] != parameter.default).any():
            yield Message("warning.strains_only", input=parameter.name, methods=methods)
