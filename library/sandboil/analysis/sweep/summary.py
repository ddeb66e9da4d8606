"""A job's summary: counts for each scenario, the settings in force, and warnings."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl
from numpy.typing import NDArray

from sandboil.analysis.sources import new_summary
from sandboil.analysis.sweep import warnings
from sandboil.analysis.sweep.study import Study
from sandboil.core.arrays import Columns, Ints, same_in_every_row
from sandboil.core.flags import FLAG_COLUMNS, FLAGS
from sandboil.engine.pieces import SCRATCH, Piece
from sandboil.models.registry import METHODS
from sandboil.models.triggering.jra_motion import MOTION

_LONG_ROW = 1000
COUNTS = Piece[pl.DataFrame](SCRATCH + "counts/{}")  # by step


def counts(
    results: Columns, numbers: Sequence[int], words: Mapping[str, Sequence[str]]
) -> pl.DataFrame:
    """A step's share of the counts, a row for each scenario."""
    columns = {"scenario": np.array(numbers), "skipped": _count(results["skip"])}
    for name in ("pl", "pga_g"):
        if name in results:
            columns[f"max_{name}"] = np.fmax.reduce(results[name], axis=1)
    for name, labels in words.items():
        for code, label in enumerate(labels):
            columns[f"{name}/{label}"] = _count(results[name] == code)
    for column in (name for name in FLAG_COLUMNS if name in results):
        bits = results[column][:1] if same_in_every_row(results[column]) else results[column]
        present = int(np.bitwise_or.reduce(bits, axis=None))
        for flag in (each for each in FLAGS if each.column == column):
            if flag.own_column in results:
                columns[f"flags/{flag.label}"] = _count(results[flag.own_column])
            elif flag.bit & present:
                columns[f"flags/{flag.label}"] = np.resize(_count(flag.is_in(bits)), len(numbers))
    return pl.DataFrame(columns)


def _count(values: NDArray[Any]) -> Ints:
    """How many of each row are not 0. NumPy is far quicker row by row, unless rows are short."""
    if values.shape[1] < _LONG_ROW:
        return np.asarray(np.count_nonzero(values, axis=1), np.int64)
    return np.array([np.count_nonzero(row) for row in values], np.int64)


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
    inputs = study.sweep.in_force.to_dict(as_series=False)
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
    strongest_g = max(filter(None, totals.get_column("max_pga_g", default=[])), default=0)
    said = [*warnings.of_kinds(study), *warnings.of_shaking(study, strongest_g)]
    said += [*warnings.idle_inputs(study), *warnings.of_flags(study, scenarios)]
    return new_summary(process, study.inputs, study.sources, *said) | {"scenarios": scenarios}


def _motion(inputs: Mapping[str, Sequence[Any]], scenario: int) -> str | None:
    """The JRA motion, `cw_1` if none was given, or None for a method that has no such choice."""
    if MOTION not in METHODS[inputs["method"][scenario]].inputs:
        return None
    return str(inputs["motion"][scenario]) if "motion" in inputs else "cw_1"
