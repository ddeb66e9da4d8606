"""How well a hazard map foretells boreholes that it has not seen."""

import json
from collections.abc import Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import polars as pl

import sandboil
from sandboil.analysis.hazard_map import layout
from sandboil.analysis.hazard_map.surfaces import Surfaces
from sandboil.analysis.sweep.outcome import PL_CLASSES
from sandboil.core.arrays import Floats
from sandboil.geo.grids import Grid

DELIVERIES = "fukui_deliveries.zip"
_CASES = (("jra2017", 0.35), ("jra2017", 0.2), ("boulanger_idriss2014", 0.35), ("aij2019", 0.5))
_FOLDS = 5
_LEAST_EVENTS = 10  # a Brier skill of fewer says nothing
_HEADER = ("Boreholes", "Scored", "Mean", "`idw`", "`kriging`", "Gain", "Band", "PL > 5", "PL > 15")
# The made-up valley: strips from west to east, each with its width in degrees and its usual N.
STRIPS = (("丘陵", 0.014, 30), ("自然堤防", 0.004, 6), ("後背湿地", 0.012, 15)) * 2
WEST, SOUTH, HEIGHT = 135.0, 37.0, 0.05
SHAKING: dict[str, Any] = {"method": "jra2017", "pga_g": 0.3}


def sites_hidden(city: sandboil.Dataset, method: str, pga_g: float) -> dict[str, Any]:
    """The score that the job's own summary gives."""
    result = sandboil.hazard_map(city, method=method, pga_g=pga_g, interpolation="kriging")
    score: dict[str, Any] = result.summary["scenarios"][0]["leave_site_out"]
    return score


def blocks_hidden(city: sandboil.Dataset, method: str, pga_g: float) -> dict[str, Any]:
    """Each fifth of the 500 m blocks is hidden in turn, and its boreholes are held against the
    250 m cells of a map that is fitted and drawn without them."""
    rows = sandboil.screen(city, method=method, pga_g=pga_g).boreholes.filter(status="ok")
    grid = Grid.jis(250)
    rows = layout.in_cells(rows.unique(["lon", "lat", "pl"], maintain_order=True), grid).select(
        *("lon", "lat", "column", "row", "pl", "pl_upper"),
        pl.col("pl_class").replace_strict(PL_CLASSES, range(len(PL_CLASSES))),
        value="pl",
        landform=pl.lit(None, pl.String),
        untested=pl.col("flags").str.split(";").list.contains("untested"),
        fold=(pl.col("column") // 2 + 2 * (pl.col("row") // 2)) % _FOLDS,
    )
    settings, pairs = {"quantity": "pl", "max_distance_m": 500, "interpolation": "idw"}, []
    for fold in range(_FOLDS):
        seen = rows.filter(pl.col("fold") != fold)
        hidden = Surfaces(rows.filter(fold=fold), settings).known
        wanted = hidden.select(*layout.CELL, "landform").unique()
        pair = hidden.select(
            *layout.CELL, found="pl", mean=Surfaces(seen, settings).known["pl"].mean()
        )
        for way in ("kriging", "idw"):
            cells = Surfaces(seen, settings | {"interpolation": way}).cells(grid, wanted)
            pair = pair.join(cells.drop_nulls("pl"), layout.CELL, suffix="_idw")
        pairs.append(pair)
    return _score(pl.concat(pairs))


def _score(pairs: pl.DataFrame) -> dict[str, Any]:
    found = pl.col("found")

    def rmse(name: str) -> pl.Expr:
        return ((pl.col(name) - found) ** 2).mean().sqrt()

    def skill(limit: int) -> pl.Expr:
        over = (found > limit).cast(pl.Float64)
        gain = 1 - ((pl.col(f"p_pl_over_{limit}") - over) ** 2).mean() / over.var(ddof=0)
        return pl.when(over.sum() >= _LEAST_EVENTS).then(gain)

    return pairs.select(
        boreholes=pl.len(),
        rmse_of_mean=rmse("mean"),
        rmse_of_idw=rmse("pl_idw"),
        rmse=rmse("pl"),
        band_coverage=found.is_between(pl.col("pl_p05"), pl.col("pl_p95")).mean(),
        brier_skill_pl_over_5=skill(5),
        brier_skill_pl_over_15=skill(15),
    ).row(0, named=True)


def valley(sites: int, per_site: int, seed: int) -> pl.DataFrame:
    """Made-up boreholes in clusters. Whatever the seed, the ground beneath them is the same."""
    random, edges = np.random.default_rng(seed), np.cumsum([WEST, *(x[1] for x in STRIPS)])
    corners = np.array([[WEST, SOUTH], [edges[-1] - 1e-6, SOUTH + HEIGHT]])
    places = np.repeat(random.uniform(corners[0], corners[1], (sites, 2)), per_site, axis=0)
    lon, lat = (places + random.normal(0, 3e-4, places.shape)).clip(*corners).T
    usual_n = np.array([x[2] for x in STRIPS])[np.searchsorted(edges, lon, "right") - 1]
    n_value = usual_n * np.exp(0.2 * _waves(lon, lat) + random.normal(0, 0.15, len(lon)))
    logs = pl.DataFrame({"lon": lon, "lat": lat, "n_value": n_value.round()})
    return logs.with_columns(
        borehole_id=pl.int_range(pl.len()).cast(pl.String), water_table_m=1, fines_pct=5
    ).join(pl.DataFrame({"depth_m": np.arange(1.0, 21)}), how="cross")


def _waves(lon: Floats, lat: Floats) -> Floats:
    """A smooth field of unit variance, with wavelengths of a few km."""
    east, north, phase = np.random.default_rng(0).normal(0, [[200], [200], [9]], (3, 30))
    field: Floats = np.cos(lon[:, None] * east + lat[:, None] * north + phase).sum(axis=1)
    return field / 15**0.5


def valley_landforms(folder: Path) -> Path:
    """The valley's strips, as a file of polygons."""
    features, west = [], WEST
    for name, width, _ in STRIPS:
        east, north = west + width, SOUTH + HEIGHT
        ring = [[west, SOUTH], [east, SOUTH], [east, north], [west, north], [west, SOUTH]]
        shape = {"type": "Polygon", "coordinates": [ring]}
        features.append({"type": "Feature", "geometry": shape, "properties": {"landform": name}})
        west = east
    path = folder / "valley.geojson"
    path.write_text(json.dumps({"type": "FeatureCollection", "features": features}))
    return path


def against_new_boreholes(mapped: pl.DataFrame, by_distance: pl.DataFrame) -> dict[str, Any]:
    """The score of a kriged map of the valley, on 125 m cells, against 2,000 boreholes more."""
    new = sandboil.screen(valley(2000, 1, seed=99), **SHAKING).boreholes
    pairs = layout.in_cells(new.select("lon", "lat", found="pl"), Grid.jis(125))
    for cells in (mapped, by_distance):
        pairs = pairs.join(cells.drop_nulls("pl"), layout.CELL, suffix="_idw")
        pairs = pairs.drop("^l(on|at)_idw$")
    return _score(pairs.with_columns(mean=pl.col("found").mean()))


def _valley_rows() -> list[Sequence[object]]:
    drilled = sandboil.read(valley(80, 3, seed=1))

    def cells(**inputs: Any) -> pl.DataFrame:
        return sandboil.hazard_map(drilled, mesh_m=125, **SHAKING, **inputs).table("cells")

    with TemporaryDirectory() as folder:
        maps = {
            "Without `landforms`": cells(interpolation="kriging"),
            "With": cells(interpolation="kriging", landforms=valley_landforms(Path(folder))),
        }
    return [_row(name, against_new_boreholes(each, cells())) for name, each in maps.items()]


def _row(name: str, score: dict[str, Any]) -> Sequence[object]:
    skills = (score[f"brier_skill_pl_over_{limit}"] for limit in (5, 15))
    return (
        name,
        score["boreholes"],
        *(f"{score[key]:.2f}" for key in ("rmse_of_mean", "rmse_of_idw", "rmse")),
        f"{1 - score['rmse'] / score['rmse_of_idw']:.0%}",
        f"{score['band_coverage']:.0%}",
        *("too few" if skill is None else f"{skill:.2f}" for skill in skills),
    )


def tables(data: Path, city: sandboil.Dataset) -> dict[str, tuple[Sequence[str], list[Any]]]:
    """The page's tables by their placeholders, each as its header and its rows."""
    cases = [(f"Fukui City, `{method}`, {g} g", (city, method, g)) for method, g in _CASES]
    cases.append(("Deliveries, `jra2017`, 0.35 g", (sandboil.read(data / DELIVERIES), *_CASES[0])))
    return {
        "map_sites": (_HEADER, [_row(name, sites_hidden(*case)) for name, case in cases]),
        "map_blocks": (_HEADER, [_row(name, blocks_hidden(*case)) for name, case in cases]),
        "map_valley": (("Map", *_HEADER[1:]), _valley_rows()),
    }
