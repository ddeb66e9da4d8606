"""The columns of every result table. Their schemas come from a small run of each analysis."""

import json
from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

import polars as pl

import sandboil
from manual.inputs import ANALYSES, titled
from manual.markdown import names, paragraphs, table
from manual.meanings import check_same, meanings
from sandboil.api.analyses import run
from sandboil.models.registry import METHODS

_PLACE = {"lon": 136.0, "lat": 36.0}
_HOLES = [
    _PLACE | {"tests": [{"depth_m": 2, "n_value": 5}]},
    _PLACE | {"readings": [{"depth_m": 2, "qc_mpa": 4, "fs_kpa": 25}]},
]
_DISTRICT = {
    "type": "Feature",
    "properties": {"name": "A"},
    "geometry": {"type": "Polygon", "coordinates": [[[135, 35], [137, 35], [136, 37], [135, 35]]]},
}
_INTERMEDIATES = {x.name: x for method in METHODS.values() for x in method.intermediates}
_SWEPT = {each.name for process in ANALYSES for each in process.signature.swept}


def tables() -> str:
    """The columns that tables share, and then each table's own."""
    said, schemas = meanings("columns"), dict(_schemas())
    shared = said.pop("shared")
    check_same("columns", said, schemas)
    types = {name: kind for schema in schemas.values() for name, kind in schema.items()}
    parts = ["## Columns that several tables have", _described(shared, types)]
    for name, schema in schemas.items():
        own = _names_in(said[name]["columns"])
        common = [x for x in schema if x in _names_in(shared) and x not in own]
        made = _SWEPT if name == "scenarios" else _INTERMEDIATES if name == "slices" else ()
        wanted = {column for column in schema if column in own or column not in (*common, *made)}
        check_same("columns", own, wanted)
        parts += [f"## {said[name]['title']}", said[name]["about"].strip()]
        if own:
            also = f"It has {names(common)}, and these columns:" if common else ""
            parts += [also, _described(said[name]["columns"], schema)]
        if name == "slices":
            parts += ["### Intermediates", _intermediates(set(schema) - own)]
    return paragraphs(*parts)


def _schemas() -> Iterator[tuple[str, dict[str, pl.DataType]]]:
    """Each table once. The `boreholes` of fragility is a table of its own."""
    with TemporaryDirectory() as folder:
        path = Path(folder, "district.geojson")
        path.write_text(json.dumps({"type": "FeatureCollection", "features": [_DISTRICT]}))
        shapes = sandboil.read(path)
    given = {"dataset": sandboil.read(_HOLES), "method": list(METHODS), "pga_g": 0.3}
    mapped = run("hazard-map", given | {"districts": shapes, "outlines": shapes}).tables
    for name in (*run("screening", given).tables, *mapped):
        yield name, dict(mapped[name].schema)
    yield "fragility", dict(run("fragility", given | {"draws": 1}).table("boreholes").schema)


def _names_in(said: dict[str, str]) -> set[str]:
    return {name for key in said for name in key.split()}


def _described(said: dict[str, str], types: dict[str, pl.DataType]) -> str:
    rows = ((names(x.split()), _type_name(types[x.split()[0]]), text) for x, text in said.items())
    return table(("Column", "Type", "Meaning"), rows)


def _type_name(kind: pl.DataType) -> str:
    if kind.is_numeric():
        return "integer" if kind.is_integer() else "number"
    return {"Boolean": "true or false", "Binary": "WKB"}.get(str(kind), "text")


def _intermediates(columns: set[str]) -> str:
    rows = (
        (
            names([name]),
            titled(parameter),
            names(x.name for x in METHODS.values() if name in {y.name for y in x.intermediates}),
        )
        for name, parameter in _INTERMEDIATES.items()
        if name in columns
    )
    return table(("Column", "Meaning", "Methods"), rows)
