"""Command-line options, made from the library's declarations."""

import csv
import json
from collections.abc import Callable, Iterable
from dataclasses import fields
from pathlib import Path
from typing import Any

import click

from sandboil.core.inputs import Signature
from sandboil.core.messages import LANGUAGES
from sandboil.core.parameters import Parameter
from sandboil.readers.options import ReadOptions
from sandboil.readers.text import decode

EXISTING = click.Path(exists=True, path_type=Path)
READER_OPTIONS = [option.name for option in fields(ReadOptions)]
_SHORT = {
    "pga_g": "--pga",
    "water_table_m": "--water-table",
    "water_table_rise_m": "--water-table-rise",
    "slope_pct": "--slope",
}
_BOOLEANS = {"true": True, "false": False}
_TEXT_FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def flag_of(name: str) -> str:
    """The option for an input."""
    return _SHORT.get(name) or f"--{name.replace('_', '-')}"


def _converting(convert: Callable[[Any], Any]) -> Callable[..., Any]:
    def callback(context: click.Context, option: click.Parameter, value: Any) -> Any:
        try:
            return None if value in (None, ()) else convert(value)
        except (ValueError, TypeError) as error:
            raise click.BadParameter(str(error)) from None

    return callback


def _value(parameter: Parameter, word: str) -> Any:
    """A word as the input's type, if it is one. The library says what is wrong with the rest."""
    if parameter.kind is bool:
        return _BOOLEANS.get(word.lower(), word)
    try:
        return word if parameter.kind is str else float(word)
    except ValueError:
        return word


def _values(parameter: Parameter, texts: tuple[str, ...]) -> Any:
    if len(texts) == 1 and texts[0].count(":") == 2:
        ends = (_value(parameter, word) for word in texts[0].split(":"))
        return dict(zip(("start", "stop", "count"), ends, strict=True))
    values = [_value(parameter, word.strip()) for text in texts for word in text.split(",")]
    return values[0] if len(values) == 1 else values


def _input_option(parameter: Parameter, swept: bool) -> click.Option:
    unit = f" ({parameter.unit})" if parameter.unit else ""
    choices = f" {parameter.rule.replace('Must be one', 'One')}" if parameter.choices else ""
    default = "" if parameter.default is None else f" [default: {str(parameter.default).lower()}]"
    flags = dict.fromkeys([flag_of(parameter.name), f"--{parameter.name.replace('_', '-')}"])
    return click.Option(
        [*flags, parameter.name],
        metavar="VALUES" if swept else "VALUE",
        multiple=True,
        help=f"{parameter.title}{unit}.{choices}{default}",
        callback=_converting(lambda texts: _values(parameter, texts)),
    )


def _text_of(path: Path) -> str:
    return decode(path.read_bytes())[0]


def _table_rows(path: Path) -> list[dict[str, float]]:
    rows = csv.DictReader(_text_of(path).strip().splitlines(), skipinitialspace=True)
    return [{name: float(cell) for name, cell in row.items()} for row in rows]


def input_options(signature: Signature) -> list[click.Parameter]:
    """An option for each input but the boreholes."""
    options: list[click.Parameter] = [
        # The accelerations come last in a sweep, but first in a user's mind.
        _input_option(each, each in signature.swept)
        for each in sorted(signature.swept + signature.single, key=_prominence)
    ]
    for name, description in signature.datasets.items():
        if name != "dataset":
            options.append(click.Option([flag_of(name)], type=EXISTING, help=f"{description}."))
    for table in signature.tables:
        options.append(
            click.Option(
                [flag_of(table.name)],
                type=_TEXT_FILE,
                help=f"A CSV file. {table.title}.",
                callback=_converting(_table_rows),
            )
        )
    return options


def _prominence(parameter: Parameter) -> int:
    first = ["method", "pga_g", "magnitude", "water_table_m", "water_table_rise_m", "slope_pct"]
    return first.index(parameter.name) if parameter.name in first else len(first)


def _mapping(texts: Iterable[str]) -> dict[str, str]:
    """`HEADER=name` pairs, or JSON objects."""
    mapping: dict[str, str] = {}
    for text in texts:
        header, equals, name = text.rpartition("=")
        if not (equals or text.lstrip().startswith("{")):
            raise ValueError('Write HEADER=name, or JSON as {"Tiefe": "depth_m"}.')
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
        options.append(click.Option([*flags, option.name], help=about["description"], **how))
    return options


def server_options(default: str | None = None) -> list[click.Parameter]:
    """Where the work is done."""
    about = "The server's address." if default else "Work on this server, not in this process."
    return [
        click.Option(
            ["--server"],
            metavar="URL",
            default=default,
            envvar="SANDBOIL_SERVER" if default else None,
            show_default=True,
            help=about,
        ),
        click.Option(["--api-key"], help="Its API key. Better: set SANDBOIL_API_KEY."),
    ]


def output_option() -> click.Parameter:
    """Where the main table goes."""
    return click.Option(
        ["-o", "--output"],
        multiple=True,
        metavar="FILE",
        help="Write the table here, in the format of the extension; - prints CSV. Repeatable.",
    )


def download_options() -> list[click.Parameter]:
    """Which rows are written, and how."""

    def numbers(kind: type) -> Callable[..., Any]:
        return _converting(lambda text: [kind(word) for word in text.split(",")])

    return [
        click.Option(["--output-crs"], metavar="EPSG:n", help="The CRS of the written geometry."),
        click.Option(["--scenario"], metavar="N,N", callback=numbers(int), help="Only these."),
        click.Option(
            ["--borehole-id"], multiple=True, callback=_converting(list), help="Only this."
        ),
        click.Option(["--bbox"], metavar="W,S,E,N", callback=numbers(float), help="Only within."),
        click.Option(["--language"], type=click.Choice(LANGUAGES), help="Of an HTML report."),
    ]


def taken(given: dict[str, Any], names: Iterable[str]) -> dict[str, Any]:
    """Remove these options from the given ones, and return those that have a value."""
    values = {name: given.pop(name, None) for name in names}
    return {name: value for name, value in values.items() if value is not None}


def taken_filters(given: dict[str, Any]) -> dict[str, Any]:
    """The values of `download_options`, under the names that a download has."""
    filters = taken(given, ["output_crs", "scenario", "borehole_id", "bbox", "language"])
    return {name.removeprefix("output_"): value for name, value in filters.items()}
