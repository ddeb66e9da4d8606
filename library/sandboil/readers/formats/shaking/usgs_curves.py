"""Hazard curves as the web services of the US Geological Survey give them, in JSON."""

import json
import re
from typing import Any

import numpy as np

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.fieldwork.notes import Notes
from sandboil.readers.formats.plain_text import head_text, whole_text
from sandboil.readers.formats.shaking.curves import curves_of
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing

_CURVE_KEY = re.compile(r'"(?:hazardCurves|[xy]vals|[xy]values|[xy]s)"\s*:')


def _claims(file: File) -> bool:
    head = head_text(file)
    return head.lstrip().startswith("{") and '"response"' in head and bool(_CURVE_KEY.search(head))


def _read(file: File, options: ReadOptions) -> list[Logs]:
    text = whole_text(file, options.encoding)
    with parsing("USGS JSON"):
        document = json.loads(text)
        response = document["response"]
        entries = response["hazardCurves"] if isinstance(response, dict) else response
        # What the layouts say of a curve stands in its request, in its metadata or beside its data.
        curves = [document.get("request", {}) | each.get("metadata", {}) | each for each in entries]
        measures = [str(_value(curve["imt"]))[:40] for curve in curves]
        if "PGA" not in measures:
            raise ReadError(Message("curve.other_measure", measures=measures[:10]))
        return [
            _curve(curve, Notes(Problems(), file.source))
            for curve, measure in zip(curves, measures, strict=True)
            if measure == "PGA"
        ]


def _value(named: Any) -> Any:
    return named["value"] if isinstance(named, dict) else named


def _first(holder: dict[str, Any], *keys: str) -> Any:
    return next((holder[key] for key in keys if key in holder), None)


def _curve(curve: dict[str, Any], notes: Notes) -> Logs:
    parts = curve["data"] if isinstance(curve["data"], list) else [curve["data"]]
    # The other components are the shares of single kinds of source.
    totals = [part for part in parts if part.get("component", "Total").casefold() == "total"]
    if not totals:
        raise ReadError(Message("curve.no_total"))
    curve = curve | curve.get("site", {}) | totals[0] | totals[0].get("values", {})
    pga_g = np.array(_first(curve, "xs", "xvals", "xvalues"), np.float64)
    rates = np.array(_first(curve, "ys", "yvals", "yvalues"), np.float64).reshape(1, len(pga_g))
    site = [_first(curve, "longitude", "lon"), _first(curve, "latitude", "lat")]
    ground = _value(_first(curve, "vs30", "siteClass"))
    notes.add("info", "shaking_read", Message("curve.usgs_values"), value=ground)
    if site == [None, None]:
        notes.add("warning", "no_position", Message("curve.serves_all"))
        return curves_of(pga_g, rates, None, [None], notes)
    return curves_of(pga_g, rates, np.array([site], np.float64), [None], notes)


FORMAT = Format("usgs_curves", _claims, _read)
