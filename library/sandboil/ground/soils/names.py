"""From the words of a log to a soil class and an age."""

import re
from functools import lru_cache
from operator import itemgetter

from sandboil.ground.soils.classes import GRANULAR, SOLIDS, Soil, most_prone
from sandboil.ground.soils.grammar import main_soil
from sandboil.ground.soils.vocabulary import plain_letters, vocabularies

_LABELS = {soil.label: soil for soil in Soil}
_LONGEST_NAME = 1000
_SURE_TERMS = 6  # no other language shares so many words of a name
_USCS = {
    symbol: soil
    for soil, symbols in {
        Soil.GRAVEL: "GW GP",
        Soil.GRAVEL_WITH_FINES: "GM GC GW-GM GW-GC GP-GM GP-GC",
        Soil.SAND: "SW SP",
        Soil.SAND_WITH_FINES: "SW-SM SW-SC SP-SM SP-SC SM-SW SC-SW SM-SP SC-SP",
        Soil.SILTY_SAND: "SM SC",
        Soil.SILT: "ML MH OL",
        Soil.CLAY: "CL CH CI",
        Soil.ORGANIC: "PT OH",
    }.items()
    for symbol in symbols.split()
}
# The symbols of Japanese logs for sand and gravel. Those for fine soils are left unknown, because
# offices also write MS, CS and M for sands. SF is topsoil too, so it gets the fewer fines.
_JAPANESE_SYMBOLS = {
    symbol: soil
    for soil, symbols in {
        Soil.GRAVEL: "G GS G-S GS-B",
        Soil.GRAVEL_WITH_FINES: "GF GFS GF-S GSM G-F G-FS G-M G-C GS-F GS-M GS-C",
        Soil.COARSE_SAND: "SG S-G",
        Soil.SAND: "S",
        Soil.FINE_SAND: "FS",
        Soil.SAND_WITH_FINES: "SF SFG SF-G SG-F S-F S-FG S-M S-C FS-M",
        Soil.SILTY_SAND: "FSM SM-G SC-G",
    }.items()
    for symbol in symbols.split()
}
# Words in capitals, in brackets or as the last sentence, that do not describe a soil.
_FORMATION = re.compile(
    r"(?:[(\[]|(?<=[.;] ))(?![^)\].]*\b(?:SANDY|SILTY|CLAYEY|GRAVELLY|FINE|MEDIUM|COARSE|LOOSE)\b)"
    r"[A-Z']{3,}(?:[ /&-]+[A-Z']+)+\??(?:[)\]]|\.?$)"
)
# A heading in capitals, and the first words of the description after it.
_HEADED = re.compile(r"[A-Z']+(?: [A-Z']+)+(?::| -) (.+?)(?:[,.;]| with |$)")
_NO_MATERIAL = (*SOLIDS, Soil.FILL, Soil.TOPSOIL, Soil.UNKNOWN)
_HOLOCENE = re.compile(
    "[完全]新|[沖冲][積积]|現世|홀로세|충적|현세|holo[cs]en|al+u[vw][iy]|recent|reciente"
    "|(?:post|後)[ -]?(?:glacial|氷期|pleisto)|present|現在|以[降後]",
    re.IGNORECASE,
)
_QUATERNARY = re.compile("第[四4][紀纪系]|[qc]uatern", re.IGNORECASE)
_PLEISTOCENE = re.compile(
    "更新|洪積|ple[iy]sto[cs]en|diluvi|플라이스토세|홍적|갱신세", re.IGNORECASE
)
# 第三 alone only counts strata, as in 第三砂層.
_BEFORE_QUATERNARY = re.compile(
    "第[三3][紀纪系]|[鮮中漸始暁]新[世統]|[中古原]生[代界層]|白亜|ジュラ|[二三]畳|ペルム|石炭紀"
    "|デボン|シルル|オルドビス|カンブリア|(?:pl[iy]+o|miy?o|oligo|eo|pala?eo)[cs]en"
    "|tertiary|(?:neo|pala?eo)gene|(?:meso|pala?eo|protero)zoic|cretaceous|jurassic|triassic"
    "|permian|carboniferous|devonian|silurian|ordovician|cambrian",
    re.IGNORECASE,
)


def classify(name: str) -> tuple[Soil, bool]:
    """The class of a logged name, and whether it is made ground."""
    return _classify(name[:_LONGEST_NAME])


@lru_cache(maxsize=8192)
def _classify(name: str) -> tuple[Soil, bool]:
    name = plain_letters(name)
    if (soil := _LABELS.get(name.lower())) is not None:
        return soil, soil in (Soil.FILL, Soil.SOLID)
    if soil := _JAPANESE_SYMBOLS.get(name.strip("()[]{}")):
        return soil, False
    name = name.replace("_", " ")
    soil, fill = _read(name)
    # `(THANET SAND)` names the stratum, whatever soil the description found in it.
    described = name if name.isupper() else _FORMATION.sub(" ", name)
    if described != name and (found := _read(described)[0]) not in _NO_MATERIAL:
        soil = found
    if soil not in GRANULAR and soil is not Soil.FILL:
        soil = most_prone((soil, *_granular_signs(name)))
    return (_of_symbol(name) if soil is Soil.UNKNOWN else soil), fill


def called_non_plastic(name: str) -> bool:
    """Whether a description says that its soil is non-plastic."""
    name = plain_letters(name[:_LONGEST_NAME])
    return any(language.finds("non_plastic", name) for language in vocabularies(name))


def _granular_signs(name: str) -> set[Soil]:
    """Sand or gravel that the main noun hides: `LONDON CLAY: grey sand`, `Weathered rock (SM)`."""
    headed = _HEADED.match(name)
    described = _read(headed[1])[0] if headed and not name.isupper() else Soil.UNKNOWN
    # After a rock, SW is "slightly weathered".
    return {described, _of_symbol(name.replace("(SW)", ""))} & GRANULAR


def _read(name: str) -> tuple[Soil, bool]:
    """The name in the language, and the spacing, that leaves the least of it unexplained."""
    readings = []
    for language in vocabularies(name):
        closed_up = name if language.entries["spaced"] else re.sub("[ /]", "", name)
        for text in map(language.respelt, dict.fromkeys((name, closed_up))):
            terms = language.terms(text)
            if any(term.table == "nouns" for term in terms):
                unexplained = _weight(text) - _weight("".join(term.text for term in terms))
                readings.append((unexplained, text, terms, language))
        if any(not left or len(terms) >= _SURE_TERMS for left, _, terms, _ in readings):
            break
    if not readings:
        return Soil.UNKNOWN, False
    least, uscs = min(map(itemgetter(0), readings)), _of_symbol(name) is not Soil.UNKNOWN
    best = [
        main_soil(text, terms, each, uscs) for left, text, terms, each in readings if left == least
    ]
    # Languages share the names of rocks, but not the words that say that one has decayed.
    return next((found for found in best if found[0] is not Soil.ROCK), best[0])


def _weight(text: str) -> int:
    """The bytes of its letters, so that a kanji weighs as much as a short word."""
    return len(re.sub(r"\W", "", text).encode())


def _of_symbol(name: str) -> Soil:
    """The class of a USCS symbol, alone or in brackets. Of a borderline pair, the more prone."""
    bracketed = re.search(r"\(([A-Z/ -]{2,11})\)", name)
    parts = re.split(r"[-/, ]+", (bracketed[1] if bracketed else name).upper().strip())
    if soil := _USCS.get("-".join(parts)):
        return soil
    return most_prone(map(_USCS.__getitem__, parts) if set(parts) <= set(_USCS) else ())


@lru_cache(maxsize=256)
def older_than_holocene(age: str) -> bool | None:
    """Whether a logged age is Pleistocene or older; None if the words do not say.

    A span that reaches into the Holocene counts as Holocene.
    """
    age = plain_letters(age)
    if re.search("pre[ _-]?holocene", age, re.IGNORECASE):
        return True
    if _HOLOCENE.search(age):
        return False
    if _PLEISTOCENE.search(age):
        return True
    return True if _BEFORE_QUATERNARY.search(age) and not _QUATERNARY.search(age) else None
