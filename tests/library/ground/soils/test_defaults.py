import numpy as np
import pytest

import sandboil
from sandboil.ground.soils.classes import Soil
from sandboil.ground.soils.defaults import SoilTable, d50_from_fines, fines_from_d50
from tests.library.logs import borehole, spt


def values(table, name):
    found = table.look_up(name).values
    return found["unit_weight_kn_m3"], found["fines_pct"], found["d50_mm"]


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("砂礫", (21, 8, 4)),
        ("粘土質砂礫", (20, 15, 2)),
        ("粗砂", (20, 8, 0.6)),
        ("砂", (19.5, 9, 0.35)),
        ("細砂", (19, 12, 0.2)),
        ("シルト混じり砂", (18.5, 20, 0.28)),
        ("シルト質砂", (18, 38, 0.11)),
        ("砂質シルト", (18, 62, 0.045)),
        ("シルト", (17.5, 92, 0.009)),
        ("粘土", (17, 92, 0.008)),
        ("腐植土", (12, 93, 0.004)),
        ("表土", (17, 80, 0.02)),
        ("盛土", (18, 30, 0.2)),
        (None, (18, 10, 0.3)),
        ("砂岩", (22, np.nan, np.nan)),
    ],
)
def test_each_class_has_its_defaults(name, expected):
    assert values(SoilTable(), name) == pytest.approx(expected, nan_ok=True)


def test_d50_is_interpolated_in_its_logarithm_and_held_at_the_ends():
    found = d50_from_fines(np.array([0, 4, 24, 60, 95, 100]))
    assert found == pytest.approx([0.52, 0.52, 0.30, (0.077 * 0.032) ** 0.5, 0.008, 0.008])


def test_fines_and_d50_invert_each_other():
    fines_pct = np.linspace(4, 95, 50)
    assert fines_from_d50(d50_from_fines(fines_pct)) == pytest.approx(fines_pct)


def test_a_row_replaces_only_the_values_that_it_gives():
    table = SoilTable("soil,fines_pct,d50_mm\nfine_sand,30,\n")
    assert values(table, "細砂") == (19, 30, 0.2)
    assert values(table, "砂") == (19.5, 9, 0.35)


def test_a_local_name_can_be_given_a_class_and_values():
    table = SoilTable("\ufeffSoil;Class;unit_weight_kn_m3\nZorgite B;silty sand;14,5\n")
    assert table.look_up("zorgite  b").soil is Soil.SILTY_SAND
    assert values(table, "ZORGITE B") == (14.5, 38, 0.11)


def test_a_soil_table_reaches_the_slices():
    log = borehole(spt(2, 5, soil="sand"))
    dataset = sandboil.read([log], soil_table="soil,unit_weight_kn_m3\nsand,16")
    assert sandboil.screen(dataset, method="konno", pga_g=0.3).slices["sigma_v_kpa"][0] == 32


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "Needs the column soil"),
        ("soil,colour\nsand,grey", "takes only"),
        ("soil,fines_pct\nsand,120", "Row 2: fines_pct"),
        ("soil,fines_pct\nsand,nan", "Row 2: fines_pct"),
        ("soil,fines_pct\nsand,9\n,9", "Row 3: It names no soil"),
        ("soil,class\nsand,cheese", "Row 2: class"),
        ("soil,d50_mm\nsand,0,3", "more cells"),
    ],
)
def test_a_broken_table_names_its_row_and_cause(text, cause):
    with pytest.raises(sandboil.InputError, match=cause) as error:
        SoilTable(text)
    assert list(error.value.fields) == ["soil_table"]
