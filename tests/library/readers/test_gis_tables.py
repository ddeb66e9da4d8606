"""Parquet and GIS layers: as boreholes, as shake maps and as districts."""

import io
import json
import sqlite3
import warnings
from contextlib import closing

import polars as pl
import pyarrow.parquet
import pyogrio
import pyproj
import pytest
import shapely

from sandboil.api.dataset import stored_form
from sandboil.api.reading import read
from sandboil.geo.layer import MESH_CODE
from sandboil.readers.files import Entry, File, Folder
from sandboil.readers.formats.parquet import FORMAT as PARQUET
from sandboil.readers.options import ReadOptions
from tests.library.readers.made_up_tables import (
    HEADERS,
    ROWS,
    assert_same,
    clean,
    frame,
    geojson,
    load,
    parquet,
    point_features,
    problems,
    refusal,
    text,
    workbook,
    zipped,
)

SQUARE = shapely.box(136.2, 36.0, 136.3, 36.1)
SHORT_JAPANESE = {
    "borehole_id": "孔番",
    "depth_m": "深度",
    "n_value": "N値",
    "fines_pct": "細粒分含有",
}


def with_points(crs="EPSG:4326"):
    table = frame()
    moved = pyproj.Transformer.from_crs("EPSG:4326", crs, always_xy=True).transform
    points = shapely.points(*moved(table["lon"].to_numpy(), table["lat"].to_numpy()))
    return table.drop("lon", "lat").with_columns(geom=pl.Series(shapely.to_wkb(points).tolist()))


def write_layer(path, table, crs="EPSG:4326", kind="Point", **settings):
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # of field names cut short, which is the point
        arrow = table.to_arrow(compat_level=pl.CompatLevel.oldest())
        pyogrio.write_arrow(
            arrow, path, geometry_name="geom", geometry_type=kind, crs=crs, **settings
        )
    return path


def features_of(dataset):
    return stored_form(dataset).layer().features


def test_parquet_and_frames_give_the_clean_result(tmp_path):
    narrow = frame().cast({"depth_m": pl.Float32, "n_value": pl.UInt8, "soil": pl.Categorical})
    narrow = narrow.with_columns(extra=pl.lit([1, 2]))
    assert_same(load(tmp_path, parquet(narrow)), clean(tmp_path))
    assert_same(read(frame()), clean(tmp_path))


@pytest.mark.parametrize("crs", [None, "EPSG:6674"])
def test_geoparquet_gives_the_clean_result(crs, tmp_path):
    column = {"encoding": "WKB"} | ({"crs": pyproj.CRS(crs).to_json_dict()} if crs else {})
    geo = {"version": "1.1.0", "primary_column": "geom", "columns": {"geom": column}}
    content = parquet(with_points(crs or "EPSG:4326"), metadata={"geo": json.dumps(geo)})
    assert_same(load(tmp_path, content), clean(tmp_path))


@pytest.mark.parametrize("crs", ["EPSG:4326", "EPSG:6674"])
@pytest.mark.parametrize("extension", ["geojson", "gpkg", "fgb", "shp"])
def test_layer_gives_the_clean_result(extension, crs, tmp_path):
    (folder := tmp_path / "layer").mkdir()
    settings = {"SPATIAL_INDEX": "NO"} if extension == "fgb" else {}
    write_layer(folder / f"logs.{extension}", with_points(crs), crs, **settings)
    assert_same(read(folder), clean(tmp_path))


@pytest.mark.parametrize("declared", [True, False])
def test_zipped_shapefile_in_cp932(declared, tmp_path):
    (folder := tmp_path / "layer").mkdir()
    table = with_points().rename(SHORT_JAPANESE).with_columns(名称=pl.lit("表町"))
    pyogrio.raw.write(
        str(folder / "孔.shp"),
        table["geom"].to_numpy(),
        [each.to_numpy() for each in table.drop("geom")],
        [name[:10] for name in table.drop("geom").columns],
        geometry_type="Point",
        crs="EPSG:4326",
        encoding="cp932",
    )
    parts = {each.name: each.read_bytes() for each in folder.iterdir()}
    if not declared:
        del parts["孔.cpg"]
    dataset = load(tmp_path, zipped(parts))
    assert_same(dataset, clean(tmp_path))
    assert dataset.boreholes["name"][0] == "表町"


def test_a_failure_to_fetch_is_not_blamed_on_the_file():
    class Failing(io.BytesIO):
        def read(self, size=-1):
            raise ConnectionError

    content = parquet()
    file = File(Entry("a", len(content), lambda: Failing(content)), Folder([]))
    with pytest.raises(ConnectionError):
        PARQUET.splitting.split(file, ReadOptions(), 100)


def test_a_shapefile_alone_asks_for_its_other_files(tmp_path):
    path = write_layer(tmp_path / "logs.shp", with_points())
    assert ".shx" in refusal(tmp_path, path.read_bytes())


def test_a_geopackage_view_is_not_run(tmp_path):
    path = write_layer(tmp_path / "logs.gpkg", with_points())
    with closing(sqlite3.connect(path)) as database, database:
        database.execute(
            "CREATE VIEW endless AS "
            "WITH t(n) AS (SELECT 1 UNION ALL SELECT n FROM t) SELECT n FROM t"
        )
        database.execute(
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('endless', 'attributes')"
        )
    dataset = read(path)
    assert dataset.report["tests"] == len(ROWS)
    assert "view" in problems(dataset, severity="error")[0]["cause"]


def test_a_path_in_a_file_is_not_followed(tmp_path):
    (tmp_path / "other.csv").write_text(text())
    virtual = (
        f'<OGRVRTDataSource><OGRVRTLayer name="other"><SrcDataSource>{tmp_path}/other.csv'
        "</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>"
    )
    assert "XML" in refusal(tmp_path, virtual, name="a.vrt")
    assert "FlatGeobuf" in refusal(tmp_path, f"fgb\x03fgb {virtual}", name="a.vrt")

    (tmp_path / "zone.wkt").write_text(pyproj.CRS("EPSG:6674").to_wkt())
    link = {"type": "link", "properties": {"href": f"{tmp_path}/zone.wkt", "type": "ogcwkt"}}
    features = [({"type": "Point", "coordinates": [9000, 7000]}, {"depth": 1, "N": 4})]
    dataset = load(tmp_path, geojson(features, crs=link))
    assert dataset.boreholes["lon"][0] is None
    assert problems(dataset, code="no_crs")


def test_a_broken_geometry_costs_only_the_position(tmp_path):
    features = point_features()
    features[3:] = [({"type": "Point", "coordinates": "here"}, own) for _, own in features[3:]]
    dataset = load(tmp_path, geojson(features))
    assert dataset.boreholes.select("lon", "tests").rows() == [(136.22, 3), (None, 2)]
    assert [each["row"] for each in problems(dataset, code="unreadable_geometry")] == [4]


@pytest.mark.parametrize(
    "column",
    [
        pyarrow.nulls,
        lambda rows: pyarrow.DictionaryArray.from_arrays(
            pyarrow.repeat(0, rows // 100), ["x" * 2000]
        ),
    ],
)
def test_parquet_that_expands_enormously_is_refused(column, tmp_path):
    values = column(31_000_000)
    table = pyarrow.table({"depth_m": values, "n_value": values})
    pyarrow.parquet.write_table(table, content := io.BytesIO())
    assert len(content.getvalue()) < 200_000
    assert "at once" in refusal(tmp_path, content.getvalue())


@pytest.mark.parametrize(
    "content",
    [
        "lon,lat,PGA (gal)\n136.2,36.1,294.1995\n",
        'WKT,pga_g\n"POINT (136.2 36.1)",0.3\n',
        geojson([({"type": "Point", "coordinates": [136.2, 36.1, 5]}, {"PGA (%g)": 30})]),
        workbook({"map": [["経度", "緯度", "最大加速度(m/s2)"], [136.2, 36.1, 2.941995]]}),
    ],
    ids=["gal", "wkt", "geojson", "xlsx"],
)
def test_points_with_shaking_are_a_shake_map(content, tmp_path):
    dataset = load(tmp_path, content)
    assert dataset.report["kind"] == "shake_map"
    assert features_of(dataset)["pga_g"].to_list() == pytest.approx([0.3])
    assert shapely.from_wkb(features_of(dataset)["geometry"][0]) == shapely.Point(136.2, 36.1)


def test_mesh_codes_and_their_shaking_are_checked(tmp_path):
    good = ["5436", "543601", "54360179", "543601794", "5436017941", "54360179412"]
    bad = ["54360", "543681", "543601795", "", "abc"]
    rows = [[code, 0.3] for code in good + bad] + [["54360178", 300], ["54360177", None]]
    dataset = load(tmp_path, text(rows, ["メッシュコード", "pga_g"]))
    assert features_of(dataset)[MESH_CODE].to_list() == good
    assert [each["row"] for each in problems(dataset, severity="error")] == list(range(8, 15))


@pytest.mark.parametrize(
    ("header", "options"),
    [("S_NAME", {}), ("Quartier", {}), ("Quartier", {"columns": {"Quartier": "name"}})],
)
def test_polygons_are_districts(header, options, tmp_path):
    shape = shapely.geometry.mapping(SQUARE)
    features = [
        (shape, {"code": 1, "pref": "福井", header: "東"}),
        (shape, {"code": 2, "pref": "福井", header: "西"}),
        (None, {header: "南"}),
    ]
    dataset = load(tmp_path, geojson(features), **options)
    assert dataset.report["kind"] == "districts"
    assert features_of(dataset)["name"].to_list() == ["東", "西"]
    assert shapely.from_wkb(features_of(dataset)["geometry"][0]).equals(SQUARE)
    assert [each["row"] for each in problems(dataset, severity="error")] == [3]


def test_projected_polygons_are_moved_and_need_a_crs(tmp_path):
    table = pl.DataFrame({"name": ["a"], "geom": [shapely.box(0, 0, 9000, 10000).wkb]})
    path = write_layer(tmp_path / "wards.gpkg", table, "EPSG:6674", "Polygon")
    west, south, _, north = shapely.from_wkb(features_of(read(path))["geometry"][0]).bounds
    assert (west, south, north) == pytest.approx((136, 36, 36.0901), abs=1e-4)
    assert "`crs`" in refusal(tmp_path, parquet(table))


@pytest.mark.parametrize(
    "content",
    [
        "lon,lat,pga_g,depth,Schläge\n136.2,36.1,0.3,1,4\n",
        "lon,lat,pga_g,Teufe,Schläge\n136.2,36.1,0.3,1,4\n136.2,36.1,0.3,2,5\n",
        geojson([(shape, {HEADERS[0]: "a", "Schläge": 4}) for shape, _ in point_features()]),
    ],
    ids=["no N", "no depth or N", "geojson"],
)
def test_boreholes_with_unknown_headers_are_not_taken_for_a_shake_map(content, tmp_path):
    message = refusal(tmp_path, content)
    assert all(word in message for word in ("n_value", "'Schläge'", "`columns`"))
