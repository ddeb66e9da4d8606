"""Inline JSON."""

import json

import pytest

from sandboil.api.reading import read
from tests.library.readers.made_up_tables import (
    HEADERS,
    ROWS,
    assert_same,
    clean,
    geojson,
    load,
    problems,
    refusal,
    slices,
)

FLAT = [dict(zip(HEADERS, row, strict=True)) for row in ROWS]
OBJECTS = [
    {key: rows[0][key] for key in HEADERS[:4]}
    | {"tests": [{key: row[key] for key in HEADERS[4:]} for row in rows]}
    for rows in (FLAT[:3], FLAT[3:])
]
FORMS = {
    "objects": json.dumps(OBJECTS),
    "under a key": json.dumps({"boreholes": OBJECTS}, indent=2).encode("utf-16"),
    "flat rows": json.dumps(FLAT),
    "a row on each line": "\n".join(map(json.dumps, FLAT)),
    "other names and notations": json.dumps(OBJECTS)
    .replace('"n_value": 0', '"n_value": "WOH"')
    .replace("depth_m", "Depth (m)")
    .replace("1.5", '"GL-1.5"'),
    "features with tests": geojson(
        ({"type": "Point", "coordinates": [each["lon"], each["lat"]]}, each) for each in OBJECTS
    ),
}


@pytest.mark.parametrize("form", FORMS)
def test_form_gives_the_clean_result(form, tmp_path):
    assert_same(load(tmp_path, FORMS[form]), clean(tmp_path))


@pytest.mark.parametrize("n_value", [4, "4"])
def test_objects_have_layers_an_energy_ratio_and_a_number_for_an_id(n_value):
    tests = [
        {"depth_m": 1, "n_value": n_value},
        {"depth_m": 3, "n_value": 5, "energy_ratio_pct": 55},
    ]
    layers = [{"bottom_m": 1.5, "soil": "clay"}, {"bottom_m": 4, "soil": "sand"}]
    given = {"name": "Quay", "energy_ratio_pct": 80, "tests": tests, "layers": layers}
    dataset = read([given, {"name": "Quay", "tests": []}])
    assert dataset.boreholes.select("borehole_id", "name", "tests").rows() == [
        ("1", "Quay", 2),
        ("2", "Quay", 0),
    ]
    assert slices(dataset).select("top_m", "soil_name", "energy_ratio_pct").rows() == [
        (0, "clay", 80),
        (1.5, "sand", 55),
    ]


def test_bad_values_and_unknown_names_are_reported():
    tests = [{"depth_m": 1, "n_value": 4, "fnes": 3}, {"depth_m": 2, "n_value": [5]}]
    dataset = read([{"borehole_id": 7, "tests": tests, "layers": [{"hue": 1, "bottom_m": "deep"}]}])
    errors = problems(dataset, severity="error")
    assert [(each["borehole_id"], each["row"], each["column"]) for each in errors] == [
        ("7", 1, "bottom_m"),
        ("7", 2, "n_value"),
    ]
    assert dataset.report["unused_columns"] == ["fnes", "hue"]
    assert "input_problem" in dataset.boreholes["flags"][0]


@pytest.mark.parametrize(
    ("content", "word"),
    [
        ("[" * 100_000, "deeply"),
        ('[{"depth_m": 1,\n}]', "line 2"),
        ('[{"depth_m": ' + "9" * 5000 + "}]", "number"),
        ("[]", "empty"),
        ('{"logs": []}', "list of boreholes"),
        ('[{"tests": [1]}]', "`tests` of borehole 1"),
    ],
    ids=lambda value: value[:12],
)
def test_broken_json_is_refused(content, word, tmp_path):
    assert word in refusal(tmp_path, content)
