"""The layer of an import: kept part by part, and stored once it is known what the dataset is."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import polars as pl

from sandboil.engine.pieces import SCRATCH, Piece, Pieces
from sandboil.geo import layer
from sandboil.geo.layer import GEOMETRIES, Contents, Layer
from sandboil.geo.mesh_tiles import MeshTiles
from sandboil.ground import stored
from sandboil.ground.logs import Logs

_FEATURES = Piece[pl.DataFrame](SCRATCH + "features/{}")  # by step
# A dataset's `kind` is that of the first of these attributes that it has.
_KINDS = {layer.CURVE_RATES: "hazard_curve", layer.PGA: "shake_map", layer.LANDFORM: "landforms"}


def store_bands(pieces: Pieces, part: int, files: Sequence[Logs]) -> None:
    """Store the bands of a part's files. They are too large to be copied later."""
    for number, band in enumerate(x for logs in files if logs.layer for x in logs.layer.bands):
        pieces[stored.BAND.of(part, number)] = band.stored()


def keep(pieces: Pieces, step: str, part: int, files: Sequence[Logs]) -> dict[str, Any]:
    """Keep the features of a part's files, and return their layers' share of the tally."""
    layers = [logs.layer for logs in files if logs.layer]
    if not layers:
        return {}
    whole = Layer.of([x.features for x in layers], [band for x in layers for band in x.bands])
    if len(whole.features):
        pieces[_FEATURES.of(step)] = whole.features
    magnitudes = filter(None, (logs.magnitude for logs in files))
    portions = [portion for x in layers for portion in _portions(x)]
    return {
        "areas": sum(count for _, _, count in portions),
        "magnitude": max(magnitudes, default=None),
        "layer": {
            "attributes": whole.attribute_names,
            "part": part,
            "portions": portions,
            "features": len(whole.features),
            "bands": [[part, n, x.attribute, x.geometry] for n, x in enumerate(whole.bands)],
        },
    }


def _count(part: Layer) -> int:
    """A raster counts once, and so does each tile of the mesh."""
    if not part.bands:
        return len(part.features)
    grid = part.bands[0].grid if part.bands[0].geometry == "mesh" else None
    return len(grid.codes) if isinstance(grid, MeshTiles) else 1


def _portions(part: Layer) -> Iterator[stored.Portion]:
    present = {*part.geometries.unique(), *(band.geometry for band in part.bands)}
    for geometry in (geometry for geometry in GEOMETRIES if geometry in present):
        portion = part.only([geometry])
        yield geometry, portion.attribute_names, _count(portion)


def store_features(pieces: Pieces, shares: Mapping[str, Any], report: dict[str, Any]) -> None:
    """Store the features that these steps kept, and complete the report."""
    is_layer = report["areas"] and not report["usable_boreholes"]
    with_features = {step: share["part"] for step, share in shares.items() if share["features"]}
    for step, part in with_features.items():
        features = pieces[_FEATURES.of(step)]
        if not is_layer:  # a list of boreholes may name people, and nothing here would use it
            features = features.select(x for x in features.columns if x in layer.RESERVED)
        pieces[stored.FEATURES.of(part)] = features
    bands = [band for share in shares.values() for band in share["bands"]]
    report["layout"] |= {"features": list(with_features.values()), "bands": bands}
    if is_layer:
        portions = [portion for share in shares.values() for portion in share["portions"]]
        present = {geometry for geometry, _, _ in portions}
        contents: Contents = {
            "geometries": [geometry for geometry in GEOMETRIES if geometry in present],
            "attributes": [*dict.fromkeys(x for y in shares.values() for x in y["attributes"])],
        }
        report |= {"kind": _kind(contents), "layer": contents}
        counts: Counter[tuple[str, ...]] = Counter()
        for geometry, attributes, count in portions:
            counts[geometry, *attributes] += count
        report["layout"]["portions"] = [(key[0], key[1:], count) for key, count in counts.items()]


def _kind(contents: Contents) -> str:
    other = "districts" if {"polygon", "line"} & {*contents["geometries"]} else "layer"
    return next((kind for name, kind in _KINDS.items() if name in contents["attributes"]), other)
