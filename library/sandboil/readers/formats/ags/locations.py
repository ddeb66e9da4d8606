"""The rows of each location, from its own file and from the files that came with it.

Laboratories and monitoring visits send AGS files of their own. Files are read in independent
parts, so a borehole asks here for such rows, their file asks what became of them, and both get
their answer from the same matching.
"""

import math
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from weakref import WeakKeyDictionary

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems
from sandboil.readers.archives import is_clutter, unpacking
from sandboil.readers.files import Entry, File, Folder
from sandboil.readers.formats.ags import samples, soundings, water
from sandboil.readers.formats.ags.groups import AgsFile, Groups
from sandboil.readers.formats.ags.position import written_degrees
from sandboil.readers.formats.ags.syntax import version_of
from sandboil.readers.formats.fieldwork.notes import Notes, to_number

JOINED = (*samples.GROUPS, *water.GROUPS)
_OF_LOCATIONS = ("LOCA", "ISPT", *soundings.GROUPS, "GEOL", "HORN", *water.REMARK_GROUPS, *JOINED)
GROUPS = ("PROJ", "ABBR", *_OF_LOCATIONS)
# Saves parsing most files that hold field records, to find that they are no laboratory's.
_HAS_STRATA = re.compile(rb'"GROUP","GEOL"\s+(?:"[HUT].*\n)+"DATA|"\*\*GEOL"\s+(?:"[*<].*\n)+"\w')
_MOST_BYTES = 64 * 2**20  # every part of an import may have to search them all
_SAME_PLACE = (25.0, 0.0003)  # in metres on a grid, and in degrees


def by_location(groups: Groups, notes: Notes) -> dict[str, Groups]:
    """One file's rows by `LOCA_ID`. A file with no field records needs no rows in LOCA."""
    naming = ("LOCA", "ISPT", "SCPT", *(() if has_field_records(groups) else JOINED))
    locations: dict[str, Groups] = {}
    for group in _OF_LOCATIONS:
        for row in groups[group]:
            name = row["LOCA_ID"]
            if name and group in naming:
                locations.setdefault(name, defaultdict(list))
            if name in locations:
                locations[name][group].append(row)
            elif any(map(str.strip, row.cells)):
                cause = Message("ags.unknown_location", group=group)
                row.report(notes, "error", "unknown_location", cause, "LOCA_ID")
    return locations


def has_field_records(groups: Groups) -> bool:
    """Whether a file holds tests or strata, as a laboratory's does not."""
    return bool(groups["ISPT"] or groups["SCPT"] or groups["GEOL"])


@dataclass(frozen=True)
class _Site:
    """A location as one file knows it."""

    entry: Entry
    project: set[str]
    rows: Groups

    def agreement(self, other: "_Site") -> bool | None:
        """Whether two locations of one name are the same hole; None if nothing tells."""
        for one, two, within in zip(self._places(), other._places(), _SAME_PLACE, strict=False):
            if any(one) and any(two):
                return math.dist(one, two) <= within
        return bool(self.project & other.project) if self.project and other.project else None

    def _places(self) -> Iterator[list[float]]:
        for row in self.rows["LOCA"][:1]:
            yield [to_number(row[heading]) or 0 for heading in ("LOCA_NATE", "LOCA_NATN")]
            yield [each or 0 for each in written_degrees(row, Notes(Problems(), row.file))]


@dataclass
class Joins:
    """What one file takes from others and gives to them, by `LOCA_ID`."""

    taken: dict[str, list[Groups]] = field(default_factory=lambda: defaultdict(list))
    # The file that has the hole, and whether more than the name says so.
    given: dict[str, tuple[str, bool]] = field(default_factory=dict)

    def add_to(self, name: str, rows: Groups) -> None:
        """Give a location the laboratory results and water levels that other files have for it."""
        for other in self.taken.get(name, ()):
            for group in JOINED:
                rows[group] += other[group]


# By the directory that was searched, or None for the whole folder.
_JOINS: WeakKeyDictionary[Folder, dict[str | None, dict[Entry, Joins]]] = WeakKeyDictionary()


def joins_of(file: File, encoding: str | None) -> Joins:
    """Files are searched in the whole archive or, if that is large, in the file's directory."""
    searched = _JOINS.setdefault(file.folder, {})
    for directory in (None, posixpath.dirname(file.path)):
        if directory not in searched:
            files = [
                each
                for each in file.folder
                if each.path.casefold().endswith(".ags") and not is_clutter(each.path)
                if directory in (None, posixpath.dirname(each.path))
            ]
            small = len(files) > 1 and sum(each.entry.size for each in files) <= _MOST_BYTES
            searched[directory] = _match(files, encoding) if small else {}
        if searched[directory]:
            return searched[directory].get(file.entry, Joins())
    return Joins()


def _match(files: list[File], encoding: str | None) -> dict[Entry, Joins]:
    joins = {file.entry: Joins() for file in files}
    extras: list[tuple[str, _Site]] = []
    for file in files:
        extras += _sites(file, encoding, field_records=False)
    holes: dict[str, list[_Site]] = defaultdict(list)
    for file in files if extras else ():
        for name, site in _sites(file, encoding, field_records=True):
            holes[name].append(site)
    for name, extra in extras:
        sure = [hole for hole in holes[name] if extra.agreement(hole)]
        possible = sure or [hole for hole in holes[name] if extra.agreement(hole) is None]
        directory = posixpath.dirname(extra.entry.name)
        beside = [hole for hole in possible if posixpath.dirname(hole.entry.name) == directory]
        if len(likely := beside or possible) == 1:
            joins[likely[0].entry].taken[name].append(extra.rows)
            joins[extra.entry].given[name] = likely[0].entry.name, bool(sure)
    return joins


def _sites(file: File, encoding: str | None, field_records: bool) -> list[tuple[str, _Site]]:
    """The locations of a file, if it is of the kind that is asked for."""
    silent = Notes(Problems(), file.source)  # a file is reported on when its own turn comes
    file = File(file.entry, file.folder)  # so that its content is not kept
    try:
        with unpacking():
            if not version_of(file) or (not field_records and _HAS_STRATA.search(file.content)):
                return []
            groups = AgsFile.read(file, encoding, GROUPS, silent).groups
    except ReadError:
        return []
    if has_field_records(groups) != field_records:
        return []
    named = {
        row[heading].casefold() for row in groups["PROJ"] for heading in ("PROJ_ID", "PROJ_NAME")
    }
    locations = by_location(groups, silent).items()
    return [(name, _Site(file.entry, named - {""}, rows)) for name, rows in locations]
