"""Made-up boreholes and polygons at chosen places."""

import json


def borehole(name, lon, lat, n_value=5, deepest_m=20):
    tests = [{"depth_m": z + 0.5, "n_value": n_value} for z in range(deepest_m)]
    return {"borehole_id": name, "lon": lon, "lat": lat, "water_table_m": 1, "tests": tests}


def box(west, south, east, north, **properties):
    ring = [[west, south], [east, south], [east, north], [west, north], [west, south]]
    shape = {"type": "Polygon", "coordinates": [ring]}
    return {"type": "Feature", "geometry": shape, "properties": properties}


def geojson(*features):
    return json.dumps({"type": "FeatureCollection", "features": features}).encode()
