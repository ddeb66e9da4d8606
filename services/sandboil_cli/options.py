"""Command-line options, made from the library's declarations."""

import csv
import json
import re
import unicodedata
from collections.abc import Callable, Iterable
from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import Any

import click

from sandboil.analysis.fragility import monte_carlo
from sandboil.core.inputs import Signature
from sandboil.core.messages import Message
from sandboil.core.parameters import Parameter
from sandboil.core.units import GRAVITY_M_S2
from sandboil.engine.process import Process
from sandboil.ground.columns import PGA
from sandboil.readers.options import ReadOptions
from sandboil.readers.text import decode
from sandboil_cli.helping import HelpedOption
from sandboil_cli.language import asked_language, word

READER_OPTIONS = [option.name for option in fields(ReadOptions)]
REPORT_HEADING = ("title", "date", "dataset_name")
_SHORT = {
    "pga_g": "--pga",
    "water_table_m": "--water-table",
    "water_table_rise_m": "--water-table-rise",
    "slope_pct": "--slope",
}
_PER_G = {"g": 1, "gal": 100 * GRAVITY_M_S2, "cm/s2": 100 * GRAVITY_M_S2, "m/s2": GRAVITY_M_S2}
_WITH_UNIT = re.compile(rf" *(\d+\.?\d*|\.\d+) *({'|'.join(_PER_G)}) *")
_BOOLEANS = {"true": True, "false": False}
# The inputs that have a heading in the help, in the order of a user's mind.
_HEADINGS = {
    "shaking": (
        *("method", "pga_g", "magnitude", "motion", "region", "shake_map", "shake_map_radius_m"),
        *("pga_scale", "hazard_curve", "hazard_curve_radius_m"),
    ),
    "ground": (
        *("water_table_m", "water_table_rise_m", "unknown_plasticity", "ground_type"),
        *("energy_ratio_pct", "slope_pct", "free_face_height_m", "free_face_distance_m"),
    ),
    "map": (
        *("interpolation", "mesh_m", "grid_m", "max_distance_m", "quantity", "districts"),
        *("landforms", "outlines"),
    ),
    "draws": tuple(each.name for each in (monte_carlo.DRAWS, *monte_carlo.SETTINGS)),
}
_HEADING_OF = {name: heading for heading, names in _HEADINGS.items() for name in names}


class _ExistingPath(click.Path):
    def convert(self, value: Any, param: click.Parameter | None, ctx: click.Context | None) -> Any:
        if not Path(value).exists():
            self.fail(Message("cli.no_such_path", path=str(value)), param, ctx)
        return super().convert(value, param, ctx)


EXISTING = _ExistingPath(exists=True, path_type=Path)
_TEXT_FILE = _ExistingPath(exists=True, dir_okay=False, path_type=Path)


def flag_of(name: str) -> str:
    """The option for an input."""
    return _SHORT.get(name) or f"--{name.replace('_', '-')}"


def process_help(process: Process, usage: str) -> Message:
    """What a process is for, and how its command is used."""
    title = word("process", process.id, process.title)
    about = word("about", process.id, process.description)
    return Message("help.process", title=title, about=about, usage=usage)


def _converting(convert: Callable[[Any], Any]) -> Callable[..., Any]:
    def callback(context: click.Context, option: click.Parameter, value: Any) -> Any:
        try:
            return None if value in (None, ()) else convert(value)
        except (ValueError, TypeError) as error:
            raise click.BadParameter(Message.of(error)) from None

    return callback


def _value(parameter: Parameter, text: str) -> Any:
    """A word as the input's type, if it is one. The library says what is wrong with the rest."""
    if parameter.kind is bool:
        return _BOOLEANS.get(text.lower(), text)
    try:
        return text if parameter.kind is str else float(text)
    except ValueError:
        return text


def _accelerations(texts: list[str]) -> list[Any]:
    """In g, from `0.2`, `200gal` or `2m/s2`. In `2,3m/s2` the 2 must not pass for 2 g."""
    found = [_WITH_UNIT.fullmatch(unicodedata.normalize("NFKC", text).lower()) for text in texts]
    if not any(found):
        return [_value(PGA, text) for text in texts]
    if not all(found):
        raise ValueError(Message("page.mixed_units"))
    return [float(each[1]) / _PER_G[each[2]] for each in filter(None, found)]


def _values(parameter: Parameter, texts: tuple[str, ...]) -> Any:
    def read(words: list[str]) -> list[Any]:
        if parameter.name == PGA.name:
            return _accelerations(words)
        return [_value(parameter, each) for each in words]

    if len(texts) == 1 and texts[0].count(":") == 2:
        *ends, count = texts[0].split(":")
        start, stop = read(ends)
        return {"start": start, "stop": stop, "count": _value(parameter, count)}
    values = read([each.strip() for text in texts for each in text.split(",")])
    return values[0] if len(values) == 1 else values


def _input_help(parameter: Parameter) -> Message:
    unit = parameter.unit and Message("help.unit", unit=parameter.unit)
    title = word("name", parameter.name, parameter.title)
    default = str(parameter.default).lower()
    return Message.sentences(
        Message("help.input", title=title, unit=unit),
        parameter.rule if parameter.choices else "",
        Message("help.accelerations") if parameter.name == PGA.name else "",
        "" if parameter.default is None else Message("help.default", value=default),
    )


def _input_option(parameter: Parameter, swept: bool, heading: str) -> click.Option:
    flags = dict.fromkeys([flag_of(parameter.name), f"--{parameter.name.replace('_', '-')}"])
    return HelpedOption(
        [*flags, parameter.name],
        heading,
        partial(_input_help, parameter),
        metavar="VALUES" if swept else "VALUE",
        multiple=True,
        callback=_converting(lambda texts: _values(parameter, texts)),
    )


def _file_option(name: str, title: str, code: str, **settings: Any) -> click.Option:
    def text() -> Message:
        return Message(code, title=word("name", name, title))

    return HelpedOption([flag_of(name)], _HEADING_OF.get(name, "inputs"), text, **settings)


def _text_of(path: Path) -> str:
    return decode(path.read_bytes())[0]


def _table_rows(path: Path) -> list[dict[str, float]]:
    rows = csv.DictReader(_text_of(path).strip().splitlines(), skipinitialspace=True)
    return [{name: float(cell) for name, cell in row.items()} for row in rows]


def input_options(signature: Signature) -> list[click.Parameter]:
    """An option for each input but the boreholes. A calculator's all stand under one heading."""
    headings = _HEADING_OF if signature.datasets else {}
    options = [
        _input_option(each, each in signature.swept, headings.get(each.name, "inputs"))
        for each in signature.swept + signature.single
    ]
    for name, source in signature.datasets.items():
        if name != "dataset":
            options.append(_file_option(name, source.title, "help.dataset", type=EXISTING))
    for name, job in signature.jobs.items():
        options.append(_file_option(name, job.title, "help.job", metavar="ID"))
    for table in signature.tables:
        read = {"type": _TEXT_FILE, "callback": _converting(_table_rows)}
        options.append(_file_option(table.name, table.title, "help.input_table", **read))
    places = {name: place for place, name in enumerate(headings)}
    return sorted(options, key=lambda option: places.get(str(option.name), len(places)))


def _mapping(texts: Iterable[str]) -> dict[str, str]:
    """`HEADER=name` pairs, or JSON objects."""
    mapping: dict[str, str] = {}
    for text in texts:
        header, equals, name = text.rpartition("=")
        if not (equals or text.lstrip().startswith("{")):
            raise ValueError(Message("cli.bad_mapping"))
        mapping |= json.loads(text) if text.lstrip().startswith("{") else {header: name}
    return mapping


def reader_options() -> list[click.Parameter]:
    """An option for each of the readers' choices."""
    options: list[click.Parameter] = []
    for option in fields(ReadOptions):
        about = option.metadata
        how: dict[str, Any] = {
            "type": click.Choice(about["choices"]) if about["choices"] else about["kind"]
        }
        if option.name == "soil_table":
            how = {"type": _TEXT_FILE, "callback": _converting(_text_of)}
        elif about["kind"] is dict:
            how = {"multiple": True, "metavar": "HEADER=NAME", "callback": _converting(_mapping)}
        flags = dict.fromkeys(
            flag_of(name) for name in (option.name.removesuffix("_m"), option.name)
        )
        text = partial(_reader_help, option.name, about["description"])
        options.append(HelpedOption([*flags, option.name], "reading", text, **how))
    return options


def _reader_help(name: str, english: str) -> Message:
    title, hint = word("name", name, ""), word("reader_hint", name, english)
    return Message.sentences(title and Message("help.input", title=title, unit=""), hint)


def server_options(default: str | None = None) -> list[click.Parameter]:
    """Where the work is done."""
    return [
        HelpedOption(
            ["--server"],
            "server",
            Message("help.address", default=default) if default else Message("help.server"),
            metavar="URL",
            default=default,
            envvar="SANDBOIL_SERVER" if default else None,
        ),
        HelpedOption(["--api-key"], "server", Message("help.api_key")),
    ]


def output_option(*flags: str, **settings: Any) -> click.Parameter:
    """An option about what is written. Its help is `help.<its name>`."""
    name = flags[-1].removeprefix("--").replace("-", "_")
    return HelpedOption(flags, "output", Message(f"help.{name}"), **settings)


def target_option() -> click.Parameter:
    """Where the main table goes."""
    return output_option("-o", "--output", multiple=True, metavar="FILE")


def download_options() -> list[click.Parameter]:
    """Which rows are written, and how."""

    def numbers(kind: type) -> Callable[..., Any]:
        def convert(text: str) -> list[Any]:
            try:
                return [kind(each) for each in text.split(",")]
            except ValueError:
                raise ValueError(Message("cli.bad_numbers", text=text)) from None

        return _converting(convert)

    return [
        output_option("--output-crs", metavar="EPSG:n"),
        output_option("--scenario", metavar="N,N", callback=numbers(int)),
        output_option("--borehole-id", metavar="ID", multiple=True, callback=_converting(list)),
        output_option("--bbox", metavar="W,S,E,N", callback=numbers(float)),
        *(output_option(flag_of(name), metavar="TEXT") for name in REPORT_HEADING),
    ]


def taken(given: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Remove these options from the given ones, and return those that have a value."""
    values = {name: given.pop(name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def taken_filters(given: dict[str, Any]) -> dict[str, Any]:
    """The values of `download_options`, under the names that a download has."""
    given["language"] = asked_language()
    filters = taken(
        given, ["output_crs", "scenario", "borehole_id", "bbox", "language", *REPORT_HEADING]
    )
    return {name.removeprefix("output_"): value for name, value in filters.items()}
