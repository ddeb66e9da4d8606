"""OpenQuake's hazard curves: a CSV row for each site, with chances of exceeding each level."""

import io
import posixpath
import re

import numpy as np
import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.fieldwork.notes import Notes, to_number
from sandboil.readers.formats.plain_text import head_text, whole_text
from sandboil.readers.formats.shaking.curves import curves_of
from sandboil.readers.options import ReadOptions
from sandboil.readers.parsing import parsing

_HEADER = re.compile(
    r"^(?!#)(?=.*\blon\b)(?=.*\blat\b)(?=.*\b(?:poe|PGA|PGV|SA\([\d.]+\))-\d).*?([,;\t]).*",
    re.IGNORECASE | re.MULTILINE,
)
_LEVEL = re.compile(r"(.+?)-(\d[\d.]*(?:e[-+]?\d+)?)", re.IGNORECASE)
_MEASURE_IN_NAME = re.compile(r"(?<![A-Za-z])(?:PG[AVD]|(?:Avg)?SA|MMI)(?![A-Za-z])")
_NOT_THE_MEAN = re.compile(r"(?<![a-z])(?:quantile|rlz-|std(?![a-z]))[-\d.]*")


def _read(file: File, options: ReadOptions) -> Logs:
    text = whole_text(file, options.encoding)
    if not (header := _HEADER.search(text)):
        raise ReadError(Message("curve.no_pga"))
    notes = Notes(Problems(), file.source)
    comment, name = text[: header.start()], posixpath.basename(file.path)
    years = to_number(_stated(comment, "investigation_time"))
    if not years or years < 0:
        raise ReadError(Message("curve.no_time"))
    with parsing("OpenQuake CSV"):
        body = io.StringIO(text[header.start() :])
        table = pl.read_csv(body, separator=header[1], infer_schema=False)
        table = table.rename(lambda heading: heading.strip().casefold())
        table = table.with_row_index("row", comment.count("\n") + 2)
        table = table.filter(pl.any_horizontal(pl.exclude("row").str.strip_chars() != ""))
        levels = _levels(table.columns, comment, name, notes)
        written = pl.col("lon", "lat", *levels).str.strip_chars().str.replace(",", ".")
        numbers = table.select(written.cast(pl.Float64, strict=False)).to_numpy()
    # A chance of 1 gives an infinite rate, and one of 0 none: both are left off the curve.
    with np.errstate(divide="ignore", invalid="ignore"):
        rates = -np.log1p(-numbers[:, 2:]) / years
    cause = Message("curve.openquake_values", years=years)
    notes.add("info", "shaking_read", cause, value=_stated(comment, "kind") or None)
    if other := _NOT_THE_MEAN.search(f"{comment} {name}"):
        notes.add("warning", "curve_not_mean", Message("curve.not_mean"), value=other[0])
    pga_g = np.array(list(levels.values()))
    return curves_of(pga_g, rates, numbers[:, :2], table["row"].to_list(), notes)


def _stated(comment: str, key: str) -> str:
    found = re.search(rf"""\b{key} *= *['"]*([^'",;\s]+)""", comment, re.IGNORECASE)
    return found[1] if found else ""


def _levels(headings: list[str], comment: str, name: str, notes: Notes) -> dict[str, float]:
    """The headings that are levels of PGA, and each one's level in g."""
    parts = [found for heading in headings if (found := _LEVEL.fullmatch(heading))]
    if levels := {each[0]: float(each[2]) for each in parts if each[1] == "poe"}:
        in_name = _MEASURE_IN_NAME.search(name)
        measure = _stated(comment, "imt") or (in_name[0] if in_name else "")
        if not measure:
            notes.add("warning", "unit_assumed", Message("curve.pga_assumed"))
        elif measure.upper() != "PGA":
            raise ReadError(Message("curve.other_measure", measures=[measure[:40]]))
        return levels
    levels = {each[0]: float(each[2]) for each in parts if each[1] == "pga"}
    if not levels:
        raise ReadError(Message("curve.no_pga"))
    # A hazard map has the same headings as the older curves, but there the number is a chance and
    # the cell an acceleration. It has only a few, all below 1, and newer engines write no other.
    few_chances = len(levels) < 10 and max(levels.values()) < 1
    is_named_curve = "curve" in name.casefold()
    if "hazard_map" in name or (not is_named_curve and (few_chances or "generated_by" in comment)):
        raise ReadError(Message("curve.hazard_map"))
    return levels


FORMAT = Format("openquake_curves", lambda file: bool(_HEADER.search(head_text(file))), _read)
