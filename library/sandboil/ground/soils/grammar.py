"""The main soil of a name, found in the same way in every language.

A name is a row of beds. Each has a head noun, and admixtures that stand before it or, in a
language whose head comes first, after it. What else the name mentions is an aside.
"""

from dataclasses import dataclass, field
from itertools import pairwise, takewhile
from typing import Literal

from sandboil.ground.soils.classes import FINES, Soil, mixed, most_prone
from sandboil.ground.soils.vocabulary import Term, Vocabulary

Role = Literal["head", "much", "some", "size", "state", "aside"]

_ORIGINS = ("fill", "topsoil", "deposit", "debris")  # they do not say what the grains are
_NO_GRAINS = (*_ORIGINS, "rock", "solid")
_ROLES: dict[str, Role] = {  # by a word's ending, or else by its table
    "adjectives": "much",
    "sizes": "size",
    "head": "head",
    "much": "much",
    "some": "some",
    "state": "state",
    "aside": "aside",
    "remark": "aside",
}


@dataclass
class _Word:
    term: Term
    role: Role
    mark: str  # the mark just before it

    @property
    def is_capital(self) -> bool:
        return self.term.text.isupper() and self.term.key not in (*_ORIGINS, "solid")


@dataclass
class _Bed:
    head: _Word
    mixed_in: list[_Word] = field(default_factory=list)


def main_soil(name: str, terms: list[Term], language: Vocabulary, uscs: bool) -> tuple[Soil, bool]:
    """The class of a name, and whether it is made ground. `uscs` is for a name with a symbol."""
    capitals = not name.isupper()
    interbedded = language.finds("interbedded", name)
    words = _words(terms, capitals, interbedded)
    words = words[::-1] if language.entries["head"] == "first" else words
    _join_compounds(words, language, interbedded)
    beds = _beds(words)
    # American logs use capitals too, but their "Silty SAND (SM)" has the fines of an SM.
    british = capitals and not uscs and language.entries.get("bs5930", False)
    soils = {_class_of(bed, british) for bed in beds if bed.head.term.key not in _NO_GRAINS}
    if {Soil.SAND, Soil.GRAVEL} <= soils and not interbedded:
        soils = soils - {Soil.SAND} | {Soil.COARSE_SAND}
    named = {word.term.key for word in words if word.role != "aside"}
    fill = bool(named & {"fill", "debris", "solid"}) or language.finds("made", name)
    if soils:
        return most_prone(soils), fill
    heads = {bed.head.term.key for bed in beds}
    # "Made ground: concrete" is a slab, but "fill and concrete" is a mixture.
    mixture = "fill" in heads and not language.finds("label", name)
    loose = language.finds("broken", name) or any(word.term.key == "debris" for word in words)
    if "solid" in heads and not (mixture or loose):
        return Soil.SOLID, True
    if fill:
        return (Soil.GRAVEL if heads - {"fill"} == {"rock"} else Soil.FILL), True
    for soil in (Soil.SILT, Soil.SAND_WITH_FINES, Soil.GRAVEL, Soil.UNKNOWN):
        if "rock" in heads and language.finds(f"decayed_to_{soil.label}", name):
            return soil, False
    return most_prone(bed.head.term.soil for bed in beds), False


def _words(terms: list[Term], capitals: bool, interbedded: bool) -> list[_Word]:
    """The words for soils, each with the role that its ending and the marks before it give."""
    words: list[_Word] = []
    heads: set[str] = set()
    # After "with" the rest of the sentence is an aside, and after a sentence that names the
    # material, all the rest. After a main soil in capitals, nouns in lower case are, unless
    # they are joined to it as its equals.
    aside = settled = led_by_capital = False
    mark = ""
    for term in terms:
        if term.table == "marks":
            mark = mark if (mark, term.key) == ("with", "and") else term.key
            if term.key == "stop":
                settled, aside = bool(heads - {*_ORIGINS}), False
            elif term.key == "becomes" and heads <= {*_ORIGINS, "rock"}:
                settled = aside = led_by_capital = False
            elif term.key in ("with", "trace", "becomes", "beside"):
                aside = bool(heads) and term.key != "beside"
            led_by_capital &= term.key not in ("and", "beside")
            continue
        led_by_capital &= term.gap.strip() != "/"
        mark = "" if term.gap.strip() else mark
        word = _Word(term, _ROLES.get(term.ending or term.table, "head"), mark)
        is_head = word.role == "head"
        if is_head and capitals and word.is_capital and not (aside or settled):
            led_by_capital |= term.key != "rock"
        elif is_head and capitals and word.is_capital and term.key != "rock":
            # BS 5930 writes only main soils in capitals, wherever they stand.
            for before in takewhile(lambda each: each.term.table != "nouns", reversed(words)):
                before.role = _ROLES[before.term.table]
        elif is_head and mark == "with" and not settled:
            word.role = "head" if interbedded else "some"
        elif aside or settled or (is_head and (mark == "trace" or led_by_capital)):
            word.role = "aside"
        aside |= term.ending == "remark"
        # "With gravel and silt" names two admixtures.
        mark = mark if mark == "with" and heads and word.role == "some" else ""
        heads |= {term.key} if word.role == "head" else set()
        words.append(word)
    return words


def _join_compounds(words: list[_Word], language: Vocabulary, interbedded: bool) -> None:
    """Give a role to bare nouns that lean on the next word, working from the head outwards."""
    backwards = language.entries["head"] == "first"
    for index, (word, following) in reversed(list(enumerate(pairwise(words)))):
        if word.role != "head" or word.term.key in _ORIGINS or following.term.table != "nouns":
            continue
        later = word if backwards else following
        if later.mark or following.role == "aside":
            continue
        gap = later.term.gap
        touching = gap == language.entries.get("compound")
        has_admixture = index > 0 and words[index - 1].role != "head"
        listed = gap.strip() in language.entries.get("listing", ()) and not has_admixture
        listed &= not interbedded or word.term.key == "gravel"
        if following.role == "some" and (touching or listed):
            word.role = "some"  # 礫・シルト混じり砂
        elif touching and following.term.key == "rock":
            word.role = "some"  # 火山礫凝灰岩
        elif touching and not interbedded and following.term.key not in (*_ORIGINS, "solid"):
            word.role = "much"  # シルト砂, arena limo arcillosa


def _beds(words: list[_Word]) -> list[_Bed]:
    """Admixtures belong to the next head, and those that are left over to the last."""
    beds: list[_Bed] = []
    waiting: list[_Word] = []
    for word in words:
        if word.role == "head":
            beds += [_Bed(word, waiting), *(_materials(waiting) if _is_origin(word) else ())]
            # In "clayey slate gravel" the adjective reaches past what the gravel is made of.
            passing = word.term.key in ("rock", "solid", "debris") and not word.is_capital
            waiting = [each for each in waiting if passing and each.term.table != "nouns"]
        elif word.role == "aside":
            # Adjectives go with the noun that they describe.
            waiting = [each for each in waiting if each.term.table == "nouns" or not beds]
        elif word.mark == "with" and beds and not waiting and word.term.gap:
            beds[-1].mixed_in.append(word)
        else:
            waiting.append(word)
    if beds and not _is_origin(beds[-1].head):
        beds[-1].mixed_in += waiting  # 砂(シルト質)
    else:
        beds += _materials(waiting)
    # 砂状 makes a sand of a rock.
    rock = any(bed.head.term.key == "rock" for bed in beds)
    return beds + [_Bed(word) for word in words if rock and word.role == "state"]


def _is_origin(word: _Word) -> bool:
    return word.term.key in _ORIGINS


def _materials(words: list[_Word]) -> list[_Bed]:
    """A strong admixture with no main soil beside it is the material itself: 砂質盛土 is sand."""
    some = [word for word in words if word.role == "some"]
    strong = [word for word in words if word.role in ("much", "state")]
    nouns = [word for word in strong if word.term.table == "nouns" and word.term.key != "rock"]
    return [_Bed(word, some) for word in nouns]


def _class_of(bed: _Bed, british: bool) -> Soil:
    british &= bed.head.is_capital
    much: list[Soil] = []
    some: list[Soil] = []
    for word in bed.mixed_in:
        # In BS 5930 a silty sand has 5 to 20% fines, and a slightly silty one is clean.
        lesser = british and word.term.soil in FINES and word.mark != "very"
        steps_down = (word.role == "some") + (word.mark == "slightly") + lesser
        if word.role != "size" and steps_down < 2 and not (british and word.mark == "with"):
            (some if steps_down else much).append(word.term.soil)
    main = bed.head.term.soil
    sizes = {word.term.soil for word in bed.mixed_in if word.role == "size"}
    return mixed(sizes.pop() if main is Soil.SAND and len(sizes) == 1 else main, much, some)
