"""Ground that is in doubt never reads as safe on a map, whichever way it is drawn."""

import polars as pl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import sandboil
from tests.library.analysis.places import borehole
from tests.library.soundings import DENSE, sounding

pytestmark = pytest.mark.parametrize("way", ["idw", "kriging"])


def log(kind, number, east):
    n_value, deepest_m = 40 if kind in ("firm", "short") else 4, 4 if "short" in kind else 20
    record = borehole(str(number), 139.7 + east, 35.68, n_value + number / 100, deepest_m)
    if "silt" in kind:  # too fine for the method, but not known to be plastic
        record["tests"] = [
            test | {"fines_pct": 60, "soil": "sandy silt"} for test in record["tests"]
        ]
    return record


def mapped(way, *places, **inputs):
    logs = [log(kind, number, east) for number, (kind, east) in enumerate(places)]
    return sandboil.hazard_map(logs, method="aij2019", pga_g=0.3, interpolation=way, **inputs)


@pytest.mark.parametrize("kind", ["silt", "short silt"])
def test_the_ground_around_doubtful_silt_is_undetermined_and_shows_its_bound(way, kind):
    result = mapped(way, (kind, 0), ("firm", 0.003), ("firm", 0.03), ("firm", 0.033))
    silt = result.boreholes.row(0, named=True)
    assert (silt["pl"], silt["pl_upper"] > 5) == (0, True)
    near = result.table("cells").filter(pl.col("lon") < 139.703, pl.col("nearest_m") < 300)
    assert near.select("pl_class", "pl", "value", "p_pl_over_5").unique().rows() == [
        ("undetermined", None, None, None)
    ]
    assert near["pl_upper"].min() > 0
    if way == "kriging":
        firm = result.table("cells", bbox=(139.72, 35, 140, 36))
        assert near["survey_priority"].max() > firm["survey_priority"].max()


def test_tested_silt_counts_with_the_method_s_own_pl_and_a_short_log_does_not(way):
    def beside(kind):
        result = mapped(way, ("loose", 0), (kind, 0.0005))
        cell = result.table("cells").sort("nearest_m").row(0, named=True)
        return cell["pl"], cell["pl_upper"], result.boreholes["pl"][0]

    value, upper, loose = beside("silt")
    assert value < loose < upper + 10
    assert upper > value + 5
    assert beside("short")[0] == pytest.approx(loose)


def test_with_no_telling_borehole_there_is_no_pl(way):
    cells = mapped(way, ("short", 0)).table("cells")
    priority = 1 if way == "kriging" else None
    assert cells.select("pl_class", "pl", "survey_priority").rows() == [
        ("undetermined", None, priority)
    ]


def test_a_borehole_that_lacks_the_quantity_still_counts_in_pl(way):
    """Only soundings have a chance of surface signs."""
    soundings = pl.concat(
        sounding((20, DENSE), name=f"s{k}", lon=139.7 + 0.002 * k, lat=35.68) for k in range(3)
    )
    city = sandboil.read(soundings, [log("loose", 0, 0.001), log("loose", 1, 0.03)])
    inputs = {"method": "boulanger_idriss2014", "pga_g": 0.3, "interpolation": way}
    plain, other = (
        sandboil.hazard_map(city, quantity=quantity, **inputs).table("cells")
        for quantity in ("pl", "p_manifestation")
    )
    assert plain.drop("value").equals(other.drop("value"))
    assert other.filter(pl.col("lon") > 139.72)["value"].count() == 0
    assert other.filter(pl.col("lon") < 139.705, pl.col("boreholes") > 0)["value"].null_count() == 0
    assert other["value"].max() < 0.2


KINDS = st.sampled_from(["firm", "firm", "loose", "silt", "short", "short silt"])


@settings(max_examples=12, derandomize=True, deadline=None)
@given(
    places=st.lists(st.tuples(KINDS, st.floats(0, 0.02)), min_size=1, max_size=5),
    mesh_m=st.sampled_from([250, 1000]),
)
def test_a_very_low_cell_has_no_doubt_in_it(way, places, mesh_m):
    result = mapped(way, *places, mesh_m=mesh_m, quantity="pl_upper")
    cells = result.table("cells")
    assert (cells["pl_upper"] >= cells["pl"]).all()
    assert (cells["value"] == cells["pl_upper"]).all()
    assert cells["pl"].is_null().equals(cells["pl_class"] == "undetermined")
    assert (cells.filter(pl_class="very_low")["pl_upper"] == 0).all()
    for row in result.boreholes.filter(pl.col("pl_upper") > 0).iter_rows(named=True):
        own = result.table("cells", bbox=(row["lon"] + 1e-9, row["lat"] + 1e-9) * 2)
        assert own["pl_class"].item() != "very_low"
