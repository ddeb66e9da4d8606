"""Boreholes and soundings given in a request, with the names that a table's columns have.

They are checked and passed on unchanged, so that they make the file, and the hash, that they
make in the library.
"""

from dataclasses import replace
from typing import Any

from marshmallow import Schema, ValidationError, fields

from sandboil.core.flags import HOLE_FLAGS, TEST_FLAGS
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.ground import columns
from sandboil.ground.insitu.registry import IN_BOREHOLES, SOUNDINGS
from sandboil_schemas.bulk_fields import DeclaredValue, ObjectList, Text, Words, check_objects
from sandboil_schemas.request_fields import RequestSchema

Record = dict[str, Any]
_LISTS = ("tests", "readings", "layers")
_SOIL_TABLE_LENGTH = 100_000


def _declared(*parameters: Parameter) -> dict[str, Any]:
    return {each.name: DeclaredValue(each, each.required) for each in parameters}


def _schema(name: str, declared: dict[str, Any]) -> type[Schema]:
    return RequestSchema.from_dict(declared, name=name)


_SOIL = {"soil": Text("Soil name, as logged"), "age": Text("Geological age, as logged")}
_HOLE = {
    "borehole_id": Text("Its id", or_whole_number=True),
    "name": Text("Its name"),
    "survey_name": Text("The survey that it belongs to"),
    "drilled_on": Text("The date of the test, as 2024-03-31"),
    **_declared(*columns.BOREHOLE_NUMBERS, columns.ELEVATION),
}
_BOREHOLE = _HOLE | _declared(
    columns.ENERGY_RATIO, *(x for kind in IN_BOREHOLES for x in kind.hole_columns)
)
# Where a borehole can hold several kinds of test, no one measurement is required.
_OPTIONAL = [kind.identified_by for kind in IN_BOREHOLES if len(IN_BOREHOLES) > 1]
_TEST_NUMBERS = [
    replace(parameter, required=False) if parameter.name in _OPTIONAL else parameter
    for kind in IN_BOREHOLES
    for parameter in kind.columns
]
_TEST = _declared(*_TEST_NUMBERS, columns.POST_CYCLIC_SOIL) | _SOIL
_FLAGGED_TEST = _TEST | {"flags": Words("What its import noted", [x.label for x in TEST_FLAGS])}
_N60_TEST = _declared(replace(columns.N_VALUE, name="n60", title="SPT N60, already corrected")) | {
    name: field
    for name, field in _FLAGGED_TEST.items()
    if name not in ("n_value", "energy_ratio_pct")
}
_LAYER = _schema("Layer", {"bottom_m": DeclaredValue(columns.BOTTOM, True), **_SOIL})
_SAMPLE = _schema("Sample", _declared(columns.DEPTH, *columns.SAMPLE_NUMBERS))
# What an object can have and a flat row cannot.
_DETAILS = {
    "flags": Words("What its import noted", [flag.label for flag in HOLE_FLAGS]),
    **_declared(columns.DEFAULT_WATER_TABLE),
}
_BOREHOLE_DETAILS = {
    **_DETAILS,
    **_declared(columns.CUSTOMARY_ENERGY),
    "soil_table": Text("The reader option of that name, for this log", most=_SOIL_TABLE_LENGTH),
    "layers": ObjectList(_LAYER),
    "samples": ObjectList(_SAMPLE),
}
_SOUNDING = {
    "sounding_id": Text("Its id", or_whole_number=True),
    **_HOLE,
    **_declared(*(parameter for kind in SOUNDINGS for parameter in kind.hole_columns)),
}
# A cone's voids and spikes are dropped and reported as a file's are, and refuse no request.
_READING = _declared(
    replace(columns.DEPTH, above=False),
    *(
        replace(each, minimum=None, maximum=None, required=False)
        for kind in SOUNDINGS
        for each in kind.columns
        if each != columns.DEPTH
    ),
)
_READINGS = ObjectList(_schema("Reading", _READING))

_OBJECTS, _ROWS = ("Borehole", "Sounding", "N60Borehole"), ("TestRow", "ReadingRow")
# The forms that a record can have, by their names in the OpenAPI document.
FORMS = {
    name: _schema(name, declared)
    for name, declared in {
        "Borehole": _BOREHOLE
        | _BOREHOLE_DETAILS
        | {"tests": ObjectList(_schema("Test", _FLAGGED_TEST), True)},
        "N60Borehole": _HOLE
        | _BOREHOLE_DETAILS
        | {"tests": ObjectList(_schema("N60Test", _N60_TEST), True)},
        "Sounding": _SOUNDING | _DETAILS | {"readings": _READINGS, "tests": _READINGS},
        "TestRow": _BOREHOLE | _TEST,
        "ReadingRow": _SOUNDING | _READING,
    }.items()
}


def are_rows(records: list[Any]) -> bool:
    """Whether a list has a row for each test or reading, and not an object for each hole."""
    return all(
        type(each) is dict and "tests" not in each and "readings" not in each for each in records
    ) and any("depth_m" in each or "n_value" in each for each in records)


def count_rows(record: Record) -> int:
    """The least that a checked record adds to a table of slices."""
    return max(1, *(len(record.get(name, ())) for name in _LISTS))


def _is_sounding(record: Any) -> bool:
    if type(record) is not dict:
        return False
    if "sounding_id" in record or "readings" in record:
        return True
    names = (kind.identified_by for kind in SOUNDINGS)
    return any(name in record or _first_test_has(record, name) for name in names)


def _first_test_has(record: Any, name: str) -> bool:
    tests = record.get("tests") if type(record) is dict else None
    return type(tests) is list and bool(tests) and type(tests[0]) is dict and name in tests[0]


def _form_of(record: Any) -> str:
    if _is_sounding(record):
        return "Sounding"
    return "N60Borehole" if _first_test_has(record, "n60") else "Borehole"


def _choice_of(*names: str) -> dict[str, Any]:
    return {"anyOf": [{"$ref": f"#/components/schemas/{name}"} for name in names]}


class InlineHole(fields.Raw):
    """One borehole with its `tests`, or one sounding with its `readings`."""

    def __init__(self, description: str) -> None:
        super().__init__(
            metadata={
                "description": description,
                **_choice_of("Borehole", "N60Borehole", "Sounding"),
            }
        )

    def _deserialize(self, value: Any, attr: str | None, data: Any, **_: Any) -> Any:
        FORMS[_form_of(value)]().load(value)
        return value


class InlineHoles(fields.Raw):
    """A list of boreholes and soundings, or of flat rows, one for each test or reading."""

    def __init__(self, description: str) -> None:
        listed = {
            "type": "array",
            "minItems": 1,
            "items": _choice_of(*_OBJECTS, *_ROWS),
        }
        super().__init__(metadata={"description": description, **listed})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **_: Any) -> Any:
        if not isinstance(value, list) or not value:
            raise ValidationError(Message("field.boreholes"))
        forms, rows = {name: form() for name, form in FORMS.items()}, are_rows(value)
        check_objects(
            value, lambda record: forms[_ROWS[_is_sounding(record)] if rows else _form_of(record)]
        )
        return value
