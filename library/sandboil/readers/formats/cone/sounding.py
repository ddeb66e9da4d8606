"""What the formats share once a sounding's header and columns are found."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats, Ints
from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.insitu.cpt.declaration import CPT
from sandboil.ground.logs import Logs
from sandboil.readers import crs
from sandboil.readers.formats.fieldwork.hole import shifted_position
from sandboil.readers.formats.fieldwork.notes import Notes
from sandboil.readers.formats.fieldwork.water import WaterRecord

# At its first reading a cone has hardly leaned, so its depth is the length that was pushed,
# counted from the ground or from the bottom of a predrilled hole.
_AGREEMENT_M = 0.25
_FILLER = re.compile(r"9+(?:\.9+)?|32768")


def logs_of(hole: dict[str, Any], rows: Ints, columns: Mapping[str, Floats], notes: Notes) -> Logs:
    """One sounding. Its readings stay raw: slicing sorts them, and counts those it drops."""
    found = {name: values for name, values in columns.items() if np.nan_to_num(values).any()}
    if "qc_mpa" not in found and "qt_mpa" in found:
        # With an area ratio of 1, the correction for pore pressure is not made a second time.
        found["qc_mpa"], hole = found["qt_mpa"], hole | {"area_ratio": 1.0}
        notes.add("info", "reading_derived", Message("cone.from_qt"), column="qc_mpa")
    if "fs_kpa" not in found and found.keys() >= {"qc_mpa", "friction_ratio_pct"}:
        found["fs_kpa"] = 10 * found["friction_ratio_pct"] * found["qc_mpa"]
        notes.add("info", "reading_derived", Message("cone.from_ratio"), column="fs_kpa")
    readings: dict[str, Any] = {
        "borehole": np.zeros(len(rows), np.int64),
        "row": rows,
        "depth_m": _depth_m(found, hole.get("predrill_m") or 0, notes),
        **{name: found[name] for name in ("qc_mpa", "fs_kpa", "u2_kpa") if name in found},
    }
    hole = hole | {"borehole_id": notes.borehole_id, "source": notes.file, "test_type": CPT.name}
    hole |= {"flags": notes.flags, "hole_flags": notes.hole_flags}
    return Logs([hole], pl.DataFrame(readings, nan_to_null=True), problems=notes.problems)


def position(
    east: float | None, north: float | None, grid: str | None, notes: Notes
) -> dict[str, float]:
    """`lon` and `lat` in WGS 84, or nothing. Two zeros are an empty field."""
    if east is None or north is None or not (east or north):
        return {}
    code = grid and crs.epsg_code(grid)
    if not code or (crs.is_geographic(code) and max(abs(east), abs(north)) > 180):
        cause = Message("crs.not_used", why=Message("crs.not_named"))
        notes.add("warning", "no_crs", cause, column="lon", value=f"{east} {north}")
        return {}
    return shifted_position(east, north, code, notes)


def measured(value: float | None, least_filler: float = 99.9) -> float | None:
    """A header's number, unless it is one that stands for an empty field, such as -9999."""
    size = abs(value or 0)
    return None if size >= least_filler and _FILLER.fullmatch(f"{size:.10g}") else value


def water_table_m(depth_m: float | None, notes: Notes) -> float | None:
    """The water table from the one depth that a header gives."""
    return WaterRecord([] if depth_m is None else [("", depth_m)]).table_m("first", notes)


def under_water(notes: Notes) -> float:
    """The water table of ground that open water stands on."""
    notes.flag(Flag.WATER_AT_SURFACE)
    return 0.0


def _depth_m(found: Mapping[str, Floats], predrill_m: float, notes: Notes) -> Floats:
    """The depth corrected for the cone's leaning if there is one, else the length pushed."""
    given = [_downwards(found[name]) for name in ("depth_m", "length_m") if name in found]
    if not given:
        raise ReadError(Message("cone.no_depths"))
    depth_m, length_m = given[0], given[-1]
    both = np.flatnonzero(np.isfinite(depth_m + length_m))
    both = both[np.argsort(length_m[both], kind="stable")]
    offset_m = (depth_m - length_m)[both]
    if not len(both) or min(abs(offset_m[0]), abs(offset_m[0] - predrill_m)) > _AGREEMENT_M:
        notes.add("warning", "depth_against_length", Message("cone.not_depths"), column="depth_m")
        return length_m
    filled_m = length_m + np.interp(length_m, length_m[both], offset_m)
    return np.where(np.isnan(depth_m), filled_m, depth_m)


def _downwards(values_m: Floats) -> Floats:
    """Some contractors count downwards as negative."""
    return 0 - values_m if (values_m < 0).sum() > (values_m > 0).sum() else values_m
