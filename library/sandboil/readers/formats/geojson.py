"""GeoJSON features as rows. A link to a CRS is never followed."""

import json
import re
from typing import Any

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.crs import WGS84

_BROKEN = b"\0"  # not WKB, so it is reported with its row


def features_of(document: dict[str, Any]) -> tuple[list[Any], list[bytes | None], str | None]:
    """Each feature's properties and WKB, and the CRS."""
    import shapely

    features = [document] if document["type"] == "Feature" else document.get("features")
    if not isinstance(features, list) or not all(isinstance(each, dict) for each in features):
        raise ReadError(Message("source.features"))
    given = [each.get("geometry") for each in features]
    shapes = shapely.from_geojson([json.dumps(each) for each in given] or None, on_invalid="ignore")
    written = shapely.to_wkb(shapes) if given else []
    binary = [(wkb or _BROKEN) if each else None for each, wkb in zip(given, written, strict=True)]
    return [each.get("properties") or {} for each in features], binary, _crs(document.get("crs"))


def _crs(stated: Any) -> str | None:
    """The member that the first GeoJSON had, and that GIS programs still write."""
    if not stated:
        return WGS84
    properties = stated.get("properties") if isinstance(stated, dict) else None
    name = str(properties.get("name", "")) if isinstance(properties, dict) else ""
    if name.endswith("CRS84"):
        return WGS84
    found = re.search(r"EPSG[:/][\d.]*?[:/]?(\d{4,6})$", name[:100], re.IGNORECASE)
    return f"EPSG:{found[1]}" if found else None
