"""JSON: borehole objects, flat rows as in a table, or GeoJSON features that hold either."""

import json
import re
from dataclasses import replace
from typing import Any

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground import columns
from sandboil.ground.insitu.registry import HOLE_NUMBERS, IN_BOREHOLES, SOUNDINGS
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats import geojson
from sandboil.readers.formats.record_details import RecordDetails
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing
from sandboil.readers.table import frames
from sandboil.readers.table.columns.conventions import NOT_WATER_READINGS
from sandboil.readers.table.columns.refusal import what_is_missing
from sandboil.readers.table.file_tables import read_table
from sandboil.readers.table.headers.header_rows import names_in
from sandboil.readers.table.headers.meanings import ColumnsOption, meaning_of
from sandboil.readers.table.layout import Column, names_tests
from sandboil.readers.table.notation import iso_date, read_cell
from sandboil.readers.table.values.cells import flagged
from sandboil.readers.table.values.strata import GAP_M
from sandboil.readers.table.vocabulary import CONE_READINGS, DEPTHS, POSITIONS
from sandboil.readers.text import decode, doubt_of, marked_encoding

Record = dict[str, Any]
_START = re.compile(r'\s*(?:(?://|```).*\n\s*)*(?:\{\s*["}]|\[\s*[\[\]{])')
_ENERGY = columns.ENERGY_RATIO.name
_HOLE_NUMBERS = (*columns.BOREHOLE_NUMBERS, *HOLE_NUMBERS, columns.ENERGY_RATIO, columns.ELEVATION)
# The names that need no reading, with their types: of a hole, a test, a reading and a layer.
_BOREHOLE = {
    **{parameter.name: float for parameter in _HOLE_NUMBERS},
    **dict.fromkeys(("borehole_id", "name", "survey_name", "drilled_on"), str),
    **dict.fromkeys(("tests", "layers"), list),
}
_TEST: dict[str, Any] = {
    **{parameter.name: float for kind in IN_BOREHOLES for parameter in kind.columns},
    **dict.fromkeys(columns.TEST_TEXTS, str),
    "n60": float,
}
_READINGS: list[dict[str, Any]] = [
    {x.name: float for x in (*kind.columns, columns.UNIT_WEIGHT)} for kind in SOUNDINGS
]
_LAYER = {"bottom_m": float, "soil": str, "age": str}
_OF_A_PLACE = {"elevation_m", *(name for pair in POSITIONS for name in pair)}
_MOST_VALUES = 40_000_000  # an object or a list takes the memory of about three


def _claims(file: File) -> bool:
    head = file.head.decode(marked_encoding(file.head) or "utf-8", "replace")
    return bool(_START.match(head.removeprefix("\ufeff")))


def _read(file: File, options: ReadOptions) -> Logs:
    text, encoding = decode(file.content, options.encoding)
    logs = _logs_of(_parse(text), file, options)
    if not options.encoding and (doubt := doubt_of(file.content, encoding)):
        logs.problems.add("warning", "encoding_guessed", doubt, file=file.source)
    return logs


def _logs_of(document: Any, file: File, options: ReadOptions) -> Logs:
    shapes: list[bytes | None] = []
    crs = None
    if isinstance(document, dict) and document.get("type") in ("FeatureCollection", "Feature"):
        with parsing("GeoJSON"):
            document, shapes, crs = geojson.features_of(document)
    elif isinstance(document, dict):
        document = [document] if document.keys() & {"tests", "readings"} else _listed(document)
    records = _objects(document, Message("source.json_shape"))
    if not records:
        raise ReadError(Message("source.empty_list"))
    records = [_as_borehole(each, options.columns or {}) for each in records]
    if not any(isinstance(each.get(key), list) for each in records for key in ("tests", "layers")):
        frame = frames.with_geometry(frames.frame_of_values(records), shapes)
        return read_table(frames.table_of(frame, file.source, file.stem, options, crs), options)
    details = RecordDetails()
    for number, record in enumerate(records):
        details.take_from(record, number)
    if not shapes and not options.columns and not options.crs and all(map(_is_plain, records)):
        return details.added_to(_plain_logs(records, file.source))
    return details.added_to(_table_logs(records, shapes, crs, file, options))


def _listed(document: Record) -> Any:
    """The boreholes and soundings of a document, or else its only list of objects."""
    lists = [document[key] for key in ("boreholes", "soundings") if key in document]
    others = [each for each in document.values() if _is_table(each)]
    if not lists and any(_kind_of(each, {}) == "tests" for each in others):
        named = any("borehole_id" in names_in(list(each[0]), {}) for each in others)
        if not named:  # the document is itself the borehole of those tests
            return [document]
    if not lists and len(others) == 1:
        return others[0]
    return (
        [each for given in lists for each in _objects(given, Message("source.json_shape"))]
        if lists
        else None
    )


def _is_table(value: Any) -> bool:
    return isinstance(value, list) and bool(value) and isinstance(value[0], dict)


def _kind_of(rows: list[Record], mapping: ColumnsOption) -> str | None:
    """`tests` or `layers`, if the first object of a list has the names of one."""
    names = names_in(list(rows[0]), mapping)
    if names_tests(names):
        return "tests"
    return "layers" if names >= {"soil", "bottom_m"} else None


def _as_borehole(record: Record, mapping: ColumnsOption) -> Record:
    """An object laid flat, with its lists under Sandboil's names and its id as text."""
    for key, value in list(record.items()):
        if isinstance(value, dict):  # as `"location": {"lon": 136.2, "lat": 36.1}`
            del record[key]
            for inner, given in value.items():
                named = meaning_of(f"{key} {inner}", mapping)
                of_place = (own := meaning_of(inner)) and own.name in _OF_A_PLACE
                record.setdefault(inner if of_place and not named else f"{key} {inner}", given)
        elif key not in ("tests", "layers") and _is_table(value):
            kind = "tests" if key == "readings" else _kind_of(value, mapping)
            if kind and not record.get(kind):
                record[kind] = record.pop(key)
    if "sounding_id" in record and record.get("borehole_id") is None:
        record["borehole_id"] = record.pop("sounding_id")
    if type(record.get("borehole_id")) is int:
        record["borehole_id"] = str(record["borehole_id"])
    return record


def _parse(text: str) -> Any:
    if 3 * (text.count("{") + text.count("[")) + text.count(",") > _MOST_VALUES:
        raise ReadError(Message("source.json_too_large"))
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        if error.msg == "Extra data" and text.lstrip().startswith("{"):  # an object on each line
            try:
                return json.loads(f"[{','.join(filter(str.strip, text.splitlines()))}]")
            except (ValueError, RecursionError):
                pass
        place = Message("source.json_place", line=error.lineno, column=error.colno)
        raise ReadError(Message("source.json_broken", place=place, detail=error.msg)) from error
    except (RecursionError, ValueError) as error:
        raise ReadError(Message("source.json_deep")) from error


def _objects(given: Any, advice: str) -> list[Record]:
    if not isinstance(given, list) or not all(isinstance(each, dict) for each in given):
        raise ReadError(advice)
    return given


def _fits(record: Any, kinds: dict[str, Any]) -> bool:
    """Whether an object has only Sandboil's own names, each with a value that needs no reading."""
    if not isinstance(record, dict):
        return False
    for name, value in record.items():
        kind = kinds.get(name)
        if kind is float and type(value) in (int, float):
            signed = name in ("lon", "lat", "c", "elevation_m")
            least, most = (-999, 9999) if name in CONE_READINGS else (-1e9 * signed, 1e9)
            if not (least < value < most or value == 0):
                return False
        elif kind is str and type(value) is str:
            if not ("".join(value.split()).isprintable() and value == value.strip() != ""):
                return False
        elif kind is None or not (value is None or (kind is list and type(value) is list)):
            return False
    return True


def _is_plain(record: Record) -> bool:
    return (
        _fits(record, _BOREHOLE)
        and record.get("water_table_m") not in NOT_WATER_READINGS
        and ((date := record.get("drilled_on")) is None or date == iso_date(date))
        and any(
            all(_fits(each, kinds) for each in record.get("tests") or ())
            for kinds in (_TEST, *_READINGS)
        )
        and all(_fits(each, _LAYER) for each in record.get("layers") or ())
    )


def _plain_logs(records: list[Record], source: str) -> Logs:
    """The common case, which makes no frames."""
    boreholes, tests, layers = [], [], []
    for number, record in enumerate(records):
        own = {"borehole_id": record.get("borehole_id") or str(number + 1), "row": number + 1}
        measured = set[str]().union(*record.get("tests") or ())
        test_type = next((kind.name for kind in SOUNDINGS if kind.identified_by in measured), None)
        boreholes.append(record | own | {"source": source, "test_type": test_type})
        for row, test in enumerate(record.get("tests") or (), 1):
            energy = record.get(_ENERGY) if test.get(_ENERGY) is None else test[_ENERGY]
            tests.append(test | {"borehole": number, "row": row, _ENERGY: energy})
            if test.get("n_value") is None and test.get("n60") is not None:
                tests[-1] |= {"n_value": test["n60"], _ENERGY: 60, "flags": Flag.N60_GIVEN.bit}
        for row, layer in enumerate(record.get("layers") or (), 1):
            layers.append(layer | {"borehole": number, "row": row})
    return Logs(boreholes, tests, layers)


def _table_logs(
    records: list[Record],
    shapes: list[bytes | None],
    crs: str | None,
    file: File,
    options: ReadOptions,
) -> Logs:
    """Objects with other names, units or notations: laid flat, and read as any table is."""
    rows, links = [], []
    for number, record in enumerate(records):
        own = {name: value for name, value in record.items() if name not in ("tests", "layers")}
        advice = Message("source.json_tests", number=number + 1)
        for row, test in enumerate(_objects(record.get("tests") or [{}], advice), 1):
            given = {name: value for name, value in test.items() if value is not None}
            # A test's own `id` or `name` is not that of its borehole.
            rows.append(
                own | {f"test {key}" if key in ("id", "name") else key: given[key] for key in given}
            )
            links.append((number, row))
    frame = frames.with_geometry(
        frames.frame_of_values(rows), [shapes[each] for each, _ in links if shapes]
    )
    table = frames.table_of(frame, file.source, file.stem, options, crs)
    if not table.layout.holds_tests:
        raise ReadError(what_is_missing(table.layout))
    for key in sorted(
        {key for each in records for key in each if _is_table(each[key])} - {"tests", "layers"}
    ):
        table.layout.unused(frames.text_of(key) or "", Message("header.other_list"), "warning")
    used = table.layout.columns
    if "name" in used and "borehole_id" in used and used["name"].index == used["borehole_id"].index:
        del used["borehole_id"]  # objects need no name to tell them apart
        table = replace(table, cells=table.cells.drop("borehole_id"))
    keys = pl.DataFrame(links, {"key": pl.Int64, "row": pl.Int64}, orient="row")
    logs = read_table(replace(table, cells=table.cells.with_columns(keys)), options)
    if not len(logs.boreholes):
        return logs
    ids = pl.DataFrame(logs.boreholes)["borehole_id"]
    layers, spoilt = _layers(records, ids, file.source, options, logs.problems)
    boreholes = pl.DataFrame(logs.boreholes).with_columns(row=pl.int_range(1, pl.len() + 1))
    return replace(
        logs,
        boreholes=flagged(boreholes, Flag.INPUT_PROBLEM, pl.col("row").is_in(spoilt)),
        strata=layers,
    )


def _layers(
    records: list[Record], ids: pl.Series, source: str, options: ReadOptions, problems: Problems
) -> tuple[list[Record], list[int]]:
    """The layers, and the places in the list of the boreholes that lost one."""
    layers, spoilt, unused = [], [], set[str]()
    for number, record in enumerate(records):
        advice, above_m = Message("source.json_layers", number=number + 1), 0.0
        for row, given in enumerate(_objects(record.get("layers") or [], advice), 1):
            place = {"borehole": number, "row": row}
            where: Record = {"file": source, "borehole_id": ids[number], "row": row}
            layer = _layer(given, options, unused)
            if isinstance(text := layer.get("bottom_m"), str):
                cause = Message("cell.layer_bottom")
                problems.add(
                    "error", "unreadable_value", cause, column="bottom_m", value=text, **where
                )
                spoilt.append(number + 1)
                continue
            if isinstance(top_m := layer.pop("top_m", None), float) and top_m > above_m + GAP_M:
                problems.add("warning", "layer_gap", Message("cell.strata_gap"), **where)
                layers.append(place | {"bottom_m": top_m})
            layers.append(place | layer)
            above_m = max(above_m, layer.get("bottom_m") or 0)
    for header in sorted(unused):
        cause = Message("header.not_of_a_layer")
        problems.add("info", "unused_column", cause, file=source, column=header[:200])
    return layers, spoilt


def _layer(given: Record, options: ReadOptions, unused: set[str]) -> Record:
    """A layer under Sandboil's names. A depth that cannot be read stays text."""
    layer: Record = {}
    for header, value in given.items():
        meaning, text = meaning_of(header, options.columns), frames.text_of(value) or ""
        usable = meaning and not meaning.objection and not meaning.is_height
        if not meaning or not usable or meaning.name not in (*_LAYER, "top_m"):
            unused.add(frames.text_of(header) or "")
        elif meaning.name in DEPTHS:
            read = read_cell(text, Column(meaning.name, header, 0, meaning.unit), options.decimal)
            layer[meaning.name] = text if read.cause else read.value
        else:
            layer[meaning.name] = text.strip() or None
    return layer


FORMAT = Format("json", _claims, _read)
