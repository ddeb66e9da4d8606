"""A job's summary: counts for each scenario, the settings in force, and warnings."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.indices import Columns
from sandboil.analysis.study import Study
from sandboil.flags import Flag
from sandboil.models.registry import METHODS
from sandboil.version import __version__

_WARNINGS = {
    Flag.LOW_CONFINEMENT: "konno and yokota1980 give high strengths near the surface, and can "
    "miss shallow liquefaction that the design codes find. Compare with jra2017.",
    Flag.UNTESTED: "Over 1 m of saturated soil above 20 m is untested, so PL is a lower bound.",
    Flag.WATER_TABLE_ASSUMED: "The log has no water reading, so its level was assumed.",
    Flag.FINES_ASSUMED: "Fines content and D50 were assumed from the soil table.",
    Flag.SOIL_UNKNOWN: "Some soil has no grading and no known name, and was taken as sand.",
    Flag.SOFT_ROCK: "Ground logged as rock has N below 10, and was not assessed. Check the log.",
    Flag.INPUT_PROBLEM: "Rows or values were left out. See the dataset's problems.",
    Flag.DENSE_EXTENSION: "Above N1 = 20, konno was extended by a term that is Sandboil's own.",
    Flag.GAMMA_L_PROXY: "No gamma_L was given, so displacement_mine_m rests on a proxy and "
    "stays near ldi_m on any slope above about 2%.",
}
_IF_INCOMPLETE = {
    "shake_map": "Boreholes there may take weaker shaking from nearby: see its problems.",
    "districts": "Some districts have no totals: see its problems.",
}
_MIXED_ENERGY = (
    "No hammer energy is known, so each method takes N as it stands: at 72% if it is Japanese, "
    "else at 60%. Give energy_ratio_pct to compare them on equal terms."
)


def counts(
    results: Columns, numbers: Sequence[int], words: Mapping[str, Sequence[str]]
) -> pl.DataFrame:
    """A step's share of the counts, a row for each scenario."""
    columns = {"scenario": np.array(numbers), "skipped": np.count_nonzero(results["skip"], axis=1)}
    if "pl" in results:
        columns["max_pl"] = np.fmax.reduce(results["pl"], axis=1)
    for name, labels in words.items():
        for code, label in enumerate(labels):
            columns[f"{name}/{label}"] = np.count_nonzero(results[name] == code, axis=1)
    flags = results["flags"]
    always = np.bitwise_and.reduce(flags, axis=0)
    varying = int(np.bitwise_or.reduce(np.bitwise_or.reduce(flags, axis=0) ^ always))
    for flag in Flag:
        if flag.bit & varying:
            columns[f"flags/{flag.label}"] = np.count_nonzero(flag.is_in(flags), axis=1)
        elif count := np.count_nonzero(flag.is_in(always)):
            columns[f"flags/{flag.label}"] = np.full(len(flags), count)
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
    flags = [flag.label for flag in Flag if f"flags/{flag.label}" in totals.columns]
    scenarios = [
        {
            "scenario": number,
            **{name: values[number] for name, values in inputs.items()},
            "boreholes": boreholes,
            "ok": boreholes - row["skipped"],
            "skipped": row["skipped"],
            **({"max_pl": row["max_pl"]} if "max_pl" in row else {}),
            **{name: {x: row[f"{name}/{x}"] for x in labels} for name, labels in words.items()},
            "flags": {label: row[f"flags/{label}"] for label in flags if row[f"flags/{label}"]},
        }
        for number, row in enumerate(totals.iter_rows(named=True))
    ]
    return {
        "process": process,
        "version": __version__,
        **study.about(),
        "settings": study.inputs.in_force(),
        "warnings": [*_idle_inputs(study), *_caveats(study, scenarios)],
        "scenarios": scenarios,
    }


def _caveats(study: Study, scenarios: list[dict[str, Any]]) -> list[str]:
    warnings = dict(_WARNINGS)
    if len(study.sweep.methods) > 1:
        warnings[Flag.ENERGY_ASSUMED] = _MIXED_ENERGY
    found = []
    for flag, text in warnings.items():
        counted = [scenario["flags"].get(flag.label, 0) for scenario in scenarios]
        if most := max(counted):
            extent = f"{'up to ' * (most != min(counted))}{most:,} of {study.first_rows[-1]:,}"
            found.append(f"{flag.label} ({extent} boreholes): {text}")
    if errors := study.chunks.report["problems"]["error"]:
        found.append(f"The import left out {errors:,} files, rows or values: see its problems.")
    found += [
        f"{name}: {errors:,} files, rows or values were left out. {consequence}"
        for name, consequence in _IF_INCOMPLETE.items()
        if name in study.datasets and (errors := study.datasets[name].report["problems"]["error"])
    ]
    return found


def _idle_inputs(study: Study) -> list[str]:
    """Inputs that were given, but that some of the methods do not heed."""
    inputs, methods = study.inputs, study.sweep.methods
    found = []
    for name in sorted({name for method in METHODS.values() for name in method.uses}):
        deaf = [method for method in methods if name not in METHODS[method].uses]
        if name in inputs and deaf and (name == "magnitude" or deaf == methods):
            found.append(f"{name} has no effect on {', '.join(deaf)}.")
    if "region" in inputs and ("pga_g" in inputs or study.mapped):
        found.append("region has no effect, since the shaking is given.")
    if study.chunks.report["with_pga"] and ("pga_g" in inputs or study.mapped):
        found.append("The boreholes' own pga_g is not used, since the shaking is given.")
    return found
