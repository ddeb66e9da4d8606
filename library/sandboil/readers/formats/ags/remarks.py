"""What the free text of a log says of water."""

import re
from dataclasses import dataclass, field

DRY = re.compile(
    r"^\W*(?:dry\W*$|none(?: encountered| observed)?\W*$|not (?:encountered|observed|struck))"
    r"|(?:hole|pit) (?:was |remained )?dry|remained dry"
    r"|\bno (?:ground ?)?water(?: (?:was |strikes? )?(?:encountered|observed|struck|noted)|\W*$)"
    r"|(?:ground ?)?water (?:was )?not (?:encountered|observed|struck)",
    re.IGNORECASE,
)
# These are matched in lower case.
_WATER = re.compile(
    r"ground ?water|seep|standing water|\b[gs]wl\b|water (?:was )?encountered"
    r"|water (?:strike|struck|inflow|ingress|entry|level|table|rose|stood|at\b)"
)
_MET = re.compile(r"seep|strike|struck|inflow|ingress|entry|encountered|observed|noted")
_RISE = re.compile(r"\b(?:wet|rose|risen|rising|standing|stood)\b")
_WET_SOIL = re.compile(r"\b(?:saturated|waterlogged|water[ -]bearing|(?:running|blowing) sand)")
# A hole that was drilled with water, or dry only for a while, is not known to be dry.
_MASKED = re.compile(r"water (?:was )?added|added water|mask|obscur|flush")
_LIMITED = re.compile(r"prior to|before|until|above|inspection|hand")
_DENIED = re.compile(r"\b(?:no|not|non|none|unable)\b")
_FLOWING = re.compile(r"(?<!sub[- ])\bartesian")
# The lengths after these words are of the works, and not of the water.
_WORKS = re.compile(r"instal|monitoring|sampl|casing|cased|seal|terminat|added|flush|mask|obscur")
_LENGTH = re.compile(
    r"(?<![\d.])(\d{1,3}(?:\.\d+|,\d\d?)?)(?: ?(?:m|ft)? ?(?:-|to|and) ?[\d.]+)??"
    r" ?(m|metres|meters|ft|feet) ?(?:be?gl|(?P<elevation>a?od|a?sl|ahd|pd))?\b(?!/)"
)
_AT_SURFACE = re.compile(r"\b(?:at|to) (?:the )?(?:ground level|gl|(?:ground )?surface)\b")
_FOOT_M = 0.3048
_LONGEST_REMARK = 2000


@dataclass
class WaterRemark:
    """The sense of one cell of free text."""

    depths_m: list[float] = field(default_factory=list)
    seen: bool = False  # water was met, at those depths or at none that could be read
    dry: bool = False
    doubts_dryness: bool = False
    flowing: bool = False


def read_remark(text: str, of_water: bool = False) -> WaterRemark:
    """`of_water` is for a cell whose heading already says that it speaks of water."""
    remark = WaterRemark()
    for sentence in re.split(r"\.(?!\d)|;|  ", text[:_LONGEST_REMARK].casefold()):
        rest, denials = DRY.subn("", re.sub(r"(\bat \d+\.\d+)$", r"\1m", sentence))
        remark.dry |= bool(denials)
        limited = denials and (_LIMITED.search(rest) or _LENGTH.search(rest))
        remark.doubts_dryness |= bool(limited or _MASKED.search(rest) or _WET_SOIL.search(rest))
        if flowing := _FLOWING.search(rest):
            remark.flowing |= not _DENIED.search(rest, max(flowing.start() - 20, 0), flowing.end())
        # "Rose to 2m" goes on from the sentence before it.
        if water := _WATER.search(rest) or ((of_water or remark.seen) and _RISE.search(rest)):
            remark.doubts_dryness = True
            _add_levels(remark, rest[: water.start()], rest[water.start() :])
    return remark


def _add_levels(remark: WaterRemark, before: str, words: str) -> None:
    """Levels are named from the first word for water on, or else before it: "At 2m, seepage"."""
    clause = re.split(",|\\bbut\\b", before)[-1] + words.partition(",")[0]
    if _DENIED.search(_LENGTH.split(clause)[0]):
        return
    if works := _WORKS.search(words):
        words = words[: works.start()] + "".join(
            re.findall(r"\b(?:ris|ros).*", words[works.end() :])
        )
    lengths = list(_LENGTH.finditer(words)) or (
        [] if works else list(_LENGTH.finditer(before))[-1:]
    )
    depths_m = [
        round(float(each[1].replace(",", ".")) * (_FOOT_M if each[2][0] == "f" else 1), 6)
        for each in lengths
        if not each["elevation"]
    ]
    remark.depths_m += [*filter(None, depths_m), *([0.0] if _AT_SURFACE.search(words) else [])]
    remark.seen |= bool(lengths or remark.depths_m or (_MET.search(words) and not works))
