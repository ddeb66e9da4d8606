"""Made-up keys, and made-up things for one of them to own."""

import json

from tests.faults.workload import city_file

FIRST_KEY, SECOND_KEY = "made-up=first-key", "made-up-second-key"
DASHBOARD = "https://dashboard.example"
SHAKING = {"method": "jra2017", "pga_g": 0.3}


def area(**properties):
    ring = [[134.9, 36.9], [135.2, 36.9], [135.2, 37.2], [134.9, 37.2], [134.9, 36.9]]
    geometry = {"type": "Polygon", "coordinates": [ring]}
    feature = {"type": "Feature", "properties": properties, "geometry": geometry}
    return "area.geojson", json.dumps({"type": "FeatureCollection", "features": [feature]}).encode()


def belongings(api):
    datasets = {
        "dataset": api.upload(city_file(5)),
        "shake_map": api.upload(area(pga_g=0.3)),
        "districts": api.upload(area(name="All")),
    }
    return datasets | {"job": api.run("hazard-map", method="jra2017", **datasets)}
