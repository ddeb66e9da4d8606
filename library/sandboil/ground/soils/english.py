"""English descriptions, as in BS 5930 or ASTM D2488, and USCS symbols."""

import re

from sandboil.ground.soils.classes import Soil, mixed, most_prone

_SYMBOLS = {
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
_NOUNS = {
    Soil.GRAVEL: r"gravels?|cobbles?|boulders?(?! clay)|pebbles|shingle|ballast|hardcore|rock ?fill"
    r"|(?:rock|[a-z]+stone) fragments|(?:crushed|broken) (?:rock|[a-z]*stone)",
    Soil.SAND: "sands?",
    Soil.SILT: "silts?|loess|mud|rock flour",
    Soil.CLAY: "clays?",
    Soil.ORGANIC: "peat|organic(?: soil|s)?(?! *[a-z])|muck",
    Soil.ROCK: r"(?:bed)?rock|(?:[sm][a-z]{2,3}|clay|lime|iron|dolo|grit)stones?|shale|chalk|coal"
    "|basalt|granite|dolerite|gneiss|schist|slate|conglomerate|breccia|tuff|andesite|rhyolite"
    "|gabbro|diorite|dolomite|quartzite|greywacke|psammite|marble|chert|seatearth",
}
_NOUN = re.compile("|".join(rf"\b(?P<{soil.name}>{noun})\b" for soil, noun in _NOUNS.items()), re.I)
_ADJECTIVE = re.compile(r"\b(slightly |very )?(silt|clay|sand|gravel)(?:y|ey|ly)\b")
_WITH = re.compile(r" with (?:some )?(?:(?:sand|gravel) and )?(?:silt|clay|fines)\b(?! +[a-z]+s\b)")
_FILL = re.compile(r"\bmade[ -]?ground|\b(?:back|land|rock)?fill\b|\bembankment\b|\bhardcore", re.I)
_PAVING = re.compile(
    r"\b(?:concrete|asphalt|tarmac\w*|macadam|bitmac|bituminous|paving|pavement|bricks?|brickwork"
    r"|rubble|sub-?base|slag|clinker)\b",
    re.I,
)
_TOPSOIL = re.compile(r"\btop ?soil\b|\bturf\b", re.I)
_END_OF_LEAD = re.compile(r"(?<=[a-z)]{3})\.(?: |$)|;| with | containing ", re.I)
_MINOR = re.compile(r"\b(?:traces?|some|little|few|occasional)\b", re.I)
_FORMATION = re.compile(
    r"[(\[](?![^)\]]*\b(?:SANDY|SILTY|CLAYEY|GRAVELLY|FINE|MEDIUM|COARSE|LOOSE|WITH|AND)\b)"
    r"[A-Z']{3,}(?: [A-Z']+)+[)\]]"
)
_LOOSENED = re.compile(r"\b(?:recovered as|weathered to|comprising|composed of)\b", re.I)


def classify_english(name: str) -> tuple[Soil, bool]:
    """The class of a description, and whether it is made ground."""
    whole, name = name, _without_formation(name)
    lead = _END_OF_LEAD.split(name)[0]
    if (minor := _MINOR.search(lead)) and _NOUN.search(lead, 0, minor.start()):
        lead = lead[: minor.start()]
    # Where the main soil is in capitals, other nouns only say what its particles are made of.
    nouns = [] if name.isupper() else [each for each in _NOUN.finditer(name) if each[0].isupper()]
    # American logs use capitals too, but their "Silty SAND (SM)" has the fines of an SM.
    british = bool(nouns) and classify_symbol(name) is Soil.UNKNOWN
    nouns = nouns or list(_NOUN.finditer(lead))
    if (after := _LOOSENED.search(name)) and all(each.lastgroup == "ROCK" for each in nouns):
        nouns += list(_NOUN.finditer(name, after.end()))[:1]
    classes, start = set(), 0
    for noun in nouns:
        classes.add(_bed(name, start, noun, british))
        start = noun.end()
    if {Soil.SAND, Soil.GRAVEL} <= classes:
        classes = classes - {Soil.SAND} | {Soil.COARSE_SAND}
    fill = bool(_FILL.search(lead)) or "made ground" in whole.casefold() or "FILL" in name.split()
    if materials := classes - {Soil.ROCK}:
        return most_prone(materials), fill
    if fill or _PAVING.search(lead):
        return Soil.FILL, True
    if _TOPSOIL.search(name):
        return Soil.TOPSOIL, False
    if classes and "structureless" in lead.casefold():
        return Soil.SILT, False  # chalk that has weathered to a paste
    if classes and re.search(r"\b(?:decomposed|residual|completely)\b", lead, re.I):
        return Soil.UNKNOWN, False  # rock by origin, and soil by now
    return most_prone(classes), False


def _without_formation(name: str) -> str:
    """`(THANET SAND)` names the stratum, whatever soil the description found in it."""
    described = _FORMATION.sub(" ", name).strip()
    if described == name or _FILL.search(name) or not _NOUN.search(described):
        return name
    # Rock that is a soil by its brackets, as in "Mudstone (SANDY CLAY)", stays that soil.
    return (
        name if all(each.lastgroup == "ROCK" for each in _NOUN.finditer(described)) else described
    )


def classify_symbol(name: str) -> Soil:
    """The class of a USCS symbol, alone or in brackets. Of a borderline pair, the more prone."""
    bracketed = re.search(r"\(([A-Z/ -]{2,11})\)", name)
    parts = re.split(r"[-/_, ]+", (bracketed[1] if bracketed else name).upper().strip())
    if soil := _SYMBOLS.get("-".join(parts)):
        return soil
    return most_prone(map(_SYMBOLS.__getitem__, parts) if set(parts) <= set(_SYMBOLS) else ())


def _bed(name: str, start: int, noun: re.Match[str], british: bool) -> Soil:
    main = Soil[str(noun.lastgroup)]
    before = name[start : noun.start()].casefold()
    much, some = [], []
    for degree, word in _ADJECTIVE.findall(before):
        soil = Soil[word.upper()]
        # In BS 5930 a silty sand has 5 to 20% fines, and a slightly silty one is clean.
        lesser = british and soil in (Soil.SILT, Soil.CLAY)
        if degree == "very " or not (degree or lesser):
            much.append(soil)
        elif not (degree and lesser):
            some.append(soil)
    if not british and _WITH.match(name[noun.end() :].casefold()):
        some.append(Soil.SILT)
    if main is Soil.SAND:
        sizes = set(re.findall(r"\b(?:fine|medium|coarse)\b(?![ -]dense)", before))
        main = {"fine": Soil.FINE_SAND, "coarse": Soil.COARSE_SAND}.get("".join(sizes), main)
        if not british and name[noun.end() :].casefold().startswith(" with gravel"):
            some.append(Soil.GRAVEL)
    return mixed(main, much, some)
