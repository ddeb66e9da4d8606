"""Whatever is done to a file, reading it gives logs or a `ReadError`."""

import json
import os
import random
from contextlib import suppress

import pytest

from sandboil.core.errors import ReadError
from sandboil.ground.logs import join_logs
from sandboil.readers.files import Entry, File, Folder
from sandboil.readers.formats.registry import format_of
from sandboil.readers.options import ReadOptions
from sandboil.readers.table.vocabulary import COLUMNS
from tests.library.readers.made_up_tables import (
    HEADERS,
    JAPANESE,
    ROWS,
    first_rows_only,
    geojson,
    parquet,
    point_features,
    text,
    workbook,
)

ROUNDS = int(os.environ.get("FUZZ_ROUNDS", "20"))
ODD = [
    *(None, "", " ", "-", "NP", "WOH", "50/0", "Dec-50", "GL+1", "1,234", "1.2.3", "1e999", "nan"),
    *("inf", "〃", "自沈", '"', "a\nb", "\0", "(m)", "ft", "36°99'", "1~2", "²", "٣", "9" * 400),
    *("POINT (1 2)", "POINT EMPTY", "POLYGON ((0 0, 1 1, 1 0, 0 1, 0 0))", "54360179", "GWL: 2"),
    *(0, -1, -1, 1, 2, 3, 1.5, 0.3, 36.1, 136.2, 1e300, 10**30, -999, True, "EPSG:1234", "row"),
]
OPTIONS = [{}, {}, {"crs": "EPSG:6674"}, {"water_reading": "last", "decimal": "comma"}]
SEEDS = {
    "csv": lambda: text(first_rows_only(), JAPANESE, above=[["GWL", 1]]).encode(),
    "utf-16": lambda: text(separator=";").encode("utf-16"),
    "geojson": lambda: geojson(point_features()).encode(),
    "parquet": lambda: parquet(compression="uncompressed"),
    "xlsx": lambda: workbook({"a": [HEADERS, *ROWS]}),
}


def outcome(content, chance):
    """Whether the file was read; anything but a `ReadError` fails the test."""
    file = File(Entry.of_bytes("a", content), Folder([]))
    options = ReadOptions(**chance.choice(OPTIONS))
    with suppress(ReadError):
        found = format_of(file)
        if found.splitting and chance.random() < 0.3:
            sections = json.loads(json.dumps(found.splitting.split(file, options, 100)))
            logs = [x for each in sections for x in found.splitting.read(file, options, each)]
        else:
            logs = found.read(file, options)
            logs = logs if isinstance(logs, list) else [logs]
        tables, problems = join_logs(logs)
        assert tables["tests"]["borehole"].is_between(0, len(tables["boreholes"]) - 1).all()
        assert not problems.frame()["cause"].has_nulls()
        return bool(len(tables["tests"]) or any(x.layer and len(x.layer.features) for x in logs))
    return False


def odd_table(chance):
    headers = chance.sample([*COLUMNS, "row", "", "id", "E", "N", "key"], chance.randint(1, 6))
    headers += chance.choice([["depth", "N値"], ["from", "blows"], ["pga"], ["wkt"], []])
    headers += chance.choice([["lon", "lat"], ["x", "y"], ["hole"], []])
    rows = [
        [chance.choice(ODD) if chance.random() < 0.4 else row + 1.5 for _ in headers]
        for row in range(chance.randint(0, 5))
    ]
    return headers, rows


def as_json(chance, headers, rows):
    records = [dict(zip(headers, row, strict=True)) for row in rows]
    odd = [*ODD, [], {}, [{}], "\ud800", float("nan")]
    layers = [{"bottom_m": chance.choice(odd), "soil": chance.choice(odd)}]
    nested = [each | {"tests": records[:at], "layers": layers} for at, each in enumerate(records)]
    plain = {"lon": chance.choice(odd), "name": chance.choice(odd), "layers": layers}
    plain["tests"] = chance.choice(
        [[{"depth_m": 1, "n_value": chance.choice(odd)}], chance.choice(odd)]
    )
    return json.dumps(chance.choice([records, nested, [plain]])).encode()


def as_workbook(chance, headers, rows):
    rows = [[None if cell == "\0" else cell for cell in row] for row in rows]
    return workbook({"a": [headers, *rows], "b": chance.choice([[], [HEADERS, *ROWS]])})


def as_text(chance, headers, rows):
    above = [chance.choices([*ODD, *COLUMNS], k=3)][: chance.randint(0, 1)]
    return text(rows, headers, chance.choice(",;\t"), above=above).encode()


@pytest.mark.parametrize("seed", SEEDS)
def test_damaged_bytes(seed):
    chance, whole, results = random.Random(seed), SEEDS[seed](), []
    for _ in range(ROUNDS):
        content = bytearray(whole)
        for _ in range(chance.randint(1, 3)):
            at = chance.randrange(len(content))
            patch = chance.choice([chance.randbytes(1), b'"', b"\n", b",", b"-", b"0"])
            content[at : at + chance.choice([1, 1, 1, 0, 9])] = patch
        results.append(outcome(bytes(content), chance))
    assert not all(results)


@pytest.mark.parametrize("write", [as_text, as_json, as_workbook])
def test_odd_cells_under_any_headers(write):
    chance = random.Random(write.__name__)
    results = [outcome(write(chance, *odd_table(chance)), chance) for _ in range(ROUNDS)]
    assert any(results)
    assert not all(results)
