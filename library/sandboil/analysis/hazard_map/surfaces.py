"""One scenario's boreholes carried over to cells, so that unknown ground never reads as safe."""

from collections.abc import Mapping
from dataclasses import asdict
from functools import cached_property
from typing import Any

import numpy as np
import polars as pl

from sandboil.analysis.hazard_map import kriging
from sandboil.analysis.hazard_map.covariance import Covariance
from sandboil.analysis.hazard_map.estimate import CLASS_LIMITS, KrigingEstimate
from sandboil.analysis.hazard_map.inverse_distance import InverseDistance
from sandboil.analysis.hazard_map.kriging import Kriging
from sandboil.analysis.hazard_map.layout import CELL
from sandboil.analysis.sweep import outcome
from sandboil.core.arrays import Floats
from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.geo.grids import Grid
from sandboil.geo.landforms import TENDENCIES
from sandboil.geo.sphere import earth_centred_m

Covariances = Mapping[str, Mapping[str, float]]  # by column, as JSON
UNCERTAINTY = ("pl_p05", "pl_p95", *(f"p_pl_over_{limit}" for limit in CLASS_LIMITS))
_MOST_LANDFORMS = 500
# A cell is kriged as a borehole anywhere in it would be, here at nine places.
_ACROSS, _UP = (axis.ravel() for axis in np.meshgrid(*[np.array([1, 3, 5]) / 6] * 2))
_PL, _UPPER = pl.col("pl"), pl.col("pl_upper")
_WORKING = ("in_reach", "doubt", "undetermined", "all_zero", "^worth.*$")


class Surfaces:
    """Boreholes with `lon`, `lat`, `column`, `row`, `landform`, `pl`, `pl_upper`, `value`,
    `pl_class`, and `untested`, which says that much of the log has no tests."""

    def __init__(
        self,
        boreholes: pl.DataFrame,
        settings: Mapping[str, Any],
        covariances: Covariances | None = None,
    ) -> None:
        self._boreholes, self._settings, self._covariances = boreholes, settings, covariances or {}
        # A PL of 0 for want of tests says nothing. One that rests on doubtful soil is the method's
        # own number: to drop only such zeros would raise the map, and `pl_upper` shows the doubt.
        informative = (pl.col("pl_class") != outcome.UNDETERMINED) | (
            ~pl.col("untested") & (_UPPER > 0)
        )
        self.known = boreholes.filter(informative)
        # A borehole that lacks the chosen quantity still tells of PL.
        self.valued = self.known.drop_nulls("value")
        self._bounded = boreholes.filter(informative | (_UPPER > 0))
        self.reach_m: float = settings["max_distance_m"]
        self.kriged = settings["interpolation"] == "kriging" and len(self.known) > 0
        self._krigings: dict[str, Kriging] = {}
        self._inverse_distances: dict[str, InverseDistance] = {}

    @cached_property
    def landforms(self) -> list[str]:
        """The names of the landforms that have boreholes."""
        names = self._bounded["landform"].drop_nulls().unique().sort().to_list()
        if len(names) > _MOST_LANDFORMS:
            raise InputError({"landforms": Message("map.too_many_classes", count=len(names))})
        return names

    def _number_landforms(self, points: pl.DataFrame) -> pl.DataFrame:
        """Number the landforms. Null is one more class, and all with no borehole are another."""
        count = len(self.landforms)
        number = pl.col("landform").replace_strict(
            self.landforms, range(count), default=count + 1, return_dtype=pl.Int64
        )
        return points.with_columns(
            landform=pl.when(pl.col("landform").is_null()).then(count).otherwise(number)
        )

    def kriging(self, column: str) -> Kriging:
        """Return the model of `pl`, `pl_upper` or `value`. Equal columns share one."""
        if column == "value" and self._settings["quantity"] in ("pl", "pl_upper"):
            column = self._settings["quantity"]
        boreholes = {"pl": self.known, "pl_upper": self._bounded, "value": self.valued}[column]
        if len(boreholes) == len(self.known) and (boreholes[column] == boreholes["pl"]).all():
            column = "pl"
        if column not in self._krigings:
            fitted = self._covariances.get(column)
            self._krigings[column] = Kriging(
                self._number_landforms(boreholes),
                column,
                len(self.landforms) + 2,
                Covariance(**fitted) if fitted else None,
            )
        return self._krigings[column]

    def fit(self) -> Covariances:
        """Fit each column's covariance, so that later steps krige with the same one."""
        columns = ("pl", "pl_upper", "value") if len(self.valued) else ("pl", "pl_upper")
        for column in columns if self.kriged else ():
            self.kriging(column)
        return {column: asdict(model.covariance) for column, model in self._krigings.items()}

    def cells(self, grid: Grid, candidates: pl.DataFrame) -> pl.DataFrame:
        """Return the candidates that have something to show. `survey_priority` is not yet ranked.

        `undrilled` says that no borehole of the map lies on the cell's landform.
        """
        cells = self._by_distance(grid, candidates)
        zero_pl = _PL == 0
        if self.kriged:
            cells = self._by_kriging(grid, cells.with_columns(all_zero=zero_pl))
            # A kriged PL is hardly ever 0, since the city's mean has a part in it.
            zero_pl |= pl.col("all_zero") & _PL.le(CLASS_LIMITS[0])
        doubt = pl.col("doubt") | ((_PL == 0) & (_UPPER > 0))
        # Boreholes on other landforms can condemn a landform that has none, but cannot clear it.
        cleared = pl.col("undrilled") & _PL.le(CLASS_LIMITS[0])
        cells = cells.with_columns(
            undetermined=pl.col("in_reach") & (_PL.is_null() | (zero_pl & doubt) | cleared),
            pl_upper=pl.when(~pl.col("undrilled") | _UPPER.gt(CLASS_LIMITS[0])).then(_UPPER),
        )
        if self._settings["interpolation"] == "kriging":
            worth = ("worth_if_undetermined", "worth") if self.kriged else (pl.lit(1.0), None)
            suspect = pl.col("undrilled") & pl.col("landform").is_in(list(TENDENCIES))
            priority = pl.when(pl.col("undetermined") | suspect).then(worth[0]).otherwise(worth[1])
            cells = cells.with_columns(survey_priority=priority)
        shown = ["pl", "value", *(UNCERTAINTY if self.kriged else ())]
        cells = cells.with_columns(pl.when("in_reach", ~pl.col("undetermined")).then(pl.col(shown)))
        if self._settings["quantity"] == "pl_upper":
            cells = cells.with_columns(value=pl.when(_UPPER > 0).then(_UPPER).otherwise("value"))
        classes = outcome.pl_class(cells["pl"].to_numpy())
        classes[cells["undetermined"].to_numpy()] = outcome.UNDETERMINED
        classes[~cells["in_reach"].to_numpy()] = outcome.NONE
        return cells.with_columns(pl_class=classes).select(pl.exclude(_WORKING))

    def _by_distance(self, grid: Grid, candidates: pl.DataFrame) -> pl.DataFrame:
        """Interpolate by inverse distance, which also decides the cells that kriging reaches."""

        def interpolate(name: str, boreholes: pl.DataFrame) -> pl.DataFrame:
            if name not in self._inverse_distances:
                self._inverse_distances[name] = InverseDistance(boreholes, self.reach_m)
            return self._inverse_distances[name].cells(grid, candidates)

        cells = interpolate("pl", self.known)
        if len(self.valued) < len(self.known):
            cells = cells.with_columns(interpolate("value", self.valued)["value"])
        upper = interpolate("pl_upper", self._bounded.with_columns(pl=_UPPER, value=_UPPER))
        held = self._boreholes.group_by(CELL).len("boreholes")
        drilled = self.known["landform"].drop_nulls().unique().implode()
        has_own = pl.col("boreholes").is_not_null()
        return (
            cells.join(held, on=CELL, how="left", maintain_order="left")
            .with_columns(
                pl.col("boreholes").fill_null(0),
                pl_upper=pl.max_horizontal(_PL, upper["pl"]),
                farthest_m=pl.max_horizontal("farthest_m", upper["farthest_m"]),
                undrilled=~pl.col("landform").is_in(drilled).fill_null(True),
                in_reach=has_own | upper["pl"].is_not_null(),
                # Where a cell's own boreholes are all undetermined, its neighbours cannot clear it.
                doubt=(has_own & pl.col("pl_max").is_null())
                | (pl.max_horizontal(_PL, upper["pl"], upper["pl_max"]) > 0).fill_null(False),
            )
            .filter(pl.col("in_reach") | pl.col("landform").is_not_null())
        )

    def _by_kriging(self, grid: Grid, cells: pl.DataFrame) -> pl.DataFrame:
        if cells.is_empty():
            blank = dict.fromkeys((*UNCERTAINTY, "worth", "worth_if_undetermined"), _PL)
            return cells.with_columns(**blank)
        across, up = (cells[x].to_numpy()[:, None] for x in CELL)
        targets = earth_centred_m(*grid.position((across + _ACROSS).ravel(), (up + _UP).ravel()))
        targets = targets.reshape(len(cells), len(_ACROSS), 3)
        # Just beyond the landforms, as along a shore, a cell takes its nearest borehole's.
        model = self.kriging("pl")
        nearest = model.neighbours.nearest(targets.mean(axis=1), 1)[0][:, 0]
        numbered = self._number_landforms(cells)["landform"].to_numpy()
        landform = np.where(cells["landform"].is_null(), model.landform[nearest], numbered)
        estimate = model.estimate(targets, landform)

        def values(column: str) -> Floats:
            """NaN where no borehole that has the column is within reach."""
            reached = cells[column].is_not_null().to_numpy()
            result = np.where(reached, estimate.value, np.nan)
            if reached.any() and (other := self.kriging(column)) is not model:
                result[reached] = other.estimate(targets[reached], landform[reached]).value
            return result

        upper, has_pl = np.fmax(values("pl_upper"), estimate.value), _PL.is_not_null()
        used = min(kriging.NEIGHBOURS, len(self.known))
        # Where only short logs or other landforms speak for a cell, its class may be any.
        tested = has_pl & (pl.col("pl_max").is_not_null() | (pl.col("boreholes") == 0))
        bounded = cells.select(tested & ~pl.col("undrilled")).to_series().to_numpy()
        gap = np.where(bounded, upper**0.5 - estimate.value**0.5, CLASS_LIMITS[-1] ** 0.5)
        most = 1 if self._settings["quantity"] == "p_manifestation" else np.inf
        kriged = {"pl": estimate.value, **_uncertainty(estimate)}
        return cells.with_columns(
            **{name: pl.when(has_pl).then(pl.Series(array)) for name, array in kriged.items()},
            value=pl.Series(values("value").clip(0, most), nan_to_null=True),
            # Where only the bounds of short logs reach, they are not thinned out by ground afar.
            pl_upper=pl.when(has_pl).then(pl.Series(upper)).otherwise(_UPPER),
            boreholes_used=pl.when(has_pl).then(used).otherwise("boreholes_used"),
            farthest_m=pl.when(has_pl).then(pl.Series(estimate.farthest_m)).otherwise("farthest_m"),
            worth=estimate.value_of_information(np.zeros(len(cells))),
            worth_if_undetermined=estimate.value_of_information(gap),
        )


def _uncertainty(estimate: KrigingEstimate) -> dict[str, Floats]:
    probabilities = [estimate.exceedance_probability(limit) for limit in CLASS_LIMITS]
    return dict(zip(UNCERTAINTY, [*estimate.prediction_interval(), *probabilities], strict=True))
