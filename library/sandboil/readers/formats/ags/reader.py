"""AGS4, the exchange format of British ground investigations."""

import re
from collections import defaultdict
from typing import Any

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.logs import Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.ags import samples, spt
from sandboil.readers.formats.ags.groups import DataRow, read_groups
from sandboil.readers.formats.ags.position import Locator
from sandboil.readers.formats.fieldwork import water
from sandboil.readers.formats.fieldwork.notes import Notes, to_number
from sandboil.readers.options import ReadOptions
from sandboil.readers.text import marked_encoding

_GROUPS = ("LOCA", "ISPT", "GEOL", "WSTG", "WSTD", *samples.GROUPS)
_AGS4 = re.compile(r'^[\ufeff ]*"?GROUP"? *[,;\t] *"?\w{3,4}"?[,;\t" ]*\n+\W*HEADING', re.M | re.I)
_AGS3 = re.compile(r'^\ufeff?"\*\*\??[A-Z]{4}"', re.M)
_DRY = re.compile(
    r"\W*(?:(?:\w*hole |pit )?(?:remained )?dry\W*$|none\b|not encountered"
    r"|no (?:ground ?)?water|(?:ground ?)?water (?:was )?not (?:encountered|observed|struck))",
    re.IGNORECASE,
)
_MIDDLE_M = 0.3  # the seating drive, and half of the drive that is counted
_GAP_M = 0.011

Groups = dict[str, list[DataRow]]  # of one location, by group


def read(file: File, options: ReadOptions) -> Logs:
    """A borehole for every location. Those with no SPT, such as trial pits, keep their row."""
    if not _AGS4.search(_head(file)):
        raise ReadError(Message("ags.version_3"))
    whole = Notes(Problems(), file.source)
    locations = _locations(read_groups(file.content, options.encoding, _GROUPS, whole), whole)
    damaged = set(whole.problems.frame().filter(code="broken_row")["value"]) if whole.flags else ()
    positions = Locator(options.crs)
    tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for number, (name, rows) in enumerate(locations.items()):
        notes = Notes(whole.problems, file.source, name, whole.flags if name in damaged else 0)
        found = {"tests": _tests(rows["ISPT"], notes), "samples": samples.samples(rows, notes)}
        found["layers"] = _layers(rows["GEOL"], notes) if found["tests"] else []
        for table, new in found.items():
            tables[table] += [each | {"borehole": number} for each in new]
        tables["boreholes"].append(_borehole(rows, positions, options, notes))
    if positions.unplaced:
        cause = Message("ags.no_grid")
        whole.add("warning", "no_crs", cause, column="LOCA_GREF", value=positions.unplaced)
    tests = [row for rows in locations.values() for row in rows["ISPT"]]
    if cones := sum(row["ISPT_TYPE"].upper() == "C" for row in tests):
        cause = Message("ags.solid_cone", count=cones)
        whole.add("info", "solid_cone", cause, column="ISPT_TYPE", value="C")
    return Logs(**tables, problems=whole.problems)


def _head(file: File) -> str:
    text = file.head.decode(marked_encoding(file.head) or "latin-1", "replace")
    return text.replace("\r", "\n")


def _claims(file: File) -> bool:
    head = _head(file)
    return bool(_AGS4.search(head) or _AGS3.search(head))


def _locations(groups: Groups, notes: Notes) -> dict[str, Groups]:
    locations: dict[str, Groups] = {}
    for group, rows in groups.items():
        for row in rows:
            name = row["LOCA_ID"]
            if name and group in ("LOCA", "ISPT"):
                locations.setdefault(name, defaultdict(list))
            if name in locations:
                locations[name][group].append(row)
            elif any(map(str.strip, list(row.cells.values())[1:])):
                cause = Message("ags.unknown_location", group=group)
                notes.add("error", "unknown_location", cause, row.line, "LOCA_ID", name or None)
    if not locations:
        raise ReadError(Message("ags.no_locations"))
    return locations


def _borehole(
    rows: Groups, positions: Locator, options: ReadOptions, notes: Notes
) -> dict[str, Any]:
    location = (rows["LOCA"] or rows["ISPT"])[0]
    if len(rows["LOCA"]) != 1:
        cause = Message("ags.location_rows", count=len(rows["LOCA"]))
        notes.add("warning", "location_rows", cause, location.line, "LOCA_ID")
    reason = None
    if not rows["ISPT"]:
        kind = location["LOCA_TYPE"][:20]
        reason = Message("ags.no_tests_of_type", type=kind) if kind else Message("ags.no_tests")
        notes.add("info", "no_tests", reason, location.line)
    readings = _readings(rows, location.number("LOCA_FDEP", notes, "m"), notes)
    return {
        "borehole_id": notes.borehole_id,
        "name": notes.borehole_id,
        "source": notes.file,
        "row": location.line,
        **positions.of(location, notes),
        "water_table_m": water.water_table_m(readings, options.water_reading, notes),
        "reason": reason and reason.json,
        "flags": notes.flags,
    }


def _tests(rows: list[DataRow], notes: Notes) -> list[dict[str, Any]]:
    tests = []
    for row in rows:
        top_m = row.number("ISPT_TOP", notes, "m")
        n_value, flags = spt.n_value(row, notes)
        if top_m is None or top_m < 0:
            cause = Message("ags.no_depth")
            notes.add(
                "error", "missing_value", cause, row.line, "ISPT_TOP", row["ISPT_TOP"] or None
            )
        elif n_value is None:
            cause = Message("ags.no_blows")
            written = row["ISPT_NVAL"] or row["ISPT_REP"] or None
            notes.add("error", "missing_value", cause, row.line, "ISPT_NVAL", written)
        else:
            tests.append(
                {
                    "row": row.line,
                    "depth_m": round(top_m + _MIDDLE_M, 6),
                    "n_value": n_value,
                    "energy_ratio_pct": row.number("ISPT_ERAT", notes) or None,
                    "flags": flags,
                }
            )
    return tests


def _layers(rows: list[DataRow], notes: Notes) -> list[dict[str, Any]]:
    """The strata in order, with a layer of no name in each gap."""
    strata = []
    for row in rows:
        top_m, base_m = (row.number(heading, notes, "m") for heading in ("GEOL_TOP", "GEOL_BASE"))
        if base_m is None or base_m <= (top_m or 0):
            cause = Message("ags.no_base")
            notes.add("warning", "layer_order", cause, row.line, "GEOL_BASE", row["GEOL_BASE"])
        else:
            strata.append((base_m, top_m, row))
    layers: list[dict[str, Any]] = []
    above_m = 0.0
    for base_m, top_m, row in sorted(strata, key=lambda stratum: stratum[0]):
        if top_m is not None and top_m > above_m + _GAP_M:
            cause = Message("survey.layer_gap", top_m=above_m, bottom_m=top_m)
            notes.add("warning", "layer_gap", cause, row.line, "GEOL_TOP", top_m)
            layers.append({"row": row.line, "bottom_m": top_m})
        elif top_m is not None and top_m < above_m - _GAP_M:
            cause = Message("ags.overlap", depth_m=above_m)
            notes.add("warning", "layer_order", cause, row.line, "GEOL_TOP", top_m)
        layers.append({"row": row.line, "bottom_m": base_m, "soil": row["GEOL_DESC"] or None})
        above_m = base_m
    return layers


def _readings(rows: Groups, hole_m: float | None, notes: Notes) -> list[water.Reading]:
    """Each strike, at the level that it rose to while it was watched."""
    risen_m: dict[float | None, float] = {}
    for row in rows["WSTD"]:
        if level_m := row.number("WSTD_POST", notes, "m"):
            strike = to_number(row["WSTG_DPTH"])
            risen_m[strike] = min(level_m, risen_m.get(strike, level_m))
    readings = []
    for row in rows["WSTG"]:
        if _DRY.match(row["WSTG_DPTH"]) or _DRY.match(row["WSTG_REM"]):
            continue
        depth_m = row.number("WSTG_DPTH", notes, "m")
        if depth_m is not None and hole_m and depth_m > hole_m:
            cause = Message("ags.strike_below_hole", depth_m=hole_m)
            notes.add("warning", "water_below_hole", cause, row.line, "WSTG_DPTH", depth_m)
        elif depth_m is not None:
            level_m = risen_m.get(to_number(row["WSTG_DPTH"]), depth_m)
            readings.append((row["WSTG_DTIM"], min(depth_m, level_m) if depth_m else level_m))
    return readings


FORMAT = Format("ags4", _claims, read)
