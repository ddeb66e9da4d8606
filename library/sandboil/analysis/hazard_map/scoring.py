"""How well a map foretells boreholes that it has not seen."""

from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map import inverse_distance
from sandboil.analysis.hazard_map.forecast import CLASS_LIMITS
from sandboil.analysis.hazard_map.kriging import Kriging
from sandboil.analysis.hazard_map.sites import (
    SITE_RADIUS_M,
    Hidden,
    Neighbours,
    places_of,
    shuffled,
)
from sandboil.analysis.hazard_map.surfaces import Surfaces
from sandboil.analysis.sweep import outcome
from sandboil.core.arrays import Floats, Ints

# A larger city is scored on a sample, which is smaller still where sites are crowded.
_MOST_SCORED, _MOST_PAIRS = 2000, 2_000_000
_ERRORS = ("mae", "rmse", "bias", "same_class_share")
_COMPARISONS = (
    *("rmse_of_mean", "rmse_of_idw", "rmse_without_landforms", "band_coverage"),
    *(f"brier_skill_pl_over_{limit}" for limit in CLASS_LIMITS),
)


def leave_one_out(surfaces: Surfaces) -> dict[str, Any]:
    """The errors of `value` where each borehole is foretold by all the others."""
    if not surfaces.kriged or surfaces.valued.is_empty():
        by_distance = inverse_distance.InverseDistance(surfaces.valued, surfaces.reach_m)
        foretold, found = by_distance.leave_one_out()
        return _errors(foretold[:, 0], found[:, 0], foretold[:, 1] - found[:, 1])
    pairs = {}
    for column in ("pl", "value"):
        model = surfaces.kriging(column)
        distance_m = model.neighbours.nearest(model.places[:_MOST_SCORED], 2)[1]
        scored = np.flatnonzero((distance_m[:, 1:] <= surfaces.reach_m).any(axis=1))
        if not len(scored):
            return _errors(*[np.empty(0)] * 3)
        foretold = model.foretell(scored, Hidden(scored[:, None])).value
        pairs[column] = foretold, model.values[scored]
    return _errors(*pairs["pl"], np.subtract(*pairs["value"]))


def leave_site_out(surfaces: Surfaces) -> dict[str, Any]:
    """The errors of PL where each borehole is foretold with all of its site hidden.

    Only those are scored that the map would still reach.
    """
    radius_m = min(SITE_RADIUS_M, surfaces.reach_m / 2)
    score = {"radius_m": radius_m, "boreholes": 0} | dict.fromkeys(_ERRORS + _COMPARISONS)
    if len(surfaces.known) < 2:
        return score
    model = surfaces.kriging("pl") if surfaces.kriged else None
    boreholes = model.boreholes if model else shuffled(surfaces.known, "pl")
    places, every_pl = places_of(boreholes), boreholes["pl"].to_numpy()
    neighbours = Neighbours(places)
    crowd = neighbours.count_within(places[:_MOST_SCORED], radius_m).max()
    sample = places[: min(_MOST_SCORED, _MOST_PAIRS // crowd + 1)]
    hidden = neighbours.within(sample, radius_m)
    near, distance_m = neighbours.nearest(sample, inverse_distance.NEIGHBOURS, hidden)
    distance_m[distance_m > surfaces.reach_m] = np.inf
    scored = np.flatnonzero(np.isfinite(distance_m[:, 0]))
    if not len(scored):
        return score
    hidden, found = hidden[scored], every_pl[scored]
    unseen = hidden.boreholes >= 0
    seen_total = every_pl.sum() - (every_pl[hidden.boreholes] * unseen).sum(axis=1)
    foretold = inverse_distance.weighted_mean(distance_m, every_pl[near, None])[scored, 0]
    score["rmse_of_mean"] = _rmse(seen_total / (len(places) - unseen.sum(axis=1)) - found)
    score["rmse_of_idw"] = _rmse(foretold - found)
    if model:
        foretold, of_kriging = _of_kriging(model, scored, hidden, bool(surfaces.landforms))
        score |= of_kriging
    return score | _errors(foretold, found, foretold - found)


def _of_kriging(
    model: Kriging, scored: Ints, hidden: Hidden, has_landforms: bool
) -> tuple[Floats, dict[str, float]]:
    forecast, found = model.foretell(scored, hidden), model.values[scored]
    low, high = forecast.band()
    score = {"band_coverage": float(((low <= found) & (found <= high)).mean())}
    for limit in CLASS_LIMITS:
        # The base rate is that of the scored boreholes themselves, the hardest to beat.
        if base := (over := found > limit).var():
            brier = ((forecast.chance_over(limit) - over) ** 2).mean()
            score[f"brier_skill_pl_over_{limit}"] = float(1 - brier / base)
    if has_landforms:
        plain = Kriging(model.boreholes.with_columns(landform=pl.lit(0)), "pl")
        score["rmse_without_landforms"] = _rmse(plain.foretell(scored, hidden).value - found)
    return forecast.value, score


def _rmse(errors: Floats) -> float:
    return float(np.sqrt((errors**2).mean()))


def _errors(foretold_pl: Floats, found_pl: Floats, errors: Floats) -> dict[str, Any]:
    if not len(errors):
        return {"boreholes": 0} | dict.fromkeys(_ERRORS)
    same = outcome.pl_class(foretold_pl) == outcome.pl_class(found_pl)
    figures = abs(errors).mean(), _rmse(errors), errors.mean(), same.mean()
    return {"boreholes": len(errors)} | dict(zip(_ERRORS, map(float, figures), strict=True))
