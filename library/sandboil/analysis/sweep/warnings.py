"""What a job's summary warns of."""

from typing import Any

from sandboil.analysis.sweep.study import Study
from sandboil.core.flags import Flag
from sandboil.core.messages import Message, section
from sandboil.models.method import OPTIONAL_INPUTS
from sandboil.models.registry import METHODS, procedures_for

_LIKELY_PGA_G = 1.5  # more is likelier to be m/s2


def of_kinds(study: Study) -> list[Message]:
    """Holes that a method cannot use, and results that differ in kind."""
    methods, counts, found = study.sweep.methods, study.chunks.test_types, []
    for kind, count in counts.items():
        able = list(procedures_for(kind))
        if unable := [name for name in methods if name not in able]:
            holes = Message(f"kind.{kind}")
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


def caveats(study: Study, scenarios: list[dict[str, Any]]) -> list[Message]:
    """The flags that are worth a warning, and what the imports left out."""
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
    for name, dataset in study.datasets.items():
        if count := dataset.report["problems"]["error"]:
            found.append(Message(f"warning.{name}_incomplete", count=count))
    return found


def idle_inputs(study: Study) -> list[Message]:
    """Inputs that were given, but that some of the methods do not heed."""
    inputs, kinds = study.inputs, study.sweep.test_types
    methods = [name for name in study.sweep.methods if METHODS[name].heeds("method", *kinds)]
    found = []
    for name in sorted(OPTIONAL_INPUTS):
        deaf = [method for method in methods if not METHODS[method].heeds(name, *kinds)]
        if name in inputs and deaf and (name == "magnitude" or deaf == methods):
            found.append(Message("warning.no_effect", input=name, methods=deaf))
    procedures = procedures_for("spt") if "spt" in kinds else {}
    without_n60 = [x for x in methods if x in procedures and "n60" not in procedures[x].requires]
    for name in ("borehole_factor", "sampler_factor"):
        if without_n60 and (study.sweep.values[name] != 1).any():
            found.append(Message("warning.strains_only", input=name, methods=without_n60))
    if "region" in inputs and ("pga_g" in inputs or study.mapped):
        found.append(Message("warning.region_unused"))
    if study.chunks.report["with_pga"] and ("pga_g" in inputs or study.mapped):
        found.append(Message("warning.own_pga_unused"))
    elif study.chunks.report["with_pga"] and "region" in inputs:
        designed = [name for name in methods if METHODS[name].heeds("region")]
        found += [Message("warning.own_pga_replaced", methods=designed)] if designed else []
    return found
