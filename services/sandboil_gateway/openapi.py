"""The OpenAPI document's frame: its title, errors and security."""

from typing import Any

from flask import Flask, Response, jsonify, request
from flask_smorest import Api

from sandboil.version import __version__
from sandboil_gateway import errors
from sandboil_gateway.context import JSON
from sandboil_schemas.inline import FORMS
from sandboil_schemas.replies import ErrorSchema

MEDIA_TYPE = "application/vnd.oai.openapi+json;version=3.0"
_SCHEMES = {
    "bearer": {"type": "http", "scheme": "bearer"},
    "header": {"type": "apiKey", "in": "header", "name": "X-API-Key"},
}


class _Api(Api):  # type: ignore[misc]
    ERROR_SCHEMA = ErrorSchema
    DEFAULT_ERROR_RESPONSE_NAME = "PROBLEM"

    def _openapi_json(self) -> Response:
        """With the prefix under which it was fetched, where Swagger's requests must go too."""
        response = jsonify(self.spec.to_dict() | {"servers": [{"url": request.script_root or "/"}]})
        if request.accept_mimetypes.best != JSON:
            response.content_type = MEDIA_TYPE
        response.vary.add("Accept")
        return response

    def _register_error_handlers(self) -> None:
        """`errors.install` does that."""

    def _register_responses(self) -> None:
        """Every error has the one media type."""
        content = {errors.MEDIA_TYPE: {"schema": ErrorSchema}}
        for name in ("PROBLEM", "BAD_REQUEST", "UNPROCESSABLE_ENTITY", "UNPROCESSABLE_CONTENT"):
            response = {"description": "An error, with its cause", "content": dict(content)}
            self.spec.components.response(name, response, lazy=True)


def create_api(app: Flask) -> Any:
    """An API to register the blueprints with. It serves `/openapi.json`."""
    app.config.update(
        API_TITLE="Sandboil",
        API_VERSION=__version__,
        OPENAPI_VERSION="3.0.3",
        OPENAPI_URL_PREFIX="/",
        API_SPEC_OPTIONS={
            "info": {"description": "Soil liquefaction screening from SPT and CPT logs."},
            "security": [{}, *({name: []} for name in _SCHEMES)],
        },
    )
    api = _Api(app)
    for name, scheme in _SCHEMES.items():
        api.spec.components.security_scheme(name, scheme)
    for name, form in FORMS.items():
        api.spec.components.schema(name, schema=form)
    return api
