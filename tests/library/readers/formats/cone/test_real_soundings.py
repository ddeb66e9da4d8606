"""Other people's soundings in every format, and results that were worked out apart from ours."""

import zipfile

import polars as pl
import pytest
from polars.testing import assert_frame_equal

import sandboil
from tests.outside import shared

SHAKING = {"method": "boulanger_idriss2014", "magnitude": 7, "pga_g": 0.3}
TOTALS = {
    "ours_lpi": "pl",
    "ours_lpi_ish": "lpi_ish",
    "ours_lsn": "lsn",
    "ours_settlement_m": "settlement_m",
    "ours_ldi_m": "ldi_m",
}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("soundings")
    for name in ("cpt_formats", "usgs_alameda", "case_histories", "peer_results", "shaking"):
        with zipfile.ZipFile(shared(f"cpt/{name}.zip")) as archive:
            archive.extractall(folder / name)
    # The reference has water at 1 m in the artesian sounding. Ic rests on the logged level, so the
    # input `water_table_m` would not give the same.
    artesian = folder / "usgs_alameda/OAK041.txt"
    artesian.write_bytes(artesian.read_bytes().replace(b"Artesian flow", b"1"))
    return folder


def screened(path, default_water_table_m=None):
    dataset = sandboil.read(path, default_water_table_m=default_water_table_m)
    return sandboil.screen(dataset, **SHAKING)


def test_every_file_of_every_format_is_screened(folder):
    dataset = sandboil.read(folder / "cpt_formats", folder / "usgs_alameda")
    holes = sandboil.screen(dataset, **SHAKING).boreholes
    assert dataset.problems.filter(severity="error").rows() == []
    assert (len(holes), holes["pl"].count(), set(holes["test_type"])) == (44, 44, {"cpt"})
    dutch = holes.filter(pl.col("borehole_id").str.contains("^(gef/|CPT0)"))
    assert dutch.filter(pl.col("lon").is_null())["borehole_id"].to_list() == ["gef/cpt_class_high"]
    assert (
        dutch.select(pl.col("lon").is_between(4, 5.5) & pl.col("lat").is_between(51.5, 52.5))
        .sum()
        .item()
        == 11
    )


def test_utrechts_soundings_are_skipped_only_for_lack_of_friction():
    path = shared("cpt/utrecht_bro.zip")
    with zipfile.ZipFile(path) as archive:
        rows = pl.read_csv(archive.read(archive.namelist()[0]), infer_schema=False)
    without = set(rows["nr"]) - set(rows.drop_nulls("local_friction")["nr"])
    holes = sandboil.read(path, crs="EPSG:28992").boreholes
    skipped = holes.drop_nulls("reason")
    assert (len(holes), len(without), set(skipped["borehole_id"])) == (100, 49, without)
    assert skipped["reason"].str.contains("friction").all()


@pytest.mark.parametrize("name", ["CPT000000217393", "CPT000000217402", "CPT000000217409"])
def test_a_sounding_gives_the_same_as_gef_and_as_xml(folder, name):
    gef = screened(folder / f"cpt_formats/gef/{name}_IMBRO.gef")
    xml = screened(folder / f"cpt_formats/bro_xml/{name}.xml")
    own = pl.exclude("borehole_id", "name", "source", "survey_name", "lon", "lat")
    assert_frame_equal(gef.slices.select(own), xml.slices.select(own))
    assert_frame_equal(gef.boreholes.select(own), xml.boreholes.select(own))
    places = [each.boreholes.select("lon", "lat").row(0) for each in (gef, xml)]
    assert places[0] == pytest.approx(places[1], abs=1e-5)  # a metre
    assert gef.boreholes["pl"][0] > 0


@pytest.fixture(scope="module")
def peers(folder):
    """The reference's totals, and our results with its water levels."""
    wanted = pl.read_csv(folder / "peer_results/totals.csv")
    paths = {
        "standard_1": folder / "cpt_formats/nz/standard_1.csv",
        "christchurch": folder / "case_histories/christchurch_sounding.csv",
    }
    return wanted, {
        name: screened(paths.get(name, folder / f"usgs_alameda/{name}.txt"), water_m)
        for name, water_m in wanted.select("sounding", "water_table_m").iter_rows()
    }


@pytest.mark.parametrize(("theirs", "ours"), TOTALS.items())
def test_the_totals_of_thirty_soundings(peers, theirs, ours):
    wanted, results = peers
    found = [result.boreholes[ours].item() for result in results.values()]
    assert found == pytest.approx(wanted[theirs].to_list(), rel=1e-3)


def test_the_readings_kept_the_crust_and_the_untested_soil_of_thirty_soundings(peers):
    wanted, results = peers
    for row in wanted.iter_rows(named=True):
        slices = results[row["sounding"]].slices
        top_m = slices.filter(pl.col("fl") <= 1)["top_m"].min()
        gaps = slices.filter(pl.col("qc_mpa").is_null())
        bounds = (pl.col(name).clip(row["water_table_m"], 20) for name in ("top_m", "bottom_m"))
        untested_m = gaps.select(-next(bounds) + next(bounds)).sum().item()
        found = slices["qc_mpa"].count(), max(top_m, row["water_table_m"]), untested_m
        assert found == pytest.approx(
            (row["readings"], row["ours_h1_m"], row["ours_untested_above_end_m"]), rel=1e-3
        ), row["sounding"]


def test_the_factor_of_safety_at_every_reading_of_five_soundings(folder, peers):
    readings = pl.read_csv(folder / "peer_results/readings.csv", infer_schema_length=None)
    for (name,), wanted in readings.group_by("sounding"):
        found = peers[1][name].slices.drop_nulls("qc_mpa")
        assert found["depth_m"].to_list() == pytest.approx(wanted["depth_m"].to_list(), rel=1e-5)
        fl = pytest.approx(wanted["ours_fl"].to_numpy(), rel=1e-3, nan_ok=True)
        assert found["fl"].to_numpy() == fl, name


def test_alameda_in_the_loma_prieta_earthquake(folder):
    wanted = pl.read_csv(folder / "peer_results/alameda_loma_prieta.csv")
    grid = folder / "shaking/loma_prieta_grid.xml"
    found = sandboil.screen(
        folder / "usgs_alameda", method=SHAKING["method"], shake_map=grid
    ).boreholes
    assert found["borehole_id"].to_list() == wanted["sounding"].to_list()
    for name in ("lon", "lat"):
        assert found[name].to_list() == pytest.approx(wanted[name].to_list(), abs=1e-4)  # 10 m
    for name, values in wanted.select("water_table_m", "pga_g", "lsn", pl="lpi").to_dict().items():
        assert found[name].to_list() == pytest.approx(values.to_list(), rel=1e-3), name
