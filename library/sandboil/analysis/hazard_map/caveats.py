"""What a map's summary warns of."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from sandboil.analysis.hazard_map.forecast import CLASS_LIMITS
from sandboil.analysis.sweep import outcome
from sandboil.core.messages import Message

# A gain smaller than this is within the chance of which boreholes there are.
_LEAST_GAIN = 0.03
_FEW_SITES = 15


def cells_to_warn_of(cells: pl.DataFrame) -> dict[str, int]:
    """How many of a scenario's cells may mislead, by cause."""
    low, very_high = CLASS_LIMITS
    return cells.select(
        smoothed=(pl.col("pl").le(low) & pl.col("pl_max").gt(very_high)).sum(),
        undrilled=(pl.col("undrilled") & (pl.col("pl_class") != outcome.NONE)).sum(),
    ).row(0, named=True)


def caveats(
    scenarios: Sequence[dict[str, Any]], fits: Sequence[dict[str, Any]], quantity: str
) -> list[Message]:
    """From the summary's scenarios, and what fitting and `cells_to_warn_of` found for each."""
    found = []
    if left_out := max(each["ok"] - each["boreholes_used"] for each in scenarios):
        found.append(Message("map.not_interpolated", count=left_out, quantity=quantity))
    scores = [each["leave_site_out"] for each in scenarios]
    for code, rival, gain in (
        ("map.no_better_than_mean", "rmse_of_mean", _LEAST_GAIN),
        ("map.landforms_do_not_help", "rmse_without_landforms", 0),
    ):
        failed = [
            number
            for number, score in enumerate(scores)
            if round(score[rival] or 0, 6) and score["rmse"] >= (1 - gain) * score[rival]
        ]
        if failed:
            first = scores[failed[0]]
            figures = {"rmse": float(f"{first['rmse']:.3g}"), "rival": float(f"{first[rival]:.3g}")}
            found.append(Message(code, count=len(failed), scenario=failed[0], **figures))
    kriged = [each for each in fits if each["covariances"]]
    if (sites := min((each["sites"] for each in kriged), default=_FEW_SITES)) < _FEW_SITES:
        found.append(Message("map.few_sites", count=sites))
    if count := sum(each["all_zero"] for each in kriged):
        found.append(Message("map.all_zero", count=count))
    if count := max(each["smoothed"] for each in fits):
        found.append(Message("map.smoothed_away", count=count))
    if count := max(each["undrilled"] for each in fits):
        found.append(Message("map.undrilled_landform", count=count))
    return found
