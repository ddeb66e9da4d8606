"""The dashboard and the Swagger page, with their libraries served from this machine."""

import re
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from flask import (
    Blueprint,
    Response,
    abort,
    make_response,
    render_template,
    request,
    send_file,
    send_from_directory,
)

from sandboil.analysis.sweep import outcome, scenario_inputs
from sandboil.core.flags import IMPORT_FLAGS
from sandboil.core.messages import LANGUAGES, catalogue
from sandboil.core.units import GRAVITY_M_S2
from sandboil.geo import mesh
from sandboil.ground.insitu.registry import SOUNDINGS
from sandboil.ground.profiles import DEPTH_LIMIT_M
from sandboil.ground.soils.classes import Soil
from sandboil.models.triggering import jra_motion
from sandboil.readers.table.vocabulary import columns_on_offer
from sandboil.writers.legend import COLOURS
from sandboil.writers.report.wording import UNITS
from sandboil_gateway.context import services
from sandboil_gateway.log_template import template_workbook

blueprint = Blueprint("pages", __name__)
# The package that ships each library's files, and its folder within.
_LIBRARIES = {
    "leaflet": ("js_lib_leaflet", "static/js_lib_leaflet"),
    "swagger": ("flask_swagger_ui", "dist"),
}
_POLICY = "default-src 'self'; style-src 'self' 'unsafe-inline'; frame-ancestors 'none'"
# Offered where no base map is configured. None is loaded until the user chooses it.
_PUBLIC_BASEMAPS = [
    {
        "name": "world",
        "url": "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
        "attribution": '© <a href="https://www.openstreetmap.org/copyright">OpenStreetMap</a>',
    },
    {
        "name": "japan",
        "url": "https://cyberjapandata.gsi.go.jp/xyz/pale/{z}/{x}/{y}.png",
        "attribution": '<a href="https://maps.gsi.go.jp/development/ichiran.html">地理院タイル</a>',
    },
]
_STRONGEST_REGION = jra_motion.REGIONS[0]
_GROUND_TYPES = np.arange(len(jra_motion.GROUND_TYPES), dtype=np.uint8)
# The page draws by these, and has no copy of its own.
_CONSTANTS = {
    "pl_classes": outcome.PL_CLASSES[: outcome.UNDETERMINED],
    "pl_bounds": outcome.PL_BOUNDS,
    "ranks": outcome.RANKS,
    "rank_crust_m": outcome.RANK_CRUST_M,
    "gravity_m_s2": GRAVITY_M_S2,
    "depth_limit_m": DEPTH_LIMIT_M,
    "strongest_region": _STRONGEST_REGION,
    "strongest_pga_g": {
        motion: float(jra_motion.design_coefficient(motion, _STRONGEST_REGION, _GROUND_TYPES).max())
        for motion in jra_motion.MOTIONS
    },
    "mesh_bounds": mesh.BOUNDS,
    "swept": [each.name for each in scenario_inputs.PARAMETERS],
    "soundings": [kind.name for kind in SOUNDINGS],
    "flag_subjects": {flag.label: subject for flag, subject in IMPORT_FLAGS.items()},
    "soils": [soil.label for soil in Soil if soil not in (Soil.UNKNOWN, Soil.SOLID)],
    "columns": list(columns_on_offer().items()),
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
    basemaps = _PUBLIC_BASEMAPS
    if url := settings.basemap_url:
        basemaps = [{"name": "configured", "url": url, "attribution": settings.basemap_attribution}]
    given = {
        "words": {language: catalogue(language) for language in LANGUAGES},
        "units": list(UNITS.items()),
        "colours": COLOURS,
        "basemaps": basemaps,
        "library": _CONSTANTS,
    }
    tiles = " ".join(_tile_source(each["url"]) for each in basemaps)
    return _page("dashboard.html", tiles, given=given)


@blueprint.get("/dashboard/template.xlsx")
def template() -> Response:
    """A workbook to type logs into."""
    language = "ja" if request.args.get("language") == "ja" else "en"
    return send_file(template_workbook(language), as_attachment=True, download_name="logs.xlsx")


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
