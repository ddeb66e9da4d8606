"""A map as SVG paths, one for each colour, of a size that does not grow with the city."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats
from sandboil.geo.grids import Grid
from sandboil.writers.report.lettering import shortened, text_width

SMALL, PAGE = (400, 350), (700, 780)
_MARGIN = 16
_MOST_DOTS, _MOST_CELLS, _MOST_CORNERS, _MOST_NAMES = 5_000, 15_000, 30_000, 60
_MERGED_STEP = 4
_METRES_PER_DEGREE = 111_195
_LEAST_SPAN_M = 500
_CORNERS = ((0, 0), (1, 0), (1, 1), (0, 1))
_NAME_SIZE, _NAME_LETTERS = 11, 24


class MapFigure:
    """A frame around some places, true to scale at its middle, with north up.

    `merged` and `thinned` say afterwards whether anything had to be simplified.
    """

    def __init__(self, places: pl.DataFrame, grid: Grid | None, size: tuple[int, int]) -> None:
        self._grid, (self.width, self.height) = grid, size
        self.merged = self.thinned = False
        lon, lat = places["lon"].to_numpy(), places["lat"].to_numpy()
        east = _wrapped(lon - lon[0])  # a city may lie across the antimeridian
        self.lon = float(_wrapped(lon[0] + (east.min() + east.max()) / 2))
        self.lat = float(lat.min() + lat.max()) / 2
        self._narrowing = math.cos(math.radians(self.lat))
        cell_m = grid.height * (_METRES_PER_DEGREE if grid.mesh_digits else 1) if grid else 0
        spans = np.array([np.ptp(east) * self._narrowing, np.ptp(lat)]) * _METRES_PER_DEGREE
        room = np.array(size) - 2 * _MARGIN
        self._per_m = float((room / np.maximum(spans + 1.3 * cell_m, _LEAST_SPAN_M)).min())
        self.bar_m = _round_below(self.width / 4 / self._per_m)
        self.bar = round(self.bar_m * self._per_m, 1)

    def _xy(self, lon: Floats, lat: Floats) -> tuple[Floats, Floats]:
        scale = self._per_m * _METRES_PER_DEGREE
        x = self.width / 2 + _wrapped(lon - self.lon) * self._narrowing * scale
        return x.round(1), (self.height / 2 - (lat - self.lat) * scale).round(1)

    def dots(self, places: pl.DataFrame) -> tuple[dict[int, str], bool]:
        """Paths of `lon` and `lat` by `level`, and whether neighbours were merged."""
        x, y = self._xy(places["lon"].to_numpy(), places["lat"].to_numpy())
        dots = places.select("level").with_columns(x=x, y=y)
        dots = dots.filter(
            pl.col("x").is_between(0, self.width), pl.col("y").is_between(0, self.height)
        )
        if merged := len(dots) > _MOST_DOTS:
            snapped = (pl.col("x", "y") / _MERGED_STEP).round().cast(pl.Int32) * _MERGED_STEP
            dots = dots.with_columns(snapped).group_by("x", "y").agg(pl.max("level")).sort("x", "y")
        return _paths(dots.with_columns(shape=pl.format("M{} {}h0", "x", "y"))), merged

    def names(self, places: pl.DataFrame) -> list[tuple[float, float, str]]:
        """Each place's `name`, just above its dot, or below it at the top of the frame."""
        xs, ys = self._xy(places["lon"].to_numpy(), places["lat"].to_numpy())
        ys = (ys + np.where(ys < 2 * _NAME_SIZE, 17, -9)).round(1)
        names = (shortened(name, _NAME_LETTERS) for name in places["name"])
        return list(zip(xs.tolist(), ys.tolist(), names, strict=True))

    def _outline(
        self, cells: pl.DataFrame, corners: Sequence[tuple[int, int]], step: int
    ) -> pl.Expr:
        assert self._grid is not None, "only a grid has cells"
        column, row = (cells[name].to_numpy().astype(float) for name in ("column", "row"))
        numbers = [
            pl.lit(pl.Series(values))
            for east, north in corners
            for values in self._xy(
                *self._grid.position((column + east) * step, (row + north) * step)
            )
        ]
        return pl.concat_str(pl.lit("M"), pl.concat_str(numbers, separator=" "))

    def cells(self, cells: pl.DataFrame) -> dict[int, str]:
        """Paths of `column` and `row` by `level`."""
        cells, step = _coarsened(cells)
        self.merged |= step > 1
        return _paths(cells.with_columns(shape=self._outline(cells, _CORNERS, step) + "z"))

    def borders(self, cells: pl.DataFrame) -> str:
        """A path of the edges between cells of different `level`."""
        (cells, step), path = _coarsened(cells), ""
        for axis, edge in (("column", _CORNERS[1:3]), ("row", _CORNERS[2:])):
            pairs = cells.join(
                cells.with_columns(pl.col(axis) - 1), ["column", "row"], maintain_order="left"
            )
            pairs = pairs.filter(pl.col("level") != pl.col("level_right"))
            path += "".join(pairs.select(self._outline(pairs, edge, step)).to_series())
        return path

    def lines(self, features: pl.DataFrame) -> tuple[str, list[tuple[float, float, str]]]:
        """A path of the features' lines or borders within the frame, and places for their names."""
        import shapely

        def onto_figure(corners: Floats) -> Floats:
            return np.column_stack(self._xy(corners[:, 0], corners[:, 1]))

        frame = shapely.box(0, 0, self.width, self.height)
        shapes = shapely.transform(shapely.from_wkb(features["geometry"].to_numpy()), onto_figure)
        areas = shapely.get_dimensions(shapes) == 2
        lines = shapely.simplify(np.where(areas, shapely.boundary(shapes), shapes), 0.3)
        lines = shapely.clip_by_rect(lines, *frame.bounds)
        longest = np.argsort(-shapely.length(lines), kind="stable")
        fitting = np.cumsum(shapely.get_num_coordinates(lines[longest])) <= _MOST_CORNERS
        self.thinned |= not fitting[1:].all()
        kept = longest[: max(1, fitting.sum())]
        path = "".join(
            "M" + " ".join(f"{x:.1f} {y:.1f}" for x, y in shapely.get_coordinates(part))
            for part in shapely.get_parts(lines[kept])
            if not part.is_empty
        )
        names = []
        for index in kept[:_MOST_NAMES].tolist():
            name = features["name"][index]
            if name and not (spot := _spot(shapes[index], lines[index], frame)).is_empty:
                names.append((round(spot.x, 1), round(spot.y, 1), shortened(name, _NAME_LETTERS)))
        return path, names

    def apart(self, names: Sequence[tuple[float, float, str]]) -> list[tuple[float, float, str]]:
        """The names, moved inside the frame, without those that would cover an earlier one."""
        placed: list[tuple[float, float, str]] = []
        for x, y, name in names:
            half = text_width(name) * _NAME_SIZE / 2
            x, y = (
                round(min(max(x, half + 2), self.width - half - 2), 1),
                min(max(y, 12), self.height - 3),
            )
            if not any(
                abs(y - other_y) < _NAME_SIZE + 2
                and abs(x - other_x) < half + text_width(other) * _NAME_SIZE / 2
                for other_x, other_y, other in placed
            ):
                placed.append((x, y, name))
        return placed


def _spot(shape: Any, line: Any, frame: Any) -> Any:
    """Where a name goes: inside what a border encloses, or halfway along a line."""
    import shapely

    area = shape if shapely.get_dimensions(shape) == 2 else shapely.build_area(shape)
    inside = shapely.make_valid(area).intersection(frame)
    if inside.area:
        return inside.point_on_surface()
    return line.interpolate(0.5, normalized=True) if line.length else shapely.Point()


def _coarsened(cells: pl.DataFrame) -> tuple[pl.DataFrame, int]:
    """Blocks of cells at their highest level, few enough to draw, and a block's side."""
    blocks, step = cells.select("column", "row", "level"), 1
    while len(blocks) > _MOST_CELLS:
        step = max(step + 1, int(step * math.sqrt(len(blocks) / _MOST_CELLS)))
        blocks = cells.group_by(pl.col("column", "row") // step).agg(pl.max("level"))
        blocks = blocks.sort("row", "column")
    return blocks, step


def _paths(shapes: pl.DataFrame) -> dict[int, str]:
    return dict(
        shapes.group_by("level").agg(pl.col("shape").str.join("")).sort("level").iter_rows()
    )


def _wrapped(degrees: Floats) -> Floats:
    return (degrees + 180) % 360 - 180


def _round_below(length_m: float) -> int:
    power: int = 10 ** math.floor(math.log10(length_m))
    return max(step * power for step in (1, 2, 5) if step * power <= length_m)
