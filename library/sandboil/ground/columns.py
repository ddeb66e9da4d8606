"""The quantities that a borehole log can give, and what is possible for each."""

from dataclasses import replace

from sandboil.core.parameters import Parameter
from sandboil.models.consequences.mine import GAMMA_L

LON = Parameter("lon", "Longitude", "degrees", -180, 180)
LAT = Parameter("lat", "Latitude", "degrees", -90, 90)
WATER_TABLE = Parameter("water_table_m", "Depth of the water table", "m", 0, 1000)
PGA = Parameter("pga_g", "Peak ground acceleration", "g", 0.001, 5)
SLOPE = Parameter("slope_pct", "Slope of the ground", "%", 0, 100)

DEPTH = Parameter("depth_m", "Depth of the test", "m", 0, 1000, above=True, required=True)
N_VALUE = Parameter("n_value", "SPT N value", "blows", 0, 1000, required=True)
FINES = Parameter("fines_pct", "Fines content", "%", 0, 100)
D50 = Parameter("d50_mm", "Mean grain size D50", "mm", 1e-5, 1000)
D10 = Parameter("d10_mm", "Effective grain size D10", "mm", 0, 1000)
CLAY = Parameter("clay_pct", "Clay content", "%", 0, 100)
PLASTICITY = Parameter("plasticity_index", "Plasticity index, 0 if non-plastic", "", 0, 1000)
UNIT_WEIGHT = Parameter("unit_weight_kn_m3", "Unit weight", "kN/m3", 3, 35)
TOP = Parameter("top_m", "Top of the soil that the test stands for", "m", 0, 1000)
BOTTOM = Parameter("bottom_m", "Bottom of the soil", "m", 0, 1000, above=True)
ENERGY_RATIO = Parameter("energy_ratio_pct", "Hammer energy ratio", "%", 10, 100)
CV = Parameter("cv_m2_min", "Coefficient of consolidation", "m2/min", 1e-15, 1e6)
POST_CYCLIC_SOIL = Parameter(
    "post_cyclic_soil",
    "One of Song and Yasuhara's soils",
    choices=("keuper_marl", "arakawa_silt", "dl_silt"),
)
LAMBDA0 = Parameter("lambda0", "Strength constant Lambda_0", "", 0, 1)
SONG_C = Parameter("c", "Stiffness constant C", "", -100, 100)
CC = Parameter("cc", "Compression index", "", 1e-6, 100)
CS = Parameter("cs", "Swelling index", "", 0, 100)

CUSTOMARY_ENERGY = replace(
    ENERGY_RATIO,
    name="customary_energy_pct",
    title="Hammer energy ratio that the log's format implies",
)
DEFAULT_WATER_TABLE = replace(
    WATER_TABLE, name="default_water_table_m", title="Water table to assume if none is logged"
)

BOREHOLE_NUMBERS = (LON, LAT, WATER_TABLE, PGA, SLOPE)
SAMPLE_NUMBERS = (FINES, D50, D10, CLAY, PLASTICITY, UNIT_WEIGHT)
PAPER_NUMBERS = (CV, GAMMA_L, LAMBDA0, SONG_C, CC, CS)
TEST_NUMBERS = (DEPTH, N_VALUE, *SAMPLE_NUMBERS, TOP, BOTTOM, ENERGY_RATIO, *PAPER_NUMBERS)
TEST_TEXTS = ("soil", "age", POST_CYCLIC_SOIL.name)

# A sounding, and each of its readings. Raw readings stray a little below 0.
PREDRILL = Parameter(
    "predrill_m", "Depth that was drilled before the cone was pushed", "m", 0, 1000
)
AREA_RATIO = Parameter("area_ratio", "Net area ratio of the cone", "", 0.1, 1)
QC = Parameter("qc_mpa", "Cone resistance", "MPa", -10, 200, required=True)
FS = Parameter("fs_kpa", "Sleeve friction", "kPa", -1000, 10_000, required=True)
U2 = Parameter("u2_kpa", "Pore pressure behind the cone", "kPa", -1000, 50_000)
ELEVATION = Parameter("elevation_m", "Elevation of the collar", "m", -12_000, 9000)
READING_NUMBERS = (QC, FS, U2)
