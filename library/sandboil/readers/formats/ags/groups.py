"""The groups of an AGS file under AGS4's names, with numbers in Sandboil's units."""

from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import NamedTuple

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.problems import Severity
from sandboil.ground.profiles import WATER_KN_M3
from sandboil.readers.files import File
from sandboil.readers.formats.ags.syntax import WrittenGroup, written_groups
from sandboil.readers.formats.fieldwork.notes import Notes, iso_date, plain, to_number

_METRES = ("m", "metres", "meters", "mbgl")
_SIZES = (
    dict.fromkeys(_METRES, 1.0)
    | {"cm": 0.01, "mm": 0.001, "um": 1e-6, "μm": 1e-6, "ft": 0.3048, "in": 0.0254},
    dict.fromkeys(("mg/m3", "g/cm3", "t/m3"), 1.0)
    | {"kg/m3": 0.001, "kn/m3": 1 / WATER_KN_M3, "pcf": 0.0160185, "lb/ft3": 0.0160185},
    dict.fromkeys(("mpa", "mn/m2", "n/mm2"), 1000.0)
    | {"kpa": 1.0, "kn/m2": 1.0, "pa": 0.001, "bar": 100.0, "kg/cm2": 98.0665}
    | {"tsf": 95.7605, "ksf": 47.8803, "psi": 6.89476},
)
# Without these a log would lose its tests or strata one by one, so the file is refused instead.
_ESSENTIAL = ("ISPT_TOP", "GEOL_TOP", "GEOL_BASE", "SCPT_DPTH", "SCPT_RES", "SCPT_FRES")

# Groups of AGS3 and AGS 4.2: the AGS4 groups that they stand for, and the headings that differ
# by more than their group's name.
_OTHER_NAMES = {
    "HOLE": (("LOCA",), ""),
    "WSTK": (("WSTG", "WSTD"), "DEP:WSTG_DPTH POST:WSTD_POST FLOW:WSTG_REM DATE:WSTG_DTIM"),
    "PTIM": (("PTIM",), "DEP:PTIM_DPTH DATE:PTIM_DTIM"),
    "DREM": (("DREM",), "DPTH:DREM_TOP"),
    "POBS": (("MOND",), "DEP:MOND_WDEP HEAD:MOND_WHD DATE:MOND_DTIM"),
    "MONR": (("MOND",), "DATE:MOND_DTIM"),
    "CLSS": (("LLPL", "LDEN"), "BDEN:LDEN_BDEN"),
    "GRAD": (("GRAT",), ""),
    "STCN": (("SCPT",), ""),
    "CPTG": (("SCPG",), ""),
    "CPTT": (("SCPT",), "QC:SCPT_RES FS:SCPT_FRES U2:SCPT_PWP2"),
}
_OTHER_KEYS = {"HOLE_ID": "LOCA_ID", "PREF_TDEP": "MONG_DIS", "MONP_DIS": "MONG_DIS"}
_AGS3_UNITS = {"STCN_FRES": "kN/m2", "STCN_PWP2": "kN/m2"}  # where AGS4 has MPa


class _Column(NamedTuple):
    place: int
    heading: str  # as the file writes it
    unit: str


@dataclass(frozen=True, slots=True)
class DataRow:
    """A row of data. Its cells are found by AGS4's headings, and are empty where it has none."""

    file: str
    line: int
    cells: list[str]
    columns: dict[str, _Column]

    def __getitem__(self, heading: str) -> str:
        column = self.columns.get(heading)
        return self.cells[column.place].strip() if column else ""

    def line_in(self, file: str) -> int | None:
        """Its line, unless it was joined from another file."""
        return self.line if self.file == file else None

    def unit(self, heading: str) -> str:
        """The unit that the file gives for a heading, in lower case."""
        return self.columns[heading].unit if heading in self.columns else ""

    def number(self, heading: str, notes: Notes, unit: str = "", written: str = "") -> float | None:
        """A cell's number in `unit`. If the file names none it is in `written`, or else `unit`."""
        if not (text := self[heading]):
            return None
        column = self.columns[heading]
        number = notes.number(text, self.line, column.heading, self.file)
        written = column.unit or written or unit
        if heading == "LOCA_GL" and written.startswith("m") and written != "mm":
            written = "m"  # with its datum, as in mAOD
        if number is None or not unit or written == unit:
            return number
        sizes = next(sizes for sizes in _SIZES if unit in sizes)
        if written in sizes:
            return round(number * sizes[written] / sizes[unit], 9)
        said = {"heading": column.heading, "unit": repr(written[:20]), "units": list(sizes)}
        if heading in _ESSENTIAL:
            raise ReadError(Message("ags.unknown_unit", **said))
        cause = Message("log.value_left_out", rule=Message("ags.unknown_unit", **said))
        self.report(notes, "error", "unreadable_value", cause, heading)
        return None

    def date(self, heading: str) -> str:
        """A cell as an ISO date, with its time if it has one; empty if it is no date."""
        return iso_date(self[heading], month_first=self.unit(heading).startswith("mm"))

    def report(
        self, notes: Notes, severity: Severity, code: str, cause: Message, heading: str
    ) -> None:
        """Note a problem with one of the cells."""
        written = self.columns[heading].heading if heading in self.columns else heading
        notes.add(severity, code, cause, self.line, written, self[heading] or None, self.file)


Groups = defaultdict[str, list[DataRow]]


@dataclass
class AgsFile:
    """The rows of the wanted groups, and the row count of each other group."""

    groups: Groups = field(default_factory=lambda: defaultdict(list))
    unread: Counter[str] = field(default_factory=Counter)
    damaged: set[str] = field(default_factory=set)  # the locations that lost a row

    @classmethod
    def read(
        cls, file: File, encoding: str | None, wanted: Collection[str], notes: Notes
    ) -> "AgsFile":
        """A group that is given twice is joined."""
        self = cls()
        others = {name for name, (same, _) in _OTHER_NAMES.items() if same[0] in wanted}
        for written in written_groups(file.content, encoding, {*wanted, *others}):
            columns = _columns(written)
            rows = [DataRow(file.source, line, cells, columns) for line, cells in written.rows]
            # Only its water levels are used. Its "dry" may be inside a casing, and its 0 a blank.
            if written.name == "SAMP":
                rows = [row for row in rows if to_number(row["SAMP_WDEP"])]
            for name in _OTHER_NAMES.get(written.name, ((written.name,),))[0]:
                self.groups[name] += rows
            self.unread += Counter({written.name: written.skipped})
            for line, key in written.broken:
                cause = Message("ags.broken_row", count=len(written.headings), group=written.name)
                notes.add("error", "broken_row", cause, line, value=key or None)
                self.damaged.add(key)
        return self


def _columns(group: WrittenGroup) -> dict[str, _Column]:
    same, differences = _OTHER_NAMES.get(group.name, ((group.name,), ""))
    names = _OTHER_KEYS | dict(f"{group.name}_{each}".split(":") for each in differences.split())
    columns = {}
    for place, heading in enumerate(group.headings):
        unit = "".join(group.units[place : place + 1]).strip("- ") or _AGS3_UNITS.get(heading, "")
        name = names.get(heading) or heading.replace(f"{group.name}_", f"{same[0]}_")
        columns[name] = _Column(place, heading, plain(unit).casefold().replace(" ", ""))
    return columns
