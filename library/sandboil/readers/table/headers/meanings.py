"""What one header means, or comes close to meaning."""

import difflib
import json
import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache

from sandboil.core.messages import Message
from sandboil.readers.table.units import (
    IMPLIED_METRES,
    is_elevation,
    squash,
    unit_of,
    units_on_offer,
)
from sandboil.readers.table.vocabulary import (
    BLOW_COUNTS,
    COLUMNS,
    DEPTHS,
    LENGTHS,
    TEXTS,
    words_for,
)

ColumnsOption = Mapping[str, str]
IGNORE = "ignore"
MAPPED, OWN, SURE, VAGUE = range(4)
_LONGEST = 120
_NAMES = {
    word: (name, rank)
    for name in COLUMNS
    for rank, words in (
        (VAGUE, words_for(name, "vague")),
        (SURE, words_for(name, "sure")),
        (OWN, [squash(name)]),
    )
    for word in words
}
_OWN_NAME = re.compile(rf"({'|'.join(COLUMNS)})\b(.*)")
_BRACKETS = re.compile(r"[(\[{（［【〔].*", re.DOTALL)
_WORD = re.compile(r"[A-Z]?[a-z]+\d*(?=[A-Z])|[^\W_]+")
_FILLER = re.compile("|".join(words_for("filler")))
_GRID = re.compile(rf"(?:{'|'.join(words_for('grid'))})\d*")
_PERSON = re.compile("|".join([*words_for("person"), "engineer(?!ing)"]))
_FINES_SIEVE = re.compile(
    r"(?<![\d.,])(?:200|0[.,]0(?:7[45]|63|80?)|(?:7[45]|63)(?= ?(?!mm)[uµμm]))(?!\d)"
)
# When water was read. A level that has settled comes before one met while drilling.
_MOMENTS = {
    rank: re.compile(rf"(?:{'|'.join(words_for(key))}|\d+(?=[hd]))+")
    for rank, key in ((SURE, "settled"), (VAGUE, "drilling"))
}
_LINKS = set(words_for("link"))
_UNRELATED, _SPARE = set(words_for("unrelated")), set(words_for("spare"))
_TOPICS = {
    topic: set(words_for(topic, "topics"))
    for topic in ("water", "hammer", "feet", "corrected", "sampler", "doubt", "level")
}
_HARMLESS, _MEASURES = (set(words_for(key, "topics")) for key in ("harmless", "measure"))
# Other numbers on N are lengths of a drive, or the weight of another test's hammer.
N_AT_ENERGY = re.compile(r"(?:spt)?n(?:spt)?(55|65|70|72|78|80|85|90)(?:blows\w*|bpf)?")
_CORRECTED_N = re.compile(
    r"(?:spt)?(?:n1(?:60|72|78)?(?:cs)?|correctedn|ncorr\w*|[補修]正(?:n[値值]|[击擊][数數])\w*)"
)
_ELEVATION = re.compile(rf"(test|spt|sample|試験)?(?:{'|'.join(words_for('elevation'))})(.*)")
# Chinese and Japanese put a symbol between the name and its unit, as in `黏粒含量ρc(%)`.
_SYMBOL = re.compile(r"(?<=[\u4e00-\u9fff]) ?[A-Za-zα-ω][a-z]?(?= ?[(（])")
# A prime changes the quantity, and `squash` drops it with all other punctuation.
_PRIMED = re.compile(r"(?:spt[ -]?|単位体積重量\W*|unit weight\W*)?(n|γ|gamma) ?['′’](?!s\b)")


@dataclass(frozen=True)
class Meaning:
    """A column's name and unit. With an `objection` it is recognised, but cannot be used."""

    name: str
    unit: str = ""
    rank: int = SURE
    objection: Message | None = None
    is_height: bool = False  # a depth that is given as an elevation
    key: str = ""  # the entry of the option `columns` that gives it


def meaning_of(header: str, mapping: ColumnsOption | None = None) -> Meaning | None:
    """What a header stands for, by the user's `columns` or else by the vocabulary."""
    if mapping and (key := _key(header, mapping)) is not None:
        return mapped_meaning(header, key, mapping)
    return _recognise(header) if len(header) <= _LONGEST else None


def mapped_meaning(header: str, key: str, mapping: ColumnsOption) -> Meaning:
    """What an entry of `columns` makes of a header."""
    wanted = _recognise(mapping[key]) or Meaning(IGNORE)
    # `Tiefe (ft)` mapped to `depth_m` is still in feet, unless the mapping gives a unit.
    if not re.search(r"[:(\[]", mapping[key]):
        stated = unit_in(header, wanted.name)
        implied = IMPLIED_METRES if wanted.name in LENGTHS else wanted.unit
        unit = (stated or implied) if wanted.rank == OWN else wanted.unit or stated
        wanted = replace(wanted, unit=unit)
    elif wanted.is_height:
        wanted = replace(wanted, unit=wanted.unit or unit_in(header, "elevation_m"))
    return replace(wanted, rank=MAPPED, key=key)


def table_name(source: str) -> str:
    """The name of a table's sheet, or else of its file."""
    return source[:-1].rpartition("[")[2] if source.endswith("]") else source.rpartition("/")[2]


def scoped_key(table: str, key: str) -> str:
    """The entry of `columns` that reaches a header only in the sheet or file of this name."""
    return f"{table}!{key.removeprefix(f'{table}!')}"


def columns_for(source: str, mapping: ColumnsOption | None) -> ColumnsOption:
    """The option `columns` as one table sees it: `Strata!Depth` is for that sheet or file."""
    own = {
        key.removeprefix(scope): target
        for scope in (f"{table_name(source)}!", f"{source}!")
        for key, target in (mapping or {}).items()
        if key.startswith(scope)
    }
    return own | {key: target for key, target in (mapping or {}).items() if key not in own}


def check_mapping(mapping: object) -> None:
    """Raise `ValueError` unless this is a sound `columns` option."""
    if not isinstance(mapping, Mapping) or not all(
        isinstance(each, str) for pair in mapping.items() for each in pair
    ):
        raise ValueError(Message("header.not_a_mapping"))
    for header, target in mapping.items():
        found = _recognise(target[:_LONGEST])
        of_a_raster = re.fullmatch(r"(?i)band ?\d+", header)  # whose reader checks it
        if target not in (IGNORE, "") and not of_a_raster and (found is None or found.objection):
            given = {"header": repr(header[:60]), "target": repr(target[:60])}
            raise ValueError(Message("header.bad_target", **given, ignore=IGNORE, names=COLUMNS))


@lru_cache(maxsize=4096)
def near_meanings(header: str) -> list[str]:
    """The columns whose words an unknown header contains or misspells, the closest first."""
    bare = _BRACKETS.sub("", header[:_LONGEST])
    if _mentions(bare, _UNRELATED):
        return []
    runs, text = _runs(bare)
    # Chinese, Japanese and Korean put no space between words.
    within = [
        word
        for word, (_, rank) in _NAMES.items()
        if (word in runs and (rank != VAGUE or len(word) > 2 or word in ("n", "nm")))
        or (word in text and len(word) > (4 if word.isascii() else 1))
    ]
    spelt = [word for word in _NAMES if len(word) > 3 and word[0] == text[:1]]
    misspelt = difflib.get_close_matches(text, spelt, 2, 0.8)
    found = [*misspelt, *sorted(within, key=len, reverse=True)]
    sieved = ["fines_pct"] if _FINES_SIEVE.search(header) else []
    wet = ["water_table_m"] if is_about_water(bare) else []
    coarser = not sieved and re.search(r"\d", header)  # as `Passing No. 4` is
    names = [x for word in found if (x := _NAMES[word][0]) != "fines_pct" or not coarser]
    impossible = LENGTHS if is_weight_or_stress(header) else ()
    return [each for each in dict.fromkeys([*sieved, *names, *wet]) if each not in impossible]


def is_weight_or_stress(header: str) -> bool:
    """Whether its unit says so. `γ below water table (kN/m3)` is no depth, whatever its words."""
    return any(unit_in(header[:_LONGEST], name) for name in ("unit_weight_kn_m3", "fs_kpa"))


def is_about_water(name: str) -> bool:
    """Whether a header or the name of a sheet has a word for groundwater."""
    return _mentions(name, _TOPICS["water"])


def speaks_of_elevation(header: str) -> bool:
    """Whether a header has a word for a height above a datum. `Level` is too often a depth."""
    return _mentions(header[:_LONGEST], {*words_for("elevation")} - {"level", "el"})


def is_unrelated(header: str) -> bool:
    """Whether a header names what Sandboil has no use for, as `Water content` does."""
    return _mentions(_BRACKETS.sub("", header[:_LONGEST]), _UNRELATED | _SPARE)


@lru_cache(maxsize=4096)
def topics_in(text: str) -> list[str]:
    """Which of the matters that bear on a result a text speaks of. Water needs a measure."""
    clauses = [each for each in re.split(r"[;。]|\. ", text) if not _mentions(each, _HARMLESS)]
    return [
        topic
        for topic, words in _TOPICS.items()
        if any(_mentions(each, words) for each in clauses)
        and (topic != "water" or re.search(r"\d", text) or _mentions(text, _MEASURES))
    ]


def energy_of(header: str) -> int:
    """The energy ratio in percent to which a column of N60, N70 or the like is corrected."""
    found = N_AT_ENERGY.match(squash(header[:_LONGEST]))
    return int(found[1]) if found else 60


def if_so(entries: ColumnsOption) -> Message:
    """The advice to give these entries of `columns`."""
    return Message("header.if_so", option=json.dumps(entries, ensure_ascii=False))


def is_about_a_person(text: str) -> bool:
    """Whether a header or a note begins with words such as `Driller` or `Logged by`."""
    return not text[:1].isdigit() and bool(_PERSON.match(squash(text[:40])))


def unit_in(header: str, name: str) -> str:
    """The unit of the column `name` that a header has in its brackets or as its last word."""
    brackets = _BRACKETS.findall(header)
    first = [word for each in brackets for word in each.split()[:1] if name in LENGTHS]
    texts = [*brackets, *first, *re.split(r"[\s_,]+", header.strip())[1:][-1:]]
    return next(filter(None, (unit_of(name, squash(each)) for each in texts)), "")


@lru_cache(maxsize=256)
def _runs(text: str) -> tuple[set[str], str]:
    """Each run of up to three of a text's words, and all of them, without spaces."""
    words = [squash(each) for each in _WORD.findall(text)]
    runs = {"".join(words[at : at + count]) for at in range(len(words)) for count in (1, 2, 3)}
    return runs, "".join(words)


def _mentions(text: str, words: set[str]) -> bool:
    runs, whole = _runs(text)
    unspaced = () if whole.isascii() else (each for each in words if not each.isascii())
    return not runs.isdisjoint(words) or any(each in whole for each in unspaced)


def _key(header: str, mapping: ColumnsOption) -> str | None:
    if header in mapping:
        return header
    texts = filter(None, map(squash, (header, _BRACKETS.sub("", header))))
    return next((key for text in texts for key in mapping if squash(key) == text), None)


@lru_cache(maxsize=4096)
def _recognise(header: str) -> Meaning | None:
    text = squash(header)
    primed = _PRIMED.match(unicodedata.normalize("NFKC", header).strip().casefold())
    adjusted = header == "Na" or (
        primed and primed[1] == "n"
    )  # but `NA` is a Brazilian water level
    if adjusted or (_CORRECTED_N.fullmatch(text) and text != "n1"):
        return Meaning("n_value", objection=Message("header.corrected_n"))
    if primed:
        return Meaning("unit_weight_kn_m3", objection=Message("header.submerged"))
    if N_AT_ENERGY.fullmatch(text):
        return Meaning("n60", rank=VAGUE)
    own = _OWN_NAME.match(header.strip().casefold())
    if own and (found := _with_unit(squash(own[1]), squash(own[2]))):
        return found
    height = _ELEVATION.fullmatch(text)
    if height and (unit := unit_of("elevation_m", height[2])) is not None:
        return _as_height("depth_m", text) if height[1] else Meaning("elevation_m", unit, VAGUE)
    if found := _spelt(text) or _spelt(_FILLER.sub("", text)) or _spelt(_turned(header)):
        return found
    if (found := _spelt(_GRID.sub("", text))) and found.name in ("x", "y", "easting", "northing"):
        return found
    found = _recognise(bare) if (bare := _SYMBOL.sub("", header)) != header else None
    if found and found.name not in BLOW_COUNTS:
        return found
    base = squash(_BRACKETS.sub("", header))
    if base == text or not (found := _recognise(base)):
        return None
    if found.name in (*TEXTS, "elevation_m") or found.objection or found.is_height:
        return found
    if found.name in (*DEPTHS, "water_table_m") and is_elevation(text.removeprefix(base)):
        return _as_height(found.name, text)
    return replace(found, objection=_why_unclear(header, found.name))


def _why_unclear(header: str, name: str) -> Message:
    """The objection to a known header with unknown words in its brackets."""
    if name in BLOW_COUNTS and "corrected" in topics_in(header):
        return Message("header.corrected_n")
    if name in ("n_value", "blows"):
        advice = [Message("header.perhaps_raw_n", headers=[repr(header)]), if_so({header: name})]
    else:
        unit = "" if unit_in(header, name) else "".join(units_on_offer(name)[:1])
        advice = [Message("header.near", name=f"{name}:{unit}".rstrip(":"), key=header)]
    return Message.sentences(Message("header.unknown_unit"), *advice)


def _turned(header: str) -> str:
    """A header with its first word last: `Elevation of water (m)` as `water elevation (m)`."""
    words = [squash(each) for each in _WORD.findall(_BRACKETS.sub("", header))]
    words = [each for each in words if each not in _LINKS]
    turned = "".join([*words[1:], *words[:1], *map(squash, _BRACKETS.findall(header))])
    return turned if words[1:] and len(words[0]) > 3 else ""


def _as_height(name: str, text: str) -> Meaning:
    unit = "ft" if re.search("ft|feet", text) else ""
    return Meaning(name, unit, is_height=True)


def _spelt(text: str) -> Meaning | None:
    for end in range(len(text), 0, -1):
        # `Depth (mm)` is not `depth_m` followed by an m.
        rank = _NAMES.get(text[:end], ("", None))[1]
        cut = rank == OWN and text[end - 1 : end + 1] == "mm"
        if rank and not cut and (found := _with_unit(text[:end], text[end:])):
            return replace(found, rank=max(found.rank, SURE))
    return None


def _with_unit(word: str, rest: str) -> Meaning | None:
    """A known word, perhaps its symbol or translation, then a unit: `細粒分含有率 Fc (%)`."""
    name, rank = _NAMES[word]
    if (unit := unit_of(name, rest)) is not None:
        # `Depth (m)` spells the column's own name, and its unit counts as stated.
        stated = name.rpartition("_")[2] if rank == OWN else ""
        return Meaning(name, unit or (stated if stated in ("m", "cm", "mpa", "kpa") else ""), rank)
    for end in range(len(rest), 0, -1):
        second, its_rank = _NAMES.get(rest[:end], ("", 0))
        if second == name and (found := _with_unit(rest[:end], rest[end:])):
            return replace(found, rank=max(SURE, min(rank, found.rank)))
        of_water = (name, second, its_rank) == ("water_table_m", "depth_m", SURE)  # `GWL depth`
        if of_water and (found := _with_unit(word, rest[end:])):
            return found
    for moment_rank, moment in _MOMENTS.items() if name == "water_table_m" else ():
        if (said := moment.match(rest)) and (found := _with_unit(word, rest[said.end() :])):
            return replace(found, rank=max(rank, moment_rank))
    # `GW elev.` is an elevation of water, but `Material elevation` only begins as `MAT` does.
    plain = rank != VAGUE or (name == "water_table_m" and _ELEVATION.fullmatch(rest))
    if name in (*DEPTHS, "water_table_m") and plain and is_elevation(rest):
        return _as_height(name, rest)
    return None
