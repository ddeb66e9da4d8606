"""What is assumed for a soil when nothing was measured."""

import csv
import io
import math
import unicodedata
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

import numpy as np

from sandboil.core.arrays import Floats
from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.ground.columns import D50, FINES, UNIT_WEIGHT
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.names import called_non_plastic, classify

_VALUES = (UNIT_WEIGHT, FINES, D50)
_CLASSES = {soil.label: soil for soil in Soil}

# Medians of 1,624 Fukui laboratory samples with D50 below 2 mm.
_FINES_PCT = np.array([4, 7.6, 14, 24, 35, 49, 71, 95])
_D50_MM = np.array([0.52, 0.47, 0.35, 0.30, 0.19, 0.077, 0.032, 0.008])


def d50_from_fines(fines_pct: Floats) -> Floats:
    """Typical D50 in mm, interpolated in log D50 and held at the ends."""
    d50_mm: Floats = np.exp(np.interp(fines_pct, _FINES_PCT, np.log(_D50_MM)))
    return d50_mm


def fines_from_d50(d50_mm: Floats) -> Floats:
    """Typical fines content in %, the inverse of `d50_from_fines`."""
    fines_pct: Floats = np.interp(-np.log(d50_mm), -np.log(_D50_MM), _FINES_PCT)
    return fines_pct


@dataclass(frozen=True)
class SoilDefaults:
    """The class of one logged name, and the values assumed for it."""

    soil: Soil
    fill: bool
    non_plastic: bool
    values: dict[str, float]


@cache
def packaged_table() -> str:
    """The packaged soil table, as CSV text."""
    return files(__package__).joinpath("defaults.csv").read_text("utf-8")


class SoilTable:
    """The packaged defaults, overlaid with a user's rows.

    A row's `soil` is a class, whose values it replaces, or a logged name, which may be given a
    `class` and values of its own. An empty cell keeps the default.
    """

    def __init__(self, text: str | None = None) -> None:
        self._values: dict[str, dict[str, float]] = {}
        self._classes: dict[str, Soil] = {}
        self._overlay(packaged_table())
        if text is not None:
            self._overlay(text)

    def look_up(self, name: str | None) -> SoilDefaults:
        """The defaults for a logged name."""
        key = _key(name or "")
        soil, fill = classify(name or "")
        soil = self._classes.get(key, soil)
        values = dict.fromkeys((each.name for each in _VALUES), math.nan)
        values |= self._values[soil.label] | self._values.get(key, {})
        # In a clay, the word is about its lenses or partings.
        non_plastic = soil not in (Soil.CLAY, Soil.ORGANIC) and called_non_plastic(name or "")
        return SoilDefaults(soil, fill or soil is Soil.FILL, non_plastic, values)

    def _overlay(self, text: str) -> None:
        text = text.removeprefix("\ufeff").strip()
        separator = max(",;\t", key=text.partition("\n")[0].count)
        try:
            header, *rows = list(csv.reader(io.StringIO(text, None), delimiter=separator)) or [[]]
        except csv.Error as error:
            raise InputError({"soil_table": Message("soil_table.not_csv", cause=error)}) from error
        header = [_key(cell) for cell in header]
        allowed = ["soil", "class", *(each.name for each in _VALUES)]
        if "soil" not in header or not set(header) <= {*allowed, ""}:
            cause = Message("soil_table.columns", allowed=allowed, found=str(header)[:200])
            raise InputError({"soil_table": cause})
        for number, cells in enumerate(rows, start=2):
            try:
                if any(cells[len(header) :]):
                    raise ValueError(Message("soil_table.long_row"))
                if any(cells):
                    self._add(dict(zip(header, cells, strict=False)), separator != ",")
            except ValueError as error:
                cause = Message("soil_table.row", row=number, cause=error)
                raise InputError({"soil_table": cause}) from error

    def _add(self, row: dict[str, str], decimal_comma: bool) -> None:
        key = _key(row.get("soil", ""))
        if not key:
            raise ValueError(Message("soil_table.no_soil"))
        if label := _key(row.get("class", "")):
            if label not in _CLASSES:
                raise ValueError(Message("soil_table.unknown_class", classes=list(_CLASSES)))
            self._classes[key] = _CLASSES[label]
        values = self._values.setdefault(key, {})
        for parameter in _VALUES:
            if cell := _key(row.get(parameter.name, "")):
                try:
                    number = float(cell.replace(",", ".") if decimal_comma else cell)
                    values[parameter.name] = float(parameter.check(number))
                except ValueError:
                    said = {"column": parameter.name, "rule": parameter.rule, "cell": repr(cell)}
                    raise ValueError(Message("soil_table.value", **said)) from None


def _key(name: str) -> str:
    return "_".join(unicodedata.normalize("NFKC", name).lower().split())
