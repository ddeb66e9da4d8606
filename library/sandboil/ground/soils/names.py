"""From the words of a log to a soil class and an age."""

import re
import unicodedata
from functools import lru_cache

from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.english import classify_english, classify_symbol
from sandboil.ground.soils.japanese import classify_japanese

_LABELS = {soil.label: soil for soil in Soil}
_LONGEST_NAME = 1000
_JAPANESE = re.compile("[ぁ-ヿ一-鿿]")
_HOLOCENE = re.compile(
    "完新|沖積|現世|holocene|alluvi|recent|(?:post|後)[ -]?(?:glacial|氷期)", re.IGNORECASE
)
_OLDER = re.compile(
    "更新|洪積|第[三3]|[鮮中漸始暁]新[世統]|[中古原]生[代界層]|白亜|ジュラ|[二三]畳|ペルム|石炭紀"
    "|デボン|シルル|オルドビス|カンブリア|(?:pleisto|plio|mio|oligo|eo|pala?eo)cene|diluvi"
    "|tertiary|(?:neo|pala?eo)gene|(?:meso|pala?eo|protero)zoic|cretaceous|jurassic|triassic"
    "|permian|carboniferous|devonian|silurian|ordovician|cambrian",
    re.IGNORECASE,
)


def classify(name: str) -> tuple[Soil, bool]:
    """The class of a logged name, and whether it is made ground."""
    return _classify(name[:_LONGEST_NAME])


@lru_cache(maxsize=8192)
def _classify(name: str) -> tuple[Soil, bool]:
    name = " ".join(unicodedata.normalize("NFKC", name).split())
    if (soil := _LABELS.get(name.lower())) is not None:
        return soil, soil is Soil.FILL
    soil, fill = classify_japanese(name) if _JAPANESE.search(name) else (Soil.UNKNOWN, False)
    if soil is Soil.UNKNOWN:
        soil, fill = classify_english(name.replace("_", " "))
    return (classify_symbol(name) if soil is Soil.UNKNOWN else soil), fill


def older_than_holocene(age: str) -> bool | None:
    """Whether a logged age is Pleistocene or older; None if the words do not say.

    A span that reaches into the Holocene counts as Holocene.
    """
    age = unicodedata.normalize("NFKC", age)
    if re.search("pre[ _-]?holocene", age, re.IGNORECASE):
        return True
    if _HOLOCENE.search(age):
        return False
    return True if _OLDER.search(age) else None
