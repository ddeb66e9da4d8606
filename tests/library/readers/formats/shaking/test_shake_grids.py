"""Made-up ShakeMap grids and GeoTIFFs, and the accelerations that holes take from them."""

import re

import numpy as np
import polars as pl
import pytest
import rasterio
import tifffile
from hypothesis import given
from hypothesis import strategies as st
from rasterio.transform import Affine

import sandboil
from sandboil.analysis.sweep.shake_map import mapped_pga_g
from sandboil.api.dataset import stored_form
from sandboil.geo.raster import Raster
from tests.library.logs import borehole, screen, spt

PGA_G = np.array([[0.1, 0.2, 0.4], [0.4, 0.8, 0.1]])  # at 10, 11 and 12 E; 51 and 50 N
# Two nodes, the middle of an edge, the middle of a cell, and a place outside.
PLACES = [(10, 51), (12, 50), (10.5, 51), (10.5, 50.5), (13, 50)]
WANTED_G = [0.1, 0.1, 0.02**0.5, 0.0064**0.25, np.nan]
DEGREES = Affine(1, 0, 9.5, 0, -1, 51.5)
IN_G = {"band 1": "pga_g"}


def grid_xml(fields=("LON", "LAT", "PGA"), unit="pctg", west=10, east=12, scale=100, extra=""):
    rows = [
        {"LON": west + column, "LAT": 51 - row, "PGA": pga_g * scale}
        for (row, column), pga_g in np.ndenumerate(PGA_G)
    ]
    return (
        '<?xml version="1.0"?><shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap">'
        f'<event magnitude="6.4"/><grid_specification lon_min="{west}" lon_max="{east}" '
        'lat_min="50" lat_max="51" nominal_lon_spacing="0.9" nlon="3" nlat="2"/>'
        + "".join(
            f'<grid_field index="{number}" name="{name}" units="{unit}"/>'
            for number, name in enumerate(fields, 1)
        )
        + "<grid_data>\n"
        + "".join(" ".join(str(row.get(name, 7)) for name in fields) + f"{extra}\n" for row in rows)
        + "</grid_data></shakemap_grid>"
    )


@pytest.fixture
def read_grid(tmp_path):
    def read(text):
        (tmp_path / "grid.xml").write_text(text)
        return sandboil.read(tmp_path / "grid.xml")

    return read


@pytest.fixture
def read_tiff(tmp_path):
    """Written by GDAL, which shares no code with the reader."""

    def read(values=PGA_G, options=None, noted=(), mask=None, **profile):
        bands = np.reshape(values, (-1, *np.shape(values)[-2:]))
        usual = {"crs": "EPSG:4326", "transform": DEGREES, "dtype": "float32"}
        size = dict(zip(("count", "height", "width"), bands.shape, strict=True))
        with rasterio.open(tmp_path / "map.tif", "w", **size, **usual | profile) as file:
            file.write(bands.astype(file.dtypes[0]))
            for name, value in dict(noted).items():
                file.update_tags(**value) if name == "tags" else setattr(file, name, value)
            if mask is not None:
                file.write_mask(mask)
        return sandboil.read(
            tmp_path / "map.tif", **{"columns": IN_G} if options is None else options
        )

    return read


def looked_up(dataset, places=PLACES):
    holes = pl.DataFrame(places, {"lon": pl.Float64, "lat": pl.Float64}, orient="row")
    return mapped_pga_g(stored_form(dataset).layer(), holes, 1000)


def near(values):
    return pytest.approx(values, rel=1e-5, nan_ok=True)


@pytest.mark.parametrize(
    "text",
    [
        grid_xml(),
        grid_xml(("LON", "LAT", "MMI", "PGA", "PGV"), "%g"),
        grid_xml(("PSA03", "PGA", "LAT", "LON"), ""),
        grid_xml(unit="g", scale=1),
        grid_xml(extra=" " * 2_000_000),  # past the 10 MB that lxml allows a text
    ],
    ids=["version 3", "version 4", "no unit", "in g", "large"],
)
def test_a_grid_is_interpolated_in_logarithms_and_is_missing_outside(read_grid, text):
    dataset = read_grid(text)
    assert looked_up(dataset) == near(WANTED_G)
    assert looked_up(dataset, [(9.99, 51), (None, None)]) == near([np.nan] * 2)
    assert dataset.report["kind"] == "shake_map"
    assert dataset.report["magnitude"] == 6.4
    assert "larger horizontal component" in dataset.problems["cause"][0]


@pytest.mark.parametrize(("west", "east"), [(179, 181), (179, -179), (-181, -179)])
def test_a_grid_may_span_the_180th_meridian(read_grid, west, east):
    dataset = read_grid(grid_xml(west=west, east=east))
    assert looked_up(dataset, [(179, 51), (-179, 51), (0, 51)]) == near([0.1, 0.4, np.nan])


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (grid_xml()[:-50], "cut short"),
        (grid_xml().replace("11 51 20.0\n", ""), "5 rows of the grid are not the 3 by 2"),
        (grid_xml().replace("11 51", "10 51"), "6 rows of the grid are not"),
        (grid_xml().replace("20.0", "x"), "ShakeMap"),
        (grid_xml().replace('nlat="2"', ""), "grid_specification"),
        (grid_xml(("LON", "LAT", "MMI")), "no field PGA"),
        (grid_xml(("LON", "LAT", "STDPGA")), "uncertainty"),
        (grid_xml(unit="cms"), "unit of PGA"),
        (grid_xml(unit="g"), "from 10 to 80"),
    ],
    ids=range(9),
)
def test_a_faulty_grid_is_refused(read_grid, text, words):
    with pytest.raises(sandboil.ReadError, match=words):
        read_grid(text)


def as_band(unit, band=1):
    return {"columns": {f"band {band}": f"pga_g:{unit}"}}


TIFFS = {
    "plain": {},
    "gal": {"values": PGA_G * 980.665, "options": as_band("gal")},
    "percent": {"values": PGA_G * 100, "options": as_band("%g"), "dtype": "float64"},
    "logarithms": {"values": np.log(PGA_G), "options": as_band("ln g")},
    "stated unit": {"values": PGA_G * 9.80665, "options": {}, "noted": {"units": ["m/s2"]}},
    "scaled integers": {
        "values": np.rint(PGA_G * 1000 - 50),
        "dtype": "int16",
        "noted": {"scales": [0.001], "offsets": [0.05]},
    },
    "second band": {"values": [PGA_G * 2, PGA_G], "options": as_band("g", 2)},
    "named band": {
        "values": [PGA_G * 2, PGA_G],
        "options": {},
        "noted": {"descriptions": ["pgv", "pga_g"]},
        "interleave": "band",
    },
    "beside its spread": {
        "values": [PGA_G * 2, PGA_G],
        "options": {},
        "noted": {"descriptions": ["pga_std", "pga_mean"], "units": ["g", "g"]},
    },
    "LZW tiles": {"compress": "lzw", "predictor": 3, "tiled": True, "bigtiff": "yes"},
    "nodes as points": {"noted": {"tags": {"AREA_OR_POINT": "Point"}}},
    "south up": {"values": PGA_G[::-1], "transform": Affine(1, 0, 9.5, 0, 1, 49.5)},
    "turned": {"values": PGA_G.T, "transform": Affine(0, 1, 9.5, -1, 0, 51.5)},
    "CRS given": {"crs": None, "options": {"columns": IN_G, "crs": "EPSG:4326"}},
}


@pytest.mark.parametrize("how", TIFFS.values(), ids=TIFFS)
def test_every_way_of_writing_a_geotiff_gives_the_same_shaking(read_tiff, how):
    assert looked_up(read_tiff(**how)) == near(WANTED_G)


def test_a_projected_geotiff_is_looked_up_in_its_own_grid(read_tiff):
    # 9 E on the equator is 500000, 0 in UTM zone 32: here the centre of the lower middle pixel.
    dataset = read_tiff(crs="EPSG:32632", transform=Affine(100, 0, 499_850, 0, -100, 150))
    places = [(9, 0), (9.0013, 0), (9.0014, 0)]  # 145 m and 156 m east; the edge is at 150 m
    assert looked_up(dataset, places) == near([0.8, 0.1, np.nan])


@pytest.mark.parametrize(
    "how",
    [
        {"values": np.where(PGA_G == 0.2, 9999, PGA_G), "nodata": 9999},
        {"values": np.where(PGA_G == 0.2, -3.4028235e38, PGA_G)},
        {"values": np.where(PGA_G == 0.2, np.nan, PGA_G)},
        {"values": np.where(PGA_G == 0.2, 0, PGA_G)},
        {"values": np.where(PGA_G == 0.2, -9999, PGA_G)},
        {"mask": PGA_G != 0.2},
        {"values": np.where(PGA_G == 0.2, 1.175494e-38, PGA_G)},
        {"values": np.where(PGA_G == 0.2, -99, np.log(PGA_G)), "options": as_band("ln g")},
        {"values": np.where(PGA_G == 0.2, -3.4028235e38, PGA_G), "nodata": -3.4028234663852886e38},
    ],
    ids=["declared", "least", "NaN", "zero", "undeclared", "masked", "tiny", "ln", "GIS"],
)
def test_no_data_is_missing_and_does_not_weaken_its_neighbours(read_tiff, how, caplog):
    assert looked_up(read_tiff(**how), [(10.6, 51), (10.4, 51)]) == near([np.nan, 0.1])
    assert "GDAL_NODATA" not in caplog.text


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({"options": as_band("cm/s")}, "needs a known unit"),
        ({"values": PGA_G * 980}, "from 98 to 784"),
        ({"values": np.log(PGA_G * 2)}, "Check its unit"),
        ({"crs": None}, "option `crs`"),
        ({"crs": "+proj=tmerc +lon_0=10.3 +datum=WGS84"}, "option `crs`"),
    ],
    ids=range(5),
)
def test_a_geotiff_is_refused_rather_than_guessed(read_tiff, how, words):
    with pytest.raises(sandboil.ReadError, match=words):
        read_tiff(**how)


@pytest.mark.parametrize(
    ("how", "words"),
    [
        ({}, "has: band_1.*needs a known unit"),
        ({"noted": {"units": ["g"], "descriptions": ["SA(1.0)"]}}, "no attribute pga_g.*SA_1_0"),
        ({"noted": {"units": ["g"], "descriptions": ["STDPGA"]}}, "no attribute pga_g.*STDPGA"),
        ({"values": [PGA_G, PGA_G]}, "bands 1, 2"),
    ],
    ids=range(4),
)
def test_a_band_is_never_guessed_to_be_pga(read_tiff, how, words):
    layer = read_tiff(options={}, **how)
    assert layer.report["kind"] == "layer"
    with pytest.raises(sandboil.InputError, match=words):
        screen(borehole(spt(2, 5), lon=10.2, lat=50.2), pga_g=None, shake_map=layer)


def test_a_map_in_g_that_is_read_as_gal_is_doubted(read_tiff):
    assert "implausible_pga" in read_tiff(options=as_band("gal")).problems["code"]


@pytest.mark.parametrize(("stated", "warned"), [("g", True), ("m/s^2", False), ("metre", False)])
def test_an_option_against_the_files_own_unit_is_doubted(read_tiff, stated, warned):
    dataset = read_tiff(options=as_band("m/s2"), noted={"units": [stated]})
    assert ("unit_overruled" in dataset.problems["code"]) == warned


def test_a_grid_may_be_in_logarithms(read_grid):
    text = re.sub(r"[\d.]+$", lambda pga: str(np.log(float(pga[0]))), grid_xml(scale=1), flags=re.M)
    assert looked_up(read_grid(text.replace("pctg", "ln(g)"))) == near(WANTED_G)


def test_a_picture_and_a_huge_raster_are_refused(tmp_path, read_tiff):
    tifffile.imwrite(tmp_path / "scan.tif", np.zeros((4, 4), np.uint8))
    with pytest.raises(sandboil.ReadError, match="TIFF image with no position"):
        sandboil.read(tmp_path / "scan.tif")
    size = {"width": 20_000, "height": 20_000, "count": 1, "dtype": "float32", "sparse_ok": True}
    rasterio.open(tmp_path / "huge.tif", "w", crs="EPSG:4326", transform=DEGREES, **size).close()
    with pytest.raises(sandboil.ReadError, match="400,000,000 values"):
        sandboil.read(tmp_path / "huge.tif", columns=IN_G)


@given(st.floats(10, 12), st.floats(50, 51))
def test_a_field_that_is_linear_in_its_logarithm_is_met_everywhere(lon, lat):
    rows, columns = np.indices((2, 3))
    values = np.exp(0.3 * columns - 0.7 * rows - 2).astype(np.float32)
    stored = Raster(values, np.array([[1, 0, 10], [0, -1, 51]]), 4326, 0).to_bytes()
    found = Raster.of_bytes(stored).at(np.array([lon]), np.array([lat]), "logarithmic")
    assert found == near([np.exp(0.3 * (lon - 10) - 0.7 * (51 - lat) - 2)])
