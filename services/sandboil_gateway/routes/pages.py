"""The dashboard and the Swagger page, with their libraries served from this machine."""

import re
from importlib.util import find_spec
from pathlib import Path

from flask import Blueprint, Response, abort, make_response, render_template, send_from_directory

from sandboil.analysis.sweep import coverage, outcome
from sandboil.core.messages import catalogue
from sandboil.models.units import GRAVITY_M_S2
from sandboil.writers.report.wording import UNITS
from sandboil.writers.style import COLOURS
from sandboil_gateway.context import services

blueprint = Blueprint("pages", __name__)
# The package that ships each library's files, and its folder within.
_LIBRARIES = {
    "leaflet": ("js_lib_leaflet", "static/js_lib_leaflet"),
    "swagger": ("flask_swagger_ui", "dist"),
}
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
# Offered where no base map is configured, and off until the user switches it on.
_GSI_TILES = "https://cyberjapandata.gsi.go.jp/xyz/pale/{z}/{x}/{y}.png"
_GSI_CREDIT = '<a href="https://maps.gsi.go.jp/development/ichiran.html">地理院タイル (GSI)</a>'
# The page draws by these, and has no copy of its own.
_CONSTANTS = {
    "pl_classes": outcome.PL_CLASSES[: outcome.UNDETERMINED],
    "pl_bounds": outcome.PL_BOUNDS,
    "ranks": outcome.RANKS,
    "rank_crust_m": outcome.RANK_CRUST_M,
    "rank_pl": outcome.RANK_PL,
    "tolerated_untested_m": coverage.TOLERATED_UNTESTED_M,
    "gravity_m_s2": GRAVITY_M_S2,
}


def _page(template: str, images: str = "", **values: object) -> Response:
    response = make_response(render_template(template, **values))
    response.headers["Content-Security-Policy"] = f"{_POLICY}; img-src 'self' data: blob: {images}"
    return response


def _tile_source(url: str) -> str:
    """The host of a tile address, as a content security policy names it."""
    found = re.match(r"(https?://)(?:([^/.]*\{s\}[^/.]*)\.)?([\w.:-]+)", url)
    return f"{found[1]}{'*.' if found[2] else ''}{found[3]}" if found else ""


@blueprint.get("/dashboard")
def dashboard() -> Response:
    """The dashboard."""
    settings = services().settings
    basemap = {
        "url": settings.basemap_url or _GSI_TILES,
        "attribution": settings.basemap_attribution if settings.basemap_url else _GSI_CREDIT,
        "configured": bool(settings.basemap_url),
    }
    given = {"words": catalogue(), "units": list(UNITS.items()), "colours": COLOURS}
    tiles = _tile_source(settings.basemap_url or _GSI_TILES)
    return _page("dashboard.html", tiles, given=given | {"basemap": basemap, "library": _CONSTANTS})


@blueprint.get("/docs")
def docs() -> Response:
    """Swagger UI."""
    return _page("docs.html")


@blueprint.get("/lib/<library>/<path:name>")
def library(library: str, name: str) -> Response:
    """A file of Leaflet or Swagger UI."""
    package, folder = _LIBRARIES.get(library) or abort(404)
    found = find_spec(package)
    if found is None or found.origin is None:
        abort(404)
    return send_from_directory(Path(found.origin).parent / folder, name, max_age=3600)
