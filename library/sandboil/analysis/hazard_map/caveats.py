"""What a map's summary warns of."""

from collections.abc import Sequence
from typing import Any

import polars as pl

from sandboil.analysis.hazard_map.estimate import CLASS_LIMITS
from sandboil.analysis.sweep import outcome
from sandboil.core.messages import Message

# A gain smaller than this is within the chance of which boreholes there are.
_LEAST_GAIN = 0.03
_FEW_SITES = 15


def cells_to_warn_of(cells: pl.DataFrame) -> dict[str, int]:
    """Count a scenario's cells that may mislead, by cause."""
    low, very_high = CLASS_LIMITS
    return cells.select(
        smoothed=(pl.col("pl").le(low) & pl.col("pl_max").gt(very_high)).sum(),
        undrilled=(pl.col("undrilled") & (pl.col("pl_class") != outcome.NONE)).sum(),
    ).row(0, named=True)


def caveats(
    scenarios: Sequence[dict[str, Any]], fits: Sequence[dict[str, Any]], quantity: str
) -> list[Message]:
    """Return the warnings, from each scenario's summary, fit and `cells_to_warn_of`."""
    warnings = []
    if left_out := max(scenario["ok"] - scenario["boreholes_used"] for scenario in scenarios):
        warnings.append(Message("map.not_interpolated", count=left_out, quantity=quantity))
    scores = [scenario["leave_site_out"] for scenario in scenarios]
    for code, baseline, gain in (
        ("map.no_better_than_mean", "rmse_of_mean", _LEAST_GAIN),
        ("map.landforms_do_not_help", "rmse_without_landforms", 0),
    ):
        failed = [
            number
            for number, score in enumerate(scores)
            if round(score[baseline] or 0, 6) and score["rmse"] >= (1 - gain) * score[baseline]
        ]
        if failed:
            first = scores[failed[0]]
            figures = {
                "rmse": float(f"{first['rmse']:.3g}"),
                "rival": float(f"{first[baseline]:.3g}"),
            }
            warnings.append(Message(code, count=len(failed), scenario=failed[0], **figures))
    kriged = [fit for fit in fits if fit["covariances"]]
    if (sites := min((fit["sites"] for fit in kriged), default=_FEW_SITES)) < _FEW_SITES:
        warnings.append(Message("map.few_sites", count=sites))
    if count := sum(fit["all_zero"] for fit in kriged):
        warnings.append(Message("map.all_zero", count=count))
    if count := max(fit["smoothed"] for fit in fits):
        warnings.append(Message("map.smoothed_away", count=count))
    if count := max(fit["undrilled"] for fit in fits):
        warnings.append(Message("map.undrilled_landform", count=count))
    return warnings
