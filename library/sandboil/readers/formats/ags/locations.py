"""The rows of each location, from its own file and from the files that came with it.

Loggers, laboratories and monitoring visits send AGS files of their own. Files are read in
independent parts, so a borehole asks here for such rows, their file asks what became of them, and
both get their answer from the same matching.
"""

import math
import posixpath
import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field
from operator import attrgetter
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

RESULTS = (*samples.GROUPS, *water.GROUPS)
_OF_LOCATIONS = ("LOCA", "ISPT", *soundings.GROUPS, "GEOL", "HORN", *water.REMARK_GROUPS, *RESULTS)
GROUPS = ("PROJ", "ABBR", *_OF_LOCATIONS)
# A group's name and headings, and the first cell of its data, in either version.
_FIRST_CELL = (
    rb'"(?:GROUP","|\*\*)(?:%b)"\s+(?:"(?:HEADING"|UNIT"|TYPE"|[*<]).*\n)++(?:"DATA",)?"([^"]*)'
)
_TEST, _PROJECT_ID = (re.compile(_FIRST_CELL % names) for names in (b"ISPT|SCPT", b"PROJ"))
_MOST_BYTES = 64 * 2**20  # every part of an import may have to search them all
_SAME_PLACE = (25.0, 0.0003)  # in metres on a grid, and in degrees


def by_location(groups: Groups, notes: Notes) -> dict[str, Groups]:
    """One file's rows by `LOCA_ID`. A file with no tests needs no rows in LOCA."""
    naming = ("LOCA", "ISPT", "SCPT", *(() if has_tests(groups) else ("GEOL", *RESULTS)))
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


def has_tests(groups: Groups) -> bool:
    """Whether a file or a location has blow counts or a sounding."""
    return bool(groups["ISPT"] or groups["SCPT"])


@dataclass(frozen=True)
class _Site:
    """A location as one file knows it."""

    entry: Entry
    project: tuple[str, ...]  # its id and its name
    rows: Groups
    tested: bool
    among_tests: bool  # its file has tests, of this location or of others
    damaged: bool  # it lost a row

    @property
    def rank(self) -> tuple[bool, bool, bool]:
        """Rows go to the location that is most of a borehole."""
        return self.tested, bool(self.rows["GEOL"]), self.among_tests

    def may_give_to(self, other: "_Site") -> bool:
        """A file with tests is a survey of its own, so it gives only within its project."""
        within = not self.among_tests or "" != self.project[0] == other.project[0]
        return within and not self.tested and self.rank < other.rank

    def agreement(self, other: "_Site") -> bool | None:
        """Whether two locations of one name are the same hole; None if nothing tells."""
        for one, two, within in zip(self._places(), other._places(), _SAME_PLACE, strict=False):
            if any(one) and any(two):
                return math.dist(one, two) <= within
        ours, theirs = set(self.project) - {""}, set(other.project) - {""}
        return bool(ours & theirs) if ours and theirs else None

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
    damaged: set[str] = field(default_factory=set)  # the holes that lost a row in another file

    def add_to(self, name: str, rows: Groups) -> None:
        """Give a location the rows that other files have for it, after its own."""
        for other in self.taken.get(name, ()):
            for group, theirs in other.items():
                rows[group] += theirs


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
    namesakes: dict[str, list[_Site]] = defaultdict(list)
    for file in () if _are_separate_surveys(files) else files:
        for name, site in _sites(file, encoding):
            namesakes[name].append(site)
    for name, sites in namesakes.items():
        holes: list[_Site] = []
        for site in sorted(sites, key=attrgetter("rank"), reverse=True):
            if hole := _hole_of(site, holes):
                joins[hole.entry].taken[name].append(site.rows)
                if site.damaged:
                    joins[hole.entry].damaged.add(name)
                joins[site.entry].given[name] = hole.entry.name, bool(site.agreement(hole))
            else:
                holes.append(site)
    return joins


def _hole_of(site: _Site, holes: list[_Site]) -> _Site | None:
    """The one location of the same name that a site's rows belong to."""
    holes = [hole for hole in holes if site.may_give_to(hole)]
    sure = [hole for hole in holes if site.agreement(hole)]
    possible = sure or [hole for hole in holes if site.agreement(hole) is None]
    directory = posixpath.dirname(site.entry.name)
    beside = [hole for hole in possible if posixpath.dirname(hole.entry.name) == directory]
    return likely[0] if len(likely := beside or possible) == 1 else None


def _are_separate_surveys(files: list[File]) -> bool:
    """Whether every file has tests and a project of its own. That saves parsing them twice."""
    projects: list[bytes] = []
    for file in files:
        with suppress(ReadError), unpacking():
            content = File(file.entry, file.folder).content  # so that it is not kept
            if not _TEST.search(content):
                return False
            if (found := _PROJECT_ID.search(content)) and found[1].strip():
                projects.append(found[1].strip().lower())
    return len(set(projects)) == len(projects)


def _sites(file: File, encoding: str | None) -> Iterator[tuple[str, _Site]]:
    silent = Notes(Problems(), file.source)  # a file is reported on when its own turn comes
    file = File(file.entry, file.folder)  # so that its content is not kept
    try:
        with unpacking():
            if not version_of(file):
                return
            ags = AgsFile.read(file, encoding, GROUPS, silent)
    except ReadError:
        return
    groups = ags.groups
    project = tuple(
        "".join(row[heading] for row in groups["PROJ"][:1]).casefold()
        for heading in ("PROJ_ID", "PROJ_NAME")
    )
    legends = [row for row in groups["ABBR"] if row["ABBR_HDNG"] == "GEOL_LEG"]
    for name, rows in by_location(groups, silent).items():
        tested = has_tests(rows)
        kept = defaultdict(list, LOCA=rows["LOCA"]) if tested else rows | {"ABBR": legends}
        yield name, _Site(file.entry, project, kept, tested, has_tests(groups), name in ags.damaged)
