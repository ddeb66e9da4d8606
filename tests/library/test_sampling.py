"""Any layer's attribute at any places. The layers are made up."""

import operator

import numpy as np
import polars as pl
import pytest
import shapely
from hypothesis import given, settings
from hypothesis import strategies as st
from pyproj import Geod

from sandboil.geo.layer import GEOMETRY, MESH_CODE, Band, Layer
from sandboil.geo.raster import Raster
from sandboil.geo.sampling import sample

EARTH = Geod(ellps="WGS84")


def layer_of(*features, bands=()):
    shapes, values = zip(*features, strict=True)
    frame = pl.DataFrame({GEOMETRY: [shape.wkb for shape in shapes], "x": values})
    return Layer.of([frame], bands)


def at(layer, *places, **rule):
    return sample(layer, "x", *np.array(places, float).reshape(-1, 2).T, **rule).to_list()


def band(values, step=1.0):
    placing = np.array([[step, 0, 10], [0, step, 50]])
    return Band.of("x", Raster(np.array(values, np.float32), placing, 4326, margin=0))


@pytest.mark.parametrize(
    ("interpolation", "wanted"), [("linear", 5), ("logarithmic", 17**0.25), ("nearest", 1)]
)
def test_a_raster_is_interpolated_as_asked(interpolation, wanted):
    layer = Layer(bands=[band([[1, 17], [1, 17]])])
    found = at(layer, (10.25, 50.5), (12, 50), (np.nan, np.nan), interpolation=interpolation)
    assert found == [pytest.approx(wanted), None, None]


def test_a_raster_may_be_negative_and_zero():
    assert at(Layer(bands=[band([[-2, 0], [-2, 0]])]), (10.5, 50.5), (11, 51)) == [-1, 0]


def test_the_smallest_area_counts_unless_a_precedence_is_given():
    town, ward = shapely.box(10, 50, 14, 54), shapely.box(10, 50, 10.2, 50.2)
    layer = layer_of((town, 9.0), (ward, 3.0), bands=[band([[5, 5], [5, 5]])])
    places = (10.1, 50.1), (10.5, 50.5), (13, 53), (15, 53)
    assert at(layer, *places) == [3, 5, 9, None]
    assert at(layer, *places, precedence=operator.neg) == [9, 9, 9, None]


def test_mesh_codes_of_any_length_serve_and_the_finer_counts():
    # Tokyo Station lies in the 1 km cell 53394611.
    layer = Layer.of([pl.DataFrame({MESH_CODE: ["5339", "53394611"], "x": ["coarse", "fine"]})])
    assert at(layer, (139.767, 35.681), (139.1, 35.4), (135, 35)) == ["fine", "coarse", None]


@pytest.mark.parametrize(
    "shape", [shapely.Point(10, 60), shapely.LineString([(10, 59.9), (10, 60.1)])], ids=str
)
def test_a_point_or_line_reaches_so_far_in_metres_and_gives_way_to_an_area(shape):
    within, beyond = (EARTH.fwd(10, 60, 90, metres)[:2] for metres in (995, 1005))
    layer = layer_of((shape, "near"), (shapely.box(9.99, 59, 9.995, 61), "area"))
    assert at(layer, within, beyond, (9.992, 60), reach_m=1000) == ["near", None, "area"]


def test_the_nearest_line_is_the_nearest_on_the_ground_and_not_in_degrees():
    east = shapely.LineString([(10.015, 59.9), (10.015, 60.1)])  # 840 m away
    north = shapely.LineString([(9.9, 60.01), (10.1, 60.01)])  # 1,110 m away
    assert at(layer_of((east, "east"), (north, "north")), (10, 60), reach_m=5000) == ["east"]


def test_a_feature_with_no_value_hides_nothing_and_no_places_give_no_values():
    layer = layer_of((shapely.Point(10, 50), None), (shapely.Point(10.001, 50), 7))
    assert at(layer, (10, 50), reach_m=500) == [7]
    assert at(layer, (np.nan, np.nan)) == [None]
    assert at(layer) == []


CORNER = st.tuples(st.integers(0, 3), st.integers(0, 3))
FEATURE = st.tuples(
    st.one_of(CORNER.map(shapely.Point), CORNER.map(lambda x: shapely.box(*x, x[0] + 2, x[1] + 1))),
    st.integers(0, 5),
)


@settings(max_examples=30, deadline=None, derandomize=True)
@given(st.lists(FEATURE, min_size=1, max_size=6), st.randoms())
def test_a_value_depends_on_no_order_and_on_no_other_place(features, random):
    places = [(0.1, 0.2), (1.4, 2.3), (3.2, 0.9), (4.6, 3.7)]
    together = at(layer_of(*features), *places, reach_m=2e5)
    random.shuffle(features)
    assert [at(layer_of(*features), place, reach_m=2e5)[0] for place in places] == together
