"""Which laboratory results belong to which borehole, among the files that came together.

Files are read in independent parts. So a borehole asks here for its samples, a laboratory file
asks what became of its own, and both get their answer from the same matching.
"""

import math
import posixpath
import re
from collections import defaultdict
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from typing import Any
from weakref import WeakKeyDictionary

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.ground.problems import Problems
from sandboil.readers.archives import is_clutter, unpacking
from sandboil.readers.files import Entry, File, Folder
from sandboil.readers.formats.fieldwork.notes import Notes, plain
from sandboil.readers.formats.fieldwork.xml_document import first_texts, parse, root_name
from sandboil.readers.formats.japan_boring_xml import laboratory, position
from sandboil.readers.formats.japan_boring_xml.laboratory import Sample, SampledPlace

BOREHOLE_ROOT = "ボーリング情報"
LABORATORY_ROOTS = (laboratory.LIST_ROOT, laboratory.SHEET_ROOT)
# Among this many loose files, laboratory files are found by content; among more, by name.
_FEW_FILES = 50
_MOST_FILES = 3000
_MOST_BYTES = 16 * 2**20
_LABORATORY_NAME = re.compile(r"(?:st[abs]\d{4}|stlist|ts\d{6})[^/]*$")
_WITHIN_SURVEY = re.compile(r"(?:^|/)(?:data|test|(?:test/)?(?:brg|sit)\d{4})$")
_LABORATORY_DIRECTORY = re.compile(r"(?:^|/)(?:test|lab[^/]*|[^/]*試験[^/]*)/")
_SAME_PLACE_DEGREES = 0.001  # about 100 m


@dataclass(frozen=True)
class _Borehole:
    entry: Entry
    name: str
    key: str
    number: int | None
    lon_lat: tuple[float, float] | None


@dataclass
class _Matching:
    samples: dict[Entry, list[Sample]] = field(default_factory=lambda: defaultdict(list))
    problems: dict[Entry, Problems] = field(default_factory=dict)


@dataclass
class _Surveys:
    """A folder's XML files by survey. It must not refer to the folder, which keys its cache."""

    entries: dict[str, list[Entry]]
    homes: dict[str, str]  # the survey that each directory of laboratory files belongs to
    matched: dict[str, _Matching] = field(default_factory=dict)


_SURVEYS: WeakKeyDictionary[Folder, _Surveys] = WeakKeyDictionary()


def samples_of(borehole: File) -> list[dict[str, Any]]:
    """The rows of `logs.SAMPLES` for a borehole's file."""
    samples = _matching(borehole).samples.get(borehole.entry)
    return laboratory.as_rows(samples) if samples else []


def problems_of(results: File) -> Problems:
    """What is wrong with a laboratory file, and which of its samples no borehole takes."""
    found = _matching(results).problems.get(results.entry)
    if found is None:
        found = Problems()
        cause = Message("delivery.not_matched")
        found.add("warning", "laboratory_not_joined", cause, file=results.source)
    return found


def _survey_of(path: str) -> str:
    """The directory that holds DATA and TEST, or else the file's own."""
    return _WITHIN_SURVEY.sub("", posixpath.dirname(path.casefold()))


def _surveys(folder: Folder) -> _Surveys:
    """Laboratory files, however deep they lie, belong to the nearest boreholes above them."""
    entries: dict[str, list[Entry]] = defaultdict(list)
    for entry in folder.entries:
        if entry.name[-4:].casefold() == ".xml" and entry.size <= _MOST_BYTES:
            entries[_survey_of(entry.name)].append(entry)
    strays = {survey for survey, files in entries.items() if all(map(_may_be_results, files))}
    homes = {}
    for survey in sorted(strays):
        # Some deliveries leave TEST beside BORING, not inside it.
        above = [str(each).strip(".") for each in PurePosixPath(survey, "_").parents]
        near = (each for parent in above for each in (parent, posixpath.join(parent, "boring")))
        home = next((each for each in near if each in entries and each not in strays), None)
        if home is not None:
            homes[survey] = home
            entries[home] += entries.pop(survey)
    return _Surveys(entries, homes)


def _may_be_results(entry: Entry) -> bool:
    path = entry.name.casefold()
    is_borehole = _number("bed", posixpath.basename(path)) is not None
    return not is_borehole and bool(
        _LABORATORY_NAME.search(path) or _LABORATORY_DIRECTORY.search(path)
    )


def _matching(file: File) -> _Matching:
    if (surveys := _SURVEYS.get(file.folder)) is None:
        surveys = _SURVEYS[file.folder] = _surveys(file.folder)
    survey = _survey_of(file.path)
    survey = surveys.homes.get(survey, survey)
    if survey not in surveys.matched:
        surveys.matched[survey] = _match(survey, surveys.entries[survey], file.folder)
    return surveys.matched[survey]


def _match(survey: str, entries: list[Entry], folder: Folder) -> _Matching:
    matching = _Matching()
    inner = {entry: entry.name.casefold().removeprefix(survey).lstrip("/") for entry in entries}
    loose = [entry for entry in entries if not inner[entry].startswith("test/")]
    likely = [
        entry
        for entry, path in inner.items()
        if _LABORATORY_NAME.search(path)
        or (
            (_LABORATORY_DIRECTORY.search(path) or len(loose) <= _FEW_FILES)
            and not _number("bed", path)
        )
    ]
    if len(loose) > _MOST_FILES:
        return matching
    found: dict[Entry, list[SampledPlace]] = {}
    for entry in likely:
        file, problems = File(entry, folder), Problems()
        if _root(file) in LABORATORY_ROOTS:
            matching.problems[entry] = problems
            found[entry] = _places(file, Notes(problems, file.source))
    if not any(found.values()):
        return matching
    holes = [hole for entry in entries if entry not in found and (hole := _hole(entry, folder))]
    for entry, places in found.items():
        notes = Notes(matching.problems[entry], File(entry, folder).source)
        for place in places:
            if hole := _owner(place, inner[entry], holes, notes):
                matching.samples[hole.entry] += place.samples
    return matching


def _root(file: File) -> str | None:
    try:
        with unpacking():
            return None if is_clutter(file.path) else root_name(file.head)
    except ReadError:
        return None  # it is reported when its own turn comes


def _places(file: File, notes: Notes) -> list[SampledPlace]:
    try:
        with unpacking():
            root, repairs = parse(file.content)
    except ReadError as error:
        notes.add("error", "unreadable_file", Message.of(error))
        return []
    if repairs:
        notes.add("warning", "repaired_xml", Message("xml.repaired", repairs=repairs[:1]))
    return laboratory.places(root, notes)


def _hole(entry: Entry, folder: Folder) -> _Borehole | None:
    file = File(entry, folder)
    if _root(file) != BOREHOLE_ROOT:
        return None
    try:
        with unpacking():
            texts = first_texts(parse(file.content)[0], "ボーリング名", *position.TAGS)
    except ReadError:
        return None
    number = _number("bed", posixpath.basename(entry.name))
    name = texts["ボーリング名"]
    return _Borehole(entry, name, _key(name), number, position.written_position(texts))


def _owner(
    place: SampledPlace, path: str, holes: list[_Borehole], notes: Notes
) -> _Borehole | None:
    """The one borehole that these samples are from. Anything short of certain is reported."""
    numbers = {_number("brg", place.folder), _number("(?:brg|stb)", path)} - {None}
    numbered = [hole for hole in holes if hole.number in numbers]
    key = _key(place.name)
    named = [hole for hole in holes if key and hole.key == key]
    near = [hole for hole in named + numbered if _may_coincide(hole.lon_lat, place.lon_lat)]
    both = [hole for hole in named if hole in numbered]
    # Loose files may be from several surveys, each with its own BED0001 called No.1.
    if len(sure := both if path.startswith("test/") else [h for h in both if h in near]) == 1:
        return sure[0]
    count = len(place.samples)
    samples = Message("delivery.samples", count=count) if count > 1 else Message("delivery.sample")
    if re.search(r"(?:sit|sts)\d{4}", f"{place.folder}/{path}".casefold()):
        cause = Message("delivery.from_pit", samples=samples)
        notes.add("info", "laboratory_not_joined", cause, column="地点名", value=place.name)
        return None
    alike = named or [hole for hole in numbered if _is_short_for(place.name, hole.name)]
    if len(likely := [hole for hole in alike if hole in near]) == 1:
        if likely[0].number or not named:
            code = "delivery.joined_by_name" if named else "delivery.joined_by_number"
            cause = Message(code, samples=samples, file=likely[0].entry.name, name=likely[0].name)
            notes.add("warning", "laboratory_match", cause, column="地点名", value=place.name)
        return likely[0]
    if alike:
        why = Message("delivery.elsewhere")
    elif numbered:
        why = Message("delivery.other_name", file=numbered[0].entry.name, name=numbered[0].name)
    else:
        why = Message("delivery.no_borehole")
    origin = place.name or Message("delivery.unnamed")
    cause = Message("delivery.not_used", samples=samples, place=origin, why=why)
    notes.add("warning", "laboratory_not_joined", cause, column="地点名", value=place.name)
    return None


def _number(prefix: str, text: str) -> int | None:
    found = re.search(rf"{prefix}(\d{{4}})(?!\d)", text, re.IGNORECASE)
    return int(found[1]) if found else None


def _key(name: str) -> str:
    """B.No.1, BNo-1 and Ｂ No.01 are one name. B-1-1 and B-11, or B-2 and B-2', are two."""
    name = re.sub(r"[’′´`]", "'", plain(name).casefold())
    name = re.sub(r"(?<=\d)[\s.,_・-]+(?=\d)", "/", name)
    return re.sub(r"[\s.,_・-]|(?<!\d)0+(?=\d)", "", name)


def _is_short_for(one: str, other: str) -> bool:
    """Whether a name is blank, or is the other without a remark after a space or in brackets."""
    short, long = sorted((plain(one), plain(other)), key=len)
    return not short or _key(re.split(r"[ (]", long)[0]) == _key(short)


def _may_coincide(one: tuple[float, float] | None, other: tuple[float, float] | None) -> bool:
    return one is None or other is None or math.dist(one, other) <= _SAME_PLACE_DEGREES
