"""A job's summary: counts for each scenario, the settings in force, and warnings."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.sweep.study import Study
from sandboil.core.arrays import Columns
from sandboil.core.flags import FLAG_COLUMNS, FLAGS, Flag
from sandboil.core.messages import Message, section
from sandboil.engine.pieces import SCRATCH, Piece
from sandboil.models.method import OPTIONAL_INPUTS
from sandboil.models.registry import METHODS
from sandboil.version import __version__

_LIKELY_PGA_G = 1.5  # more is likelier to be m/s2
COUNTS = Piece[pl.DataFrame](SCRATCH + "counts/{}")  # by step


def counts(
    results: Columns, numbers: Sequence[int], words: Mapping[str, Sequence[str]]
) -> pl.DataFrame:
    """A step's share of the counts, a row for each scenario."""
    columns = {"scenario": np.array(numbers), "skipped": np.count_nonzero(results["skip"], axis=1)}
    for name in {"pl", "pga_g"} & results.keys():
        columns[f"max_{name}"] = np.fmax.reduce(results[name], axis=1)
    for name, labels in words.items():
        for code, label in enumerate(labels):
            columns[f"{name}/{label}"] = np.count_nonzero(results[name] == code, axis=1)
    for column in (name for name in FLAG_COLUMNS if name in results):
        bits = results[column]
        always = np.bitwise_and.reduce(bits, axis=0)
        varying = int(np.bitwise_or.reduce(np.bitwise_or.reduce(bits, axis=0) ^ always))
        for flag in (each for each in FLAGS if each.column == column):
            if flag.bit & varying:
                columns[f"flags/{flag.label}"] = np.count_nonzero(flag.is_in(bits), axis=1)
            elif count := np.count_nonzero(flag.is_in(always)):
                columns[f"flags/{flag.label}"] = np.full(len(bits), count)
    return pl.DataFrame(columns)


def add_up(shares: Iterable[pl.DataFrame]) -> pl.DataFrame:
    """The steps' shares as totals for each scenario. Columns named `max_` keep their greatest."""
    frame = pl.concat(shares, how="diagonal_relaxed")
    names = [name for name in frame.columns if name != "scenario"]
    totals = [
        pl.col(name).fill_nan(None).max() if name.startswith("max_") else pl.col(name).sum()
        for name in names
    ]
    return frame.group_by("scenario").agg(totals).sort("scenario")


def summarise(
    process: str, study: Study, totals: pl.DataFrame, words: Mapping[str, Sequence[str]]
) -> dict[str, Any]:
    """The summary, from the totals of `counts`."""
    boreholes = study.first_rows[-1]
    inputs = {name: values.tolist() for name, values in study.sweep.values.items()}
    flags = [flag.label for flag in FLAGS if f"flags/{flag.label}" in totals.columns]
    scenarios = [
        {
            "scenario": number,
            **{name: values[number] for name, values in inputs.items()},
            "motion_in_force": _motion(inputs, number),
            "boreholes": boreholes,
            "ok": boreholes - row["skipped"],
            "skipped": row["skipped"],
            **({"max_pl": row["max_pl"]} if "max_pl" in row else {}),
            **{name: {x: row[f"{name}/{x}"] for x in labels} for name, labels in words.items()},
            "flags": {label: row[f"flags/{label}"] for label in flags if row[f"flags/{label}"]},
        }
        for number, row in enumerate(totals.iter_rows(named=True))
    ]
    summary = {
        "process": process,
        "version": __version__,
        **study.about(),
        "settings": study.inputs.in_force(),
        "warnings": [],
        "coded_warnings": [],
        "scenarios": scenarios,
    }
    warn(summary, *_idle_inputs(study), *_caveats(study, scenarios))
    strongest_g = max(filter(None, totals.get_column("max_pga_g", default=[])), default=0)
    if strongest_g > _LIKELY_PGA_G:
        warn(summary, Message("warning.strong_pga", pga_g=round(strongest_g, 3)))
    return summary


def _motion(inputs: Mapping[str, Sequence[Any]], scenario: int) -> str | None:
    """The JRA motion, `cw_1` if none was given, or None for a method that has no such choice."""
    if not METHODS[inputs["method"][scenario]].heeds("motion"):
        return None
    return str(inputs["motion"][scenario]) if "motion" in inputs else "cw_1"


def warn(summary: dict[str, Any], *warnings: Message) -> None:
    """Add warnings to a summary: in English, and as codes for other languages."""
    summary["warnings"] += map(str, warnings)
    summary["coded_warnings"] += [warning.data for warning in warnings]


def _caveats(study: Study, scenarios: list[dict[str, Any]]) -> list[Message]:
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


def _idle_inputs(study: Study) -> list[Message]:
    """Inputs that were given, but that some of the methods do not heed."""
    inputs, methods = study.inputs, study.sweep.methods
    found = []
    for name in sorted(OPTIONAL_INPUTS):
        deaf = [method for method in methods if not METHODS[method].heeds(name)]
        if name in inputs and deaf and (name == "magnitude" or deaf == methods):
            found.append(Message("warning.no_effect", input=name, methods=deaf))
    without_n60 = [
        x for x in methods if (way := METHODS[x].procedure("spt")) and "n60" not in way.requires
    ]
    for name in ("borehole_factor", "sampler_factor"):
        if without_n60 and (study.sweep.values[name] != 1).any():
            found.append(Message("warning.strains_only", input=name, methods=without_n60))
    if "region" in inputs and ("pga_g" in inputs or study.mapped):
        found.append(Message("warning.region_unused"))
    if study.chunks.report["with_pga"] and ("pga_g" in inputs or study.mapped):
        found.append(Message("warning.own_pga_unused"))
    return found
