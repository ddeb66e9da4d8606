"""Other libraries' frames as sources."""

import subprocess
import sys

import geopandas
import pandas
import pyarrow
import pytest

import sandboil

LOG = {"borehole_id": ["007", "007", "B"], "depth_m": [2.0, 3.0, 2.0], "n_value": [4, 7, 9]}


def logged(frame):
    slices = sandboil.screen(frame, method="jra2017", pga_g=0.3).slices.drop_nulls("n_value")
    return slices.select(*LOG).to_dict(as_series=False)


@pytest.mark.parametrize(
    "make",
    [
        pandas.DataFrame,
        pyarrow.table,
        pyarrow.record_batch,
        lambda log: pandas.DataFrame(log).set_index(["borehole_id", "depth_m"]),
        lambda log: pandas.DataFrame(log, index=[9, 4, 4]).astype({"borehole_id": "category"}),
    ],
)
def test_a_frame_is_read_as_it_stands(make):
    assert logged(make(LOG)) == LOG


def test_a_pandas_column_may_mix_numbers_notations_and_gaps():
    frame = pandas.DataFrame(LOG | {"n_value": [4, "50/20", "WOH"], "soil": ["sand", None, 3]})
    before = frame.copy()
    assert logged(frame)["n_value"] == [4, 75, 0]
    assert frame.equals(before)


@pytest.mark.parametrize("given", [lambda frame: frame, geopandas.GeoDataFrame.to_arrow])
def test_a_geodataframe_gives_its_positions_in_its_own_crs(given):
    # The origin of Japan's plane zone VI is at 136 E, 36 N.
    frame = geopandas.GeoDataFrame(LOG, geometry=geopandas.points_from_xy([0] * 3, [0] * 3))
    found = sandboil.read(given(frame.set_crs(6674))).boreholes
    assert found.select("lon", "lat").row(0) == pytest.approx((136, 36))


def test_columns_of_one_name_are_refused_by_that_name():
    with pytest.raises(sandboil.ReadError, match="several columns named N"):
        sandboil.read(pandas.DataFrame([[1, 2, 3]], columns=["depth_m", "N", "N"]))


def test_the_library_does_not_import_pandas():
    code = f"import sys, polars, sandboil; sandboil.read(polars.DataFrame({LOG}));"
    subprocess.run([sys.executable, "-c", f"{code} assert 'pandas' not in sys.modules"], check=True)
