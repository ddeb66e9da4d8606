"""The landform classes of J-SHIS (微地形区分), and MLIT's tendency of each to liquefy."""

import re
import unicodedata
from functools import cache

from sandboil.core.messages import LANGUAGES, section

# By JCODE, of which 0 is sea or no class. The catalogue has their names.
CLASSES = (
    *(None, "mountain", "mountain_footslope", "hill", "volcano", "volcanic_footslope"),
    *("volcanic_hill", "rocky_terrace", "gravelly_terrace", "volcanic_ash_terrace"),
    *("valley_bottom_lowland", "alluvial_fan", "natural_levee", "back_marsh", "former_channel"),
    *("delta_coastal_lowland", "sand_gravel_bar", "sand_dune", "lowland_between_dunes"),
    *("drained_land", "filled_land", "rocky_shore", "dry_riverbed", "river_channel", "lake"),
)
# We lack MLIT's lower grades, so the other classes are ungraded. That does not make them safe.
TENDENCIES = {
    **dict.fromkeys(("former_channel", "lowland_between_dunes", "filled_land"), "strong"),
    **dict.fromkeys(("natural_levee", "delta_coastal_lowland", "drained_land"), "fairly_strong"),
}


def precedence(landform: str | None) -> int:
    """Where a place is given two landforms, the one with the lower number counts."""
    return ("strong", "fairly_strong", None).index(TENDENCIES.get(landform or ""))


def class_named(text: str) -> str:
    """The J-SHIS class of that name in English or Japanese; any other text as it stands."""
    return _by_name().get(_squashed(text), text)


@cache
def _by_name() -> dict[str, str]:
    names = {key: key for key in section("landform")}
    for language in LANGUAGES:
        names |= {name: key for key, name in section("landform", language).items()}
    # Earlier editions and the land condition maps spell these otherwise.
    names |= {"旧河道": "former_channel", "埋立て地": "filled_land", "埋め立て地": "filled_land"}
    names |= dict.fromkeys(("砂州・砂丘間低地", "砂丘間低地"), "lowland_between_dunes")
    names |= dict.fromkeys(("三角州", "海岸低地"), "delta_coastal_lowland")
    return {_squashed(name): key for name, key in names.items()}


def _squashed(text: str) -> str:
    return re.sub(r"[\W_]", "", unicodedata.normalize("NFKC", text).casefold())
