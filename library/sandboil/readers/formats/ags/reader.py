"""AGS3 and AGS4, the exchange formats of British ground investigations."""

import math
from collections import defaultdict
from dataclasses import replace
from typing import Any

from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.core.messages import Message
from sandboil.ground.logs import LINKED, Logs
from sandboil.ground.problems import Problems
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.formats.ags import locations, samples, soundings, spt, strata, water
from sandboil.readers.formats.ags.groups import AgsFile, DataRow, Groups
from sandboil.readers.formats.ags.position import Locator
from sandboil.readers.formats.ags.syntax import version_of
from sandboil.readers.formats.fieldwork.hole import LoggedHole
from sandboil.readers.formats.fieldwork.notes import Notes
from sandboil.readers.options import ReadOptions

_BOOKKEEPING = ("TRAN", "TYPE", "UNIT", "DICT", "FILE", "CODE")
_LEAST_DIP_DEGREES = 15  # less is an empty field, or is measured from the vertical


def read(file: File, options: ReadOptions) -> Logs:
    """A hole for every location. Those with no tests, such as trial pits, keep their row."""
    whole = Notes(Problems(), file.source)
    ags = AgsFile.read(file, options.encoding, locations.GROUPS, whole)
    by_location = locations.by_location(ags.groups, whole)
    if not by_location:
        raise ReadError(Message("ags.no_locations"))
    joins = locations.joins_of(file, options.encoding)
    for name, rows in by_location.items():
        joins.add_to(name, rows)
    site = _Investigation(ags.groups, options, water.has_stock_remark(by_location.values()))
    tables: dict[str, list[dict[str, Any]]] = defaultdict(list)
    for name, rows in by_location.items():
        damaged = name in ags.damaged or name in joins.damaged
        notes = Notes(whole.problems, file.source, name, Flag.INPUT_PROBLEM.bit * damaged)
        if name in joins.given:
            _report_join(*joins.given[name], notes)
            continue
        for hole in site.holes(rows, notes):
            for table in LINKED:
                link = {"borehole": len(tables["boreholes"])}
                tables[table] += [row | link for row in getattr(hole, table)]
            tables["boreholes"].append(hole.heading)
    if unplaced := site.locator.unplaced:
        whole.add("warning", "no_crs", Message("ags.no_grid"), column="LOCA_GREF", value=unplaced)
    if cones := sum(row["ISPT_TYPE"].upper() == "C" for row in ags.groups["ISPT"]):
        cause = Message("ags.solid_cone", count=cones)
        whole.add("info", "solid_cone", cause, column="ISPT_TYPE", value="C")
    if ags.groups["SCPT"] and not ags.groups["ISPT"]:  # a cone tells the soil by itself
        ags.unread.update(name for name in ("GEOL", *samples.GROUPS) if ags.groups[name])
    if unread := [name[:10] for name in ags.unread if name not in _BOOKKEEPING]:
        whole.add("info", "unused_group", Message("ags.unused_groups", groups=unread[:100]))
    return Logs(
        tables["boreholes"],
        tables["tests"],
        tables["strata"],
        tables["samples"],
        problems=whole.problems,
    )


def _report_join(owner: str, sure: bool, notes: Notes) -> None:
    cause = Message("ags.joined" if sure else "ags.joined_by_name", file=owner)
    notes.add("info" if sure else "warning", "laboratory_match", cause, column="LOCA_ID")


class _Investigation:
    """What the locations of one file share."""

    def __init__(self, groups: Groups, options: ReadOptions, stock_remark: bool) -> None:
        self._stock_remark = stock_remark
        self.locator = Locator(options.crs)
        self._water_reading = options.water_reading
        self._name = next((row["PROJ_NAME"] for row in groups["PROJ"]), "")
        self._has_tests = locations.has_tests(groups)
        self._has_logs = self._has_tests or bool(groups["GEOL"])
        self._legends = strata.legends(groups["ABBR"])

    def holes(self, rows: Groups, notes: Notes) -> list[LoggedHole]:
        """A location's borehole, its sounding, or one of each."""
        heading = self._heading(rows, notes)
        measured = samples.samples(rows, notes)
        tests = spt.read_tests(rows["ISPT"], notes)
        layers = strata.layers(rows, self._legends, notes) if tests else []
        borehole = LoggedHole(heading, tests, layers, measured)
        borehole.check_strata(notes)
        holes = [borehole] if rows["ISPT"] or not rows["SCPT"] else []
        if rows["SCPT"]:
            cone, readings = soundings.read_sounding(rows, notes)
            cone["borehole_id"] = f"{notes.borehole_id}{' (CPT)' if holes else ''}"
            holes.append(LoggedHole(heading | cone, readings))
        elif not rows["ISPT"]:
            heading["reason"] = self._no_tests(rows, heading["row"], notes).json
        tilt_degrees = _tilt_degrees(rows, notes)
        for hole in holes:
            own = replace(notes, borehole_id=hole.heading["borehole_id"])
            if hole.tests:
                hole.make_vertical(tilt_degrees, "HORN_INCL" if rows["HORN"] else "HOLE_INCL", own)
            hole.heading |= {"flags": own.flags, "hole_flags": own.hole_flags}
        return holes

    def _heading(self, rows: Groups, notes: Notes) -> dict[str, Any]:
        location = next(
            row for each in (rows["LOCA"], *rows.values()) for row in each if row.file == notes.file
        )
        count = sum(row.file == notes.file for row in rows["LOCA"])
        if count > 1 or (self._has_logs and not rows["LOCA"]):
            cause = Message("ags.location_rows", count=count)
            notes.add("warning", "location_rows", cause, location.line, "LOCA_ID")

        def giving(*headings: str) -> DataRow:
            """Its own row, unless only another file's has these."""
            return next((row for row in rows["LOCA"] if any(row[x] for x in headings)), location)

        hole_m = giving("LOCA_FDEP").number("LOCA_FDEP", notes, "m")
        record = water.water_record(rows, hole_m, notes, self._stock_remark)
        return {
            "borehole_id": notes.borehole_id,
            "name": notes.borehole_id,
            "source": notes.file,
            "row": location.line,
            "survey_name": self._name or None,
            "elevation_m": giving("LOCA_GL").number("LOCA_GL", notes, "m"),
            "drilled_on": (location.date("LOCA_STAR") or location.date("LOCA_ENDD"))[:10] or None,
            **self.locator.of(giving("LOCA_LON", "LOCA_NATE"), notes),
            "water_table_m": record.table_m(self._water_reading, notes),
        }

    def _no_tests(self, rows: Groups, line: int, notes: Notes) -> Message:
        # Results of a logged pit among boreholes are its own. Any others may be a borehole's.
        has_results = any(rows[group] for group in locations.RESULTS)
        if has_results and not (self._has_tests and rows["GEOL"]):
            notes.add(
                "warning", "laboratory_not_joined", Message("ags.not_joined"), line, "LOCA_ID"
            )
        kind = "".join(row["LOCA_TYPE"] for row in rows["LOCA"][:1])[:20]
        reason = Message("ags.no_tests_of_type", type=kind) if kind else Message("ags.no_tests")
        notes.add("info", "no_tests", reason, line)
        return reason


def _tilt_degrees(rows: Groups, notes: Notes) -> float:
    """How far the hole leans from the vertical, as a mean over the length of its sections."""
    along_m = down_m = 0.0
    for row in rows["HORN"] or [row for row in rows["LOCA"] if row["LOCA_INCL"]][:1]:
        heading = "HORN_INCL" if rows["HORN"] else "LOCA_INCL"
        dip = abs(row.number(heading, notes) or 90)
        if not _LEAST_DIP_DEGREES <= dip <= 180 - _LEAST_DIP_DEGREES:
            row.report(notes, "warning", "inclined_hole", Message("ags.flat_hole"), heading)
            dip = 90
        top_m, base_m = (row.number(name, notes, "m") or 0 for name in ("HORN_TOP", "HORN_BASE"))
        length_m = min(max(base_m - top_m, 0.01), 1000)
        along_m += length_m
        down_m += length_m * math.sin(math.radians(dip))
    return math.degrees(math.acos(down_m / along_m)) if along_m else 0


FORMATS = (
    Format("ags4", lambda file: version_of(file) == 4, read),
    Format("ags3", lambda file: version_of(file) == 3, read),
)
