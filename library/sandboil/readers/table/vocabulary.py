"""The columns that a table can have, and the words for them in the form that `squash` gives."""

from sandboil.ground import columns
from sandboil.ground.insitu.registry import HOLE_NUMBERS, KINDS, TEST_NUMBERS
from sandboil.readers.table.spellings import spellings
from sandboil.readers.table.units import squash, units_on_offer

POSITIONS = (("lon", "lat"), ("easting", "northing"), ("x", "y"))
BOREHOLE_TEXTS = ("borehole_id", "name", "survey_name", "drilled_on")
COORDINATES = tuple(name for pair in POSITIONS for name in pair)
OF_THE_SITE = ("pga_g", "energy_ratio_pct", "area_ratio", "survey_name")  # as one title gives them
BOREHOLE_NUMBERS = (
    *("water_table_m", "pga_g", "slope_pct", "elevation_m"),
    *(parameter.name for parameter in HOLE_NUMBERS),
)
PER_BOREHOLE = (*BOREHOLE_TEXTS, *COORDINATES, "geometry", *BOREHOLE_NUMBERS)
DEPTHS = ("depth_m", "top_m", "bottom_m")
LENGTHS = (*DEPTHS, "length_m", "thickness_m", "water_table_m", "predrill_m", "elevation_m")
BLOW_COUNTS = ("n_value", "blows", "n60")
PLACING = (*DEPTHS, "length_m", "thickness_m")
IDENTIFYING = tuple(kind.identified_by for kind in KINDS.values())
MEASURING = tuple(dict.fromkeys((*BLOW_COUNTS, *IDENTIFYING)))
CONE_READINGS = ("qc_mpa", "fs_kpa", "u2_kpa")
LABORATORY = (
    *(each.name for each in columns.SAMPLE_NUMBERS),
    *("silt_pct", "sand_pct", "gravel_pct", "liquid_limit", "plastic_limit"),
)
RATES = ("annual_rate", "return_period_yr")
TEXTS = (*BOREHOLE_TEXTS, "mesh_code", "geometry", "landform", "sampler", *columns.TEST_TEXTS)
_WITH_RULES = (
    *PER_BOREHOLE,
    *(*DEPTHS, "thickness_m"),
    *(*BLOW_COUNTS, "penetration_cm", "energy_ratio_pct", "sampler"),
    *(*CONE_READINGS, "friction_ratio_pct", "length_m"),
    *LABORATORY,
    *columns.TEST_TEXTS,
    *(each.name for each in columns.PAPER_NUMBERS),
    *("mesh_code", "landform", *RATES),
)
COLUMNS = tuple(dict.fromkeys((*_WITH_RULES, *(parameter.name for parameter in TEST_NUMBERS))))
# Several headers may give one of these: texts are joined, and numbers are summed.
IN_PARTS = ("borehole_id", "soil", "fines_pct", "n_value", "blows", "penetration_cm")
# Elsewhere these letters mean cohesion and curvature, so they count only beside `lambda0`.
SONG_CONSTANTS = ("c", "cc", "cs")
_CASES = (str, str.title, str.upper)
DITTO = (
    *("〃", "同上", "同", "々", "″", "''", '"', "”", "“", ",,", '-"-', "same as above"),
    *("Same as above", "SAME AS ABOVE", "as above", "As above", "AS ABOVE"),
    *(spell(word) for word in spellings("other", "ditto") for spell in _CASES),
)
TOTALS = tuple(spell(word) for word in spellings("other", "total") for spell in _CASES)


def words_for(key: str, part: str = "other") -> list[str]:
    """One list of `spellings`, squashed, the longest first."""
    return sorted(map(squash, spellings(part, key)), key=len, reverse=True)


def columns_on_offer() -> dict[str, list[str]]:
    """The columns that the option `columns` can name, each with its units if it has a choice."""
    offered = {name: units_on_offer(name) for name in COLUMNS}
    return offered | {"water_table_m": [*offered["water_table_m"], "elevation"]}
