"""Made-up files for every form in which a version stores data, and jobs that use them."""

import json
from dataclasses import dataclass, field

import numpy as np
from rasterio.io import MemoryFile
from rasterio.transform import Affine

from sandboil_cli.example_city import example_city
from tests.library.analysis.places import box, geojson
from tests.library.readers.survey.made_up import ags, ags_group, borehole_xml
from tests.library.soundings import CLAY, SAND, sounding

SURVEY = {"survey_name": "Made-up survey", "drilled_on": "2031-04-01", "elevation_m": 3.5}
GRID_MAGNITUDE = 6.4
_WEST, _SOUTH, _EAST, _NORTH = 134.99, 36.99, 135.09, 37.07
_MIDDLE_LON, _MIDDLE_LAT = 135.04, 37.03
_TILE, _TILE_BELOW = 553540, 553530  # the 10 km mesh that holds the city, and that to its south


@dataclass
class Upload:
    """A dataset's files, the first version that could read them, and a layer's geometries."""

    since: str
    files: dict[str, str | bytes]
    geometries: tuple[str, ...] = ()
    options: dict[str, str] = field(default_factory=dict)


def _csv(header, rows):
    return "\n".join([header, *(",".join(map(str, row)) for row in rows), ""])


def _feature(kind, coordinates, **properties):
    geometry = {"type": kind, "coordinates": coordinates}
    return {"type": "Feature", "geometry": geometry, "properties": properties}


def _halves(west, east):
    """Two polygons with these properties."""
    return (
        box(_WEST, _SOUTH, _MIDDLE_LON, _NORTH, **west),
        box(_MIDDLE_LON, _SOUTH, _EAST, _NORTH, **east),
    )


def _geotiff(**bands):
    count, height, width = (values := np.array([*bands.values()], np.float32)).shape
    placing = Affine((_EAST - _WEST) / width, 0, _WEST, 0, (_SOUTH - _NORTH) / height, _NORTH)
    size = {"count": count, "height": height, "width": width}
    with MemoryFile() as memory:
        with memory.open(
            driver="GTiff", dtype="float32", crs="EPSG:4326", transform=placing, **size
        ) as file:
            file.write(values)
            file.descriptions = tuple(bands)
        return memory.read()


def _grid_xml():
    rows = [
        f"{lon:.2f} {lat:.2f} {20 + 7 * column + 3 * row}\n"
        for row, lat in enumerate(np.linspace(_NORTH, _SOUTH, 3))
        for column, lon in enumerate(np.linspace(_WEST, _EAST, 3))
    ]
    return (
        '<?xml version="1.0"?><shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap">'
        f'<event magnitude="{GRID_MAGNITUDE}"/><grid_specification nlon="3" nlat="3" '
        f'lon_min="{_WEST}" lon_max="{_EAST}" lat_min="{_SOUTH}" lat_max="{_NORTH}"/>'
        '<grid_field index="1" name="LON" units="dd"/><grid_field index="2" name="LAT" units="dd"/>'
        '<grid_field index="3" name="PGA" units="pctg"/>'
        f"<grid_data>\n{''.join(rows)}</grid_data></shakemap_grid>"
    )


def _jshis(tile, kilometres, first_jcode=10):
    codes = [f"{tile}{km:02}{a}{b}" for km in kilometres for a in "1234" for b in "1234"]
    return _csv("CODE,JCODE", ((x, first_jcode + n % 11) for n, x in enumerate(codes)))


def _surveyed():
    """Logs with survey details, samples and import flags."""
    place = "BH1", 135.03, 37.02, SURVEY["elevation_m"], SURVEY["drilled_on"]
    tests = [("BH1", 1, 4, ""), ("BH1", 2, 6, ""), ("BH1", 4, 7, ""), ("BH1", 5, "", "50/250")]
    title = f"<調査名>{SURVEY['survey_name']}</調査名>"
    xml = borehole_xml(position=(135, 1, 0, 37, 1, 0), datum=0, title=title)
    return {
        "survey.ags": ags(
            PROJ=ags_group("PROJ", "PROJ_ID PROJ_NAME", ("P1", SURVEY["survey_name"])),
            LOCA=ags_group("LOCA", "LOCA_ID LOCA_LON LOCA_LAT LOCA_GL LOCA_STAR", place),
            ISPT=ags_group("ISPT", "LOCA_ID ISPT_TOP ISPT_NVAL ISPT_REP", *tests),
            GRAG=ags_group("GRAG", "LOCA_ID SAMP_TOP GRAG_FINE", ("BH1", 1, 12), ("BH1", 4, 80)),
            WSTG=ags_group("WSTG", "LOCA_ID WSTG_DPTH", ("BH1", 0.8)),
        ),
        "tokyo_datum.xml": xml.encode("cp932"),
    }


def _crowd():
    """Enough slices for a narrowed frame. Three logs take turns, so that it compresses."""
    logs = example_city(3).drop("borehole_id", "lon", "lat")
    rows = np.arange(1002 * 20)
    return logs[rows % len(logs)].with_columns(borehole_id=rows // 20).write_csv()


def uploads():
    """Each dataset by name."""
    cone = sounding((2, CLAY), (5, SAND), step_m=0.25, lon=135.02, lat=37.02, predrill_m=0.5)
    by_mesh = [(f"{_TILE}{km:02}", 200 + 3 * km) for km in range(50)] + [(f"{_TILE}223", 700)]
    sites = [(135 + x / 100, 37 + y / 100, (20 + x + 2 * y) / 100) for x, y in np.ndindex(6, 7)]
    levels = (0.01, 0.5), (0.2, 0.005), (2, 1e-6)
    curves = [
        (lon, 37.03, pga_g, rate * times)
        for times, lon in enumerate((135.01, 135.04, 135.07), 1)
        for pga_g, rate in levels
    ]
    islands = [box(x, 37, x + 0.02, 37.05)["geometry"]["coordinates"] for x in (135, 135.05)]
    river = [[135.02, _SOUTH], [135.04, 37.03], [135.03, _NORTH]]
    # Over 1 MiB, which makes a blob. Its repeats are too far apart for LZ4, but not for LZMA.
    ramps = np.tile(0.125 + np.arange(32 * 520).reshape(32, 520) / 2**16, (17, 1))
    coarse = 0.15 + np.arange(16).reshape(4, 4) / 50
    landforms = "自然堤防", "埋立地", "made-up terrace"
    return {
        "city": Upload("0.1.0", {"city.csv": example_city(12).write_csv()}),
        "surveyed": Upload("0.1.0", _surveyed()),
        "cone": Upload("0.2.0", {"cone.csv": cone.write_csv()}),
        "crowd": Upload("0.2.0", {"crowd.csv": _crowd()}),
        "pga_by_mesh": Upload("0.1.0", {"a.csv": _csv("mesh_code,pga_gal", by_mesh)}, ("mesh",)),
        "pga_by_points": Upload("0.1.0", {"a.csv": _csv("lon,lat,pga_g", sites)}, ("point",)),
        "pga_by_shapes": Upload(
            "0.1.0",
            {
                "a.geojson": geojson(
                    box(_WEST, _SOUTH, _MIDDLE_LON, _NORTH, pga_g=0.25, name="West"),
                    box(_WEST, _SOUTH, 135.06, _MIDDLE_LAT, pga_g=0.35),
                    _feature("Point", [135.062, 37.032], pga_g=0.45),
                )
            },
            ("point", "polygon"),
        ),
        "pga_geotiff": Upload(
            "0.2.0",
            {"a.tif": _geotiff(pga_g=ramps)},
            ("raster",),
            {"columns": json.dumps({"band 1": "pga_g"})},
        ),
        "pga_grid_xml": Upload("0.2.0", {"grid.xml": _grid_xml()}, ("raster",)),
        "bands": Upload(
            "0.3.0",
            {"a.tif": _geotiff(pga_g=coarse, landform=np.indices((4, 4))[1], vs30=900 * coarse)},
            ("raster",),
        ),
        "tiles": Upload(
            "0.2.0",
            {"a.csv": _jshis(_TILE, range(100)), "b.csv": _jshis(_TILE_BELOW, range(90, 100))},
            ("mesh",),
        ),
        # The two parts overlap, and disagree there.
        "split_tile": Upload(
            "0.2.0",
            {"a.csv": _jshis(_TILE, range(40)), "b.csv": _jshis(_TILE, range(20, 70), 5)},
            ("mesh",),
        ),
        "landforms_by_mesh": Upload(
            "0.2.0",
            {
                "a.csv": _csv(
                    "mesh_code,landform", ((f"{_TILE}{x:02}", landforms[x % 3]) for x in range(60))
                )
            },
            ("mesh",),
        ),
        "unnamed": Upload("0.1.0", {"a.geojson": geojson(*_halves({}, {}))}, ("polygon",)),
        "named": Upload(
            "0.1.0",
            {
                "a.geojson": geojson(
                    *_halves({"name": "西区"}, {"name": None}),
                    _feature("MultiPolygon", islands, name="埋立地"),
                )
            },
            ("polygon",),
        ),
        "attributed": Upload(
            "0.3.0",
            {
                "a.geojson": geojson(
                    *_halves(
                        {"name": "West", "code": "01", "people": 1200, "share": 0.25},
                        {"name": "East", "code": "02", "people": None, "share": 0.75},
                    )
                )
            },
            ("polygon",),
        ),
        "lines": Upload(
            "0.2.0",
            {
                "a.geojson": geojson(
                    _feature("LineString", river, name="川"),
                    _feature("MultiLineString", [ring for (ring,) in islands], name=None),
                )
            },
            ("line",),
        ),
        "curves": Upload("0.2.0", {"a.csv": _csv("lon,lat,pga_g,annual_rate", curves)}, ("point",)),
        "lone_curve": Upload("0.2.0", {"a.csv": _csv("pga_g,annual_rate", levels)}, ("point",)),
    }


def _job(process, sources, queries=(), **inputs):
    """`queries` choose rows of a table, or add a table, among those that the sample keeps."""
    tables = {name: {} for name in ("boreholes", "cells", "districts", "outlines")} | dict(queries)
    inputs = {"method": "jra2017"} | inputs
    return {"process": process, "sources": sources, "inputs": inputs, "tables": tables}


def _map(**layers):
    return _job("hazard-map", {"dataset": "city"} | layers, mesh_m=500)


def _fragility(curve):
    return _job("fragility", {"dataset": "city", "hazard_curve": curve}, pga_g=0.3, draws=20)


# `sources` name the uploads. A version runs the jobs whose uploads it can read.
JOBS = {
    "mesh": _map(shake_map="pga_by_mesh", districts="unnamed"),
    "points": _map(shake_map="pga_by_points", districts="named"),
    "shapes": _map(shake_map="pga_by_shapes", districts="pga_by_shapes"),
    "geotiff": _map(shake_map="pga_geotiff", landforms="tiles", outlines="lines"),
    "grid_xml": _map(shake_map="pga_grid_xml", landforms="split_tile", outlines="unnamed"),
    "mesh_landforms": _map(shake_map="pga_by_mesh", landforms="landforms_by_mesh"),
    "names_as_landforms": _map(shake_map="pga_geotiff", landforms="named", outlines="named"),
    "bands": _map(
        shake_map="bands", landforms="bands", districts="attributed", outlines="attributed"
    ),
    "curves": _fragility("curves"),
    "lone_curve": _fragility("lone_curve"),
    "surveyed": _job("screening", {"dataset": "surveyed"}, {"slices": {}}, pga_g=0.3),
    "cone": _job("screening", {"dataset": "cone"}, method="boulanger_idriss2014", pga_g=0.3),
    # Two runs of about 100,000 rows that differ only in shaking are stored as bytes, in blobs.
    "sweep": _job(
        "screening",
        {"dataset": "crowd"},
        {
            "boreholes": {"scenario": "0,98,99,197"},
            "slices": {"scenario": "0", "borehole_id": "1001"},
        },
        pga_g=[x / 400 for x in range(1, 199)],
    ),
}
