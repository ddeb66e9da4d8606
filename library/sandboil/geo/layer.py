"""A layer: rasters, or points, lines, polygons and cells of the mesh, with all their attributes."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, Literal, TypedDict

import numpy as np
import polars as pl

from sandboil.geo.mesh_tiles import MeshTiles
from sandboil.geo.raster import Raster

# The columns of features that are no attributes. A feature lies at its geometry, which is WKB in
# WGS 84, or else at its JIS X 0410 code. One with neither, as a lone hazard curve, is everywhere.
GEOMETRY, MESH_CODE, SOURCE, SOURCE_ROW = "geometry", "_mesh_code", "_source", "_source_row"
_PLACING = pl.Schema(
    {GEOMETRY: pl.Binary(), MESH_CODE: pl.String(), SOURCE: pl.String(), SOURCE_ROW: pl.Int64()}
)
# The attributes that the readers check and convert. No other may take one of these names.
NAME, PGA, LANDFORM = "name", "pga_g", "landform"
CURVE_LEVELS, CURVE_RATES = "curve_pga_g", "curve_rate"  # lists: in g, and for a year
RESERVED = (*_PLACING, NAME, PGA, LANDFORM, CURVE_LEVELS, CURVE_RATES)

SHAPES = ("point", "line", "polygon")  # by their dimensions
GEOMETRIES = (*SHAPES, "mesh", "raster")


class Contents(TypedDict):
    """Which of the `GEOMETRIES` a layer has, and the attributes that have any value."""

    geometries: list[str]
    attributes: list[str]


@dataclass(frozen=True)
class Band:
    """One attribute on a grid. A stored one is fetched when it is first sampled."""

    attribute: str
    geometry: Literal["raster", "mesh"]
    stored: Callable[[], bytes]

    @classmethod
    def of(cls, attribute: str, grid: Raster | MeshTiles) -> "Band":
        """A band that is at hand."""
        return cls(attribute, "raster" if isinstance(grid, Raster) else "mesh", grid.to_bytes)

    @cached_property
    def grid(self) -> Raster | MeshTiles:
        """Its values."""
        return (Raster if self.geometry == "raster" else MeshTiles).of_bytes(self.stored())


@dataclass(frozen=True)
class Layer:
    """Features, a row each, and bands. `sampling.sample` gives any attribute at any places."""

    features: pl.DataFrame = field(default_factory=_PLACING.to_frame)
    bands: Sequence[Band] = ()

    @classmethod
    def of(cls, features: Sequence[pl.DataFrame], bands: Sequence[Band] = ()) -> "Layer":
        """From frames that may each lack columns. An attribute of two types becomes the wider."""
        return cls(pl.concat([_PLACING.to_frame(), *features], how="diagonal_relaxed"), bands)

    @property
    def attributes(self) -> pl.DataFrame:
        """The features without their places."""
        return self.features.drop(_PLACING)

    def has(self, attribute: str) -> bool:
        """Whether any feature or band has a value of that attribute."""
        listed = attribute in self.features.columns and self.features[attribute].count() > 0
        return listed or any(band.attribute == attribute for band in self.bands)

    @cached_property
    def shapes(self) -> Any:
        """Each feature's shapely geometry, or None."""
        import shapely

        return shapely.from_wkb(self.features[GEOMETRY].to_numpy())

    @cached_property
    def dimensions(self) -> np.typing.NDArray[np.integer]:
        """Each feature's index into `SHAPES`; -1 if it has no geometry."""
        if not self.features[GEOMETRY].count():
            return np.full(len(self.features), -1)
        import shapely

        return np.asarray(shapely.get_dimensions(self.shapes))

    @cached_property
    def geometries(self) -> pl.Series:
        """Each feature's kind of geometry. One that is everywhere counts as a point."""
        shaped = pl.Series((*SHAPES, None), dtype=pl.String).gather(self.dimensions)
        meshed = pl.when(self.features[MESH_CODE].is_not_null()).then(pl.lit("mesh"))
        return pl.select(pl.coalesce(shaped, meshed, pl.lit("point"))).to_series()

    def only(self, geometries: Sequence[str]) -> "Layer":
        """The features and bands that have one of these geometries."""
        wanted = self.geometries.is_in(geometries)
        bands = [band for band in self.bands if band.geometry in geometries]
        if wanted.all() and len(bands) == len(self.bands):
            return self
        return Layer(self.features.filter(wanted), bands)

    @property
    def attribute_names(self) -> list[str]:
        """The attributes that have any value."""
        names = [*self.attributes.columns, *(band.attribute for band in self.bands)]
        return [name for name in dict.fromkeys(names) if self.has(name)]
