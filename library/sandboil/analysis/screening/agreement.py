"""How far several methods agree on each borehole."""

from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.sweep import outcome
from sandboil.analysis.sweep.scenarios import Sweep
from sandboil.analysis.sweep.stored_rows import IDENTITY
from sandboil.core.arrays import Columns
from sandboil.engine.tables import floats, integers, texts

SCHEMA = {
    **IDENTITY,
    **integers("scenario"),  # the first method's; the others' differ from it in method alone
    **floats("pga_g", "magnitude", "water_table_m"),
    **integers("methods"),
    **floats("pl_min", "pl_median", "pl_max"),
    **texts("pl_class_min", "pl_class_max"),
    "class_depends_on_method": pl.Boolean(),
}
WORDS = dict.fromkeys(("pl_class_min", "pl_class_max"), outcome.PL_CLASSES)
KEPT = ("pl", "pl_class", "pga_g", "water_table_m")


def compare(by_method: list[Columns]) -> Columns:
    """The agreement of results that differ in method alone. Skipped ones are left out."""
    pl_values, classes, pga_g = (np.stack([each[name] for each in by_method]) for name in KEPT[:3])
    methods = (~np.isnan(pl_values)).sum(axis=0, keepdims=True)
    order = np.argsort(pl_values, axis=0, kind="stable")  # NaN goes last

    def ranked(values: np.typing.NDArray[Any], place: np.typing.NDArray[Any]) -> Any:
        index = np.take_along_axis(order, np.maximum(place, 0), axis=0)
        return np.take_along_axis(values, index, axis=0)[0]

    lowest, highest = methods * 0, methods - 1
    differs = ((classes != ranked(classes, lowest)) & (classes != outcome.NONE)).any(axis=0)
    return {
        "pga_g": np.where((pga_g == pga_g[0]).all(axis=0), pga_g[0], np.nan),
        "water_table_m": by_method[0]["water_table_m"],
        "methods": methods[0].astype(np.uint8),
        "pl_min": ranked(pl_values, lowest),
        "pl_median": (
            ranked(pl_values, highest // 2) + ranked(pl_values, methods // 2 % len(order))
        )
        / 2,
        "pl_max": ranked(pl_values, highest),
        "pl_class_min": ranked(classes, lowest),
        "pl_class_max": ranked(classes, highest),
        "class_depends_on_method": differs,
    }


def counts(compared: Columns, by_method: list[Columns], within: range) -> pl.DataFrame:
    """A step's share of the summary."""
    several = compared["methods"] > 1
    columns = {
        "scenario": np.array(within),
        "compared": several.sum(axis=1),
        "class_depends_on_method": compared["class_depends_on_method"].sum(axis=1),
        "max_pl_spread": np.fmax.reduce(compared["pl_max"] - compared["pl_min"], axis=1),
    }
    for i, first in enumerate(by_method):
        for j, second in enumerate(by_method[:i]):
            same = (first["pl_class"] == second["pl_class"]) & (first["pl_class"] != outcome.NONE)
            columns[f"{j}/{i}"] = same.sum(axis=1)
    return pl.DataFrame(columns)


def summarise(totals: pl.DataFrame, sweep: Sweep) -> list[dict[str, Any]]:
    """An entry for each set of scenarios that differ in method alone."""
    methods = sweep.methods
    entries = []
    for row in totals.iter_rows(named=True):
        same = row["compared"] - row["class_depends_on_method"]
        entries.append(
            {
                "scenarios": list(range(row["scenario"], sweep.size, sweep.per_method)),
                "compared": row["compared"],
                "same_class": same,
                "class_depends_on_method": row["class_depends_on_method"],
                "same_class_share": same / row["compared"] if row["compared"] else None,
                "max_pl_spread": row["max_pl_spread"],
                "same_class_by_pair": {
                    f"{methods[j]}/{methods[i]}": row[f"{j}/{i}"]
                    for i in range(len(methods))
                    for j in range(i)
                },
            }
        )
    return entries
