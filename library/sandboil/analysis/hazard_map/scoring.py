"""Cross-validation: how well a map predicts boreholes that are left out of it."""

from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map import inverse_distance
from sandboil.analysis.hazard_map.estimate import CLASS_LIMITS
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
    """Return the errors of `value` where each borehole is predicted from all the others."""
    if not surfaces.kriged or surfaces.valued.is_empty():
        by_distance = inverse_distance.InverseDistance(surfaces.valued, surfaces.reach_m)
        predicted, observed = by_distance.leave_one_out()
        return _errors(predicted[:, 0], observed[:, 0], predicted[:, 1] - observed[:, 1])
    pairs = {}
    for column in ("pl", "value"):
        model = surfaces.kriging(column)
        distance_m = model.neighbours.nearest(model.places[:_MOST_SCORED], 2)[1]
        scored = np.flatnonzero((distance_m[:, 1:] <= surfaces.reach_m).any(axis=1))
        if not len(scored):
            return _errors(*[np.empty(0)] * 3)
        predicted = model.cross_validate(scored, Hidden(scored[:, None])).value
        pairs[column] = predicted, model.values[scored]
    return _errors(*pairs["pl"], np.subtract(*pairs["value"]))


def leave_site_out(surfaces: Surfaces) -> dict[str, Any]:
    """Return the errors of PL where each borehole is predicted with all of its site hidden.

    Only those are scored that the map would still reach.
    """
    radius_m = min(SITE_RADIUS_M, surfaces.reach_m / 2)
    score = {"radius_m": radius_m, "boreholes": 0} | dict.fromkeys(_ERRORS + _COMPARISONS)
    if len(surfaces.known) < 2:
        return score
    model = surfaces.kriging("pl") if surfaces.kriged else None
    boreholes = model.boreholes if model else shuffled(surfaces.known, "pl")
    places, all_pl = places_of(boreholes), boreholes["pl"].to_numpy()
    neighbours = Neighbours(places)
    largest_site = neighbours.count_within(places[:_MOST_SCORED], radius_m).max()
    sample = places[: min(_MOST_SCORED, _MOST_PAIRS // largest_site + 1)]
    hidden = neighbours.within(sample, radius_m)
    near, distance_m = neighbours.nearest(sample, inverse_distance.NEIGHBOURS, hidden)
    distance_m[distance_m > surfaces.reach_m] = np.inf
    scored = np.flatnonzero(np.isfinite(distance_m[:, 0]))
    if not len(scored):
        return score
    hidden, observed = hidden[scored], all_pl[scored]
    left_out = hidden.boreholes >= 0
    training_total = all_pl.sum() - (all_pl[hidden.boreholes] * left_out).sum(axis=1)
    predicted = inverse_distance.weighted_mean(distance_m, all_pl[near, None])[scored, 0]
    score["rmse_of_mean"] = _rmse(training_total / (len(places) - left_out.sum(axis=1)) - observed)
    score["rmse_of_idw"] = _rmse(predicted - observed)
    if model:
        predicted, kriging_scores = _cross_validate_kriging(
            model, scored, hidden, bool(surfaces.landforms)
        )
        score |= kriging_scores
    return score | _errors(predicted, observed, predicted - observed)


def _cross_validate_kriging(
    model: Kriging, scored: Ints, hidden: Hidden, has_landforms: bool
) -> tuple[Floats, dict[str, float]]:
    estimate, observed = model.cross_validate(scored, hidden), model.values[scored]
    low, high = estimate.prediction_interval()
    score = {"band_coverage": float(((low <= observed) & (observed <= high)).mean())}
    for limit in CLASS_LIMITS:
        # The base rate is that of the scored boreholes themselves, the hardest to beat.
        if base_brier := (exceeds := observed > limit).var():
            brier = ((estimate.exceedance_probability(limit) - exceeds) ** 2).mean()
            score[f"brier_skill_pl_over_{limit}"] = float(1 - brier / base_brier)
    if has_landforms:
        without_landforms = Kriging(model.boreholes.with_columns(landform=pl.lit(0)), "pl")
        score["rmse_without_landforms"] = _rmse(
            without_landforms.cross_validate(scored, hidden).value - observed
        )
    return estimate.value, score


def _rmse(errors: Floats) -> float:
    return float(np.sqrt((errors**2).mean()))


def _errors(predicted_pl: Floats, observed_pl: Floats, errors: Floats) -> dict[str, Any]:
    if not len(errors):
        return {"boreholes": 0} | dict.fromkeys(_ERRORS)
    same_class = outcome.pl_class(predicted_pl) == outcome.pl_class(observed_pl)
    figures = abs(errors).mean(), _rmse(errors), errors.mean(), same_class.mean()
    return {"boreholes": len(errors)} | dict(zip(_ERRORS, map(float, figures), strict=True))
