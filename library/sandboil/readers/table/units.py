"""The units that headers and cells name, and their size in Sandboil's own."""

import re
import unicodedata
from functools import cache

from sandboil.core.units import GRAVITY_M_S2, unit_sizes
from sandboil.ground.insitu.registry import KINDS
from sandboil.ground.insitu.spt.declaration import SPT
from sandboil.readers.table.spellings import spellings

_SYMBOLS = str.maketrans({"%": "pct", "°": "deg", "#": "no", "㎥": "m3", "ı": "i"})
_NOT_A_LETTER = re.compile(r"[\W_]")
_ACCENTS = re.compile("(?<=[a-z])[\u0300-\u036f]+")
# Words around a length that only say that it is measured from the ground.
_FROM_GROUND = re.compile(
    r"(?:below|from)?(?:[ben]?gl|bgs)|(?:below|from)(?:existing|natural)?(?:ground|grade)(?:level|surface)?"
    r"|^in(?=[mfc])"
)
_ELEVATION = re.compile(
    r"標高|高程|标高|표고|elev|cota|kot|aod|ahd|asl|msl|navd|ngvd|^m?(?:el|rl|tp|od|op|ap|nn|nap)(?:m|ft)?$"
)
_DATUM = re.compile(r"(?:aod|ahd|a?m?sl|navd|ngvd|nap|od|tp|el|rl)\d*")
_LEVEL = re.compile("|".join([*spellings("other", "elevation"), _DATUM.pattern]))


def squash(text: str) -> str:
    """Text without letter case, width, accents, spaces and punctuation."""
    plain = unicodedata.normalize("NFKD", text).casefold().translate(_SYMBOLS)
    return _NOT_A_LETTER.sub("", unicodedata.normalize("NFC", _ACCENTS.sub("", plain)))


# The unit of a header that states none and is mapped to a name such as `depth_m`.
IMPLIED_METRES = "(m)"
_LENGTH = unit_sizes(
    (1, " ".join(["m", IMPLIED_METRES, *spellings("other", "metre")])),
    (0.01, " ".join(["cm", *spellings("other", "centimetre")])),
    (0.001, "mm"),
    (0.3048, "ft feet foot"),
)
_PERCENT = unit_sizes((1, "pct percent 0075mm 0075mmpct 75μm 75μmpct"), (100, "fraction"))
_DEGREES = "deg degree degrees dd decimal decimaldegrees dms 度 度分秒 10進 10進数 十進 十進法"
_SOUTH, _WEST = ("s", "degs", "south"), ("w", "degw", "west")
SOUTH_OR_WEST = (*_SOUTH, *_WEST)
_DATUMS = "wgs84 degwgs84 wgs84deg jgd2000 jgd2011 jgd2024 世界測地系"
_GRAIN = unit_sizes((1, "mm"), (0.001, "μm um micron microns"), (10, "cm"), (25.4, "in"))
# A grid's unit is that of its CRS, so a stated one is only compared with that.
_GRID = unit_sizes((1, "m meter meters metre metres ft feet usft"), (1, _DEGREES))
_UNITS = {
    **dict.fromkeys(("depth_m", "top_m", "bottom_m", "water_table_m"), _LENGTH),
    **dict.fromkeys(("length_m", "thickness_m", "predrill_m", "elevation_m"), _LENGTH),
    **dict.fromkeys(("plasticity_index", "liquid_limit", "plastic_limit"), unit_sizes((1, "pct"))),
    **{name: sizes for kind in KINDS.values() for name, sizes in kind.units.items()},
    "friction_ratio_pct": _PERCENT,
    "annual_rate": unit_sizes((1, "1yr 1year yr1 peryear")),
    "return_period_yr": unit_sizes((1, "yr yrs year years 年")),
    **dict.fromkeys(("fines_pct", "silt_pct", "clay_pct", "slope_pct"), _PERCENT),
    **dict.fromkeys(("sand_pct", "gravel_pct"), _PERCENT),
    "energy_ratio_pct": _PERCENT | {"ce": 60.0},  # the correction factor CE is ER / 60
    **dict.fromkeys(("n60", "blows"), SPT.units["n_value"]),
    **dict.fromkeys(("x", "y", "easting", "northing"), _GRID),
    **dict.fromkeys(("d50_mm", "d10_mm"), _GRAIN),
    "lon": unit_sizes((1, f"{_DEGREES} {_DATUMS} e dege east {' '.join(_WEST)}")),
    "lat": unit_sizes((1, f"{_DEGREES} {_DATUMS} n degn north {' '.join(_SOUTH)}")),
    "penetration_cm": unit_sizes((1, "cm"), (0.1, "mm"), (100, "m"), (2.5, "in inch inches")),
    "pga_g": unit_sizes(
        (1, "g"), (0.01 / GRAVITY_M_S2, "gal cms2 cmss cmsec2"), (1 / GRAVITY_M_S2, "ms2 mss")
    )
    | {"pctg": 0.01},
    "unit_weight_kn_m3": unit_sizes(
        (1, "knm3"),
        (GRAVITY_M_S2, "gcm3 gmcm3 gmcc gcc gfcm3 tm3 tfm3 tonm3 mgm3"),
        (GRAVITY_M_S2 / 1000, "kgm3 kgfm3"),
        (0.45359237 * GRAVITY_M_S2 / 0.3048**3 / 1000, "pcf lbft3 lbfft3 lbsft3"),
    ),
    "cv_m2_min": unit_sizes(
        (1, "m2min"),
        (60, "m2s"),
        (1 / 1440, "m2d m2day"),
        (1 / 525_960, "m2yr m2year"),
        (1e-4, "cm2min"),
        (60e-4, "cm2s cm2sec"),
        (1e-4 / 1440, "cm2d cm2day"),
    ),
    "gamma_l": unit_sizes((0.01, "pct")),
}
_SPELT = (
    *("m", "mm", "cm", "ft", "in", "µm", "%", "fraction", "CE", "g", "gal", "m/s2", "%g"),
    *("kN/m3", "g/cm3", "kg/m3", "pcf", "m2/min", "m2/s", "m2/day", "m2/yr", "cm2/min", "cm2/s"),
    *("cm2/day", "MPa", "kPa", "bar", "kg/cm2", "tsf", "ksf", "psi", "psf"),
)
_ALL = {unit for sizes in _UNITS.values() for unit in sizes if len(unit) > 1} - {"ce"} | {"m", "g"}


def unit_of(name: str, squashed: str) -> str | None:
    """The unit of a column that this text names: empty if it names none, None if unknown."""
    sizes = _UNITS.get(name, {"": 1.0})
    if name == "elevation_m":
        squashed = _DATUM.sub("", squashed)
    elif sizes is _LENGTH:
        squashed = _FROM_GROUND.sub("", squashed)
    return squashed if squashed in sizes else None


def size_of(name: str, unit: str) -> float:
    """What one of `unit` is in the unit of the column `name`."""
    return _UNITS[name][unit] if unit else 1.0


@cache
def units_on_offer(name: str) -> list[str]:
    """A spelling of each unit that the column can be in."""
    by_size = {_UNITS.get(name, {}).get(squash(unit)): unit for unit in reversed(_SPELT)}
    by_size.pop(None, None)
    return [unit for unit in _SPELT if unit in by_size.values()] if len(by_size) > 1 else []


def spelling_of(name: str, unit: str) -> str | None:
    """A unit as `units_on_offer` spells it."""
    same = (
        each for each in units_on_offer(name) if size_of(name, squash(each)) == size_of(name, unit)
    )
    return next(same, None) if unit else None


def is_unit(text: str) -> bool:
    """Whether a cell holds nothing but some unit."""
    return _FROM_GROUND.sub("", squash(text)) in _ALL or is_elevation(squash(text))


def is_qualifier(text: str) -> bool:
    """Whether a cell only says in what unit, or from what level, a quantity is given."""
    plain = squash(text)
    rest = _LEVEL.sub("", _FROM_GROUND.sub("", plain))
    return bool(plain) and (not rest or rest in _ALL or plain in _ALL)


def is_elevation(squashed: str) -> bool:
    """Whether the words after a depth's name make it a height above some datum."""
    return bool(_ELEVATION.search(squashed))
