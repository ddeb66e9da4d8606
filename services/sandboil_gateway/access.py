"""Who may call: API keys, the loopback-only rules without them, and CORS."""

import hmac
import ipaddress

from flask import Flask, Response, g, request

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil_gateway.context import services
from sandboil_gateway.errors import ProblemError
from sandboil_workers.settings import Settings, digest

_KEYLESS_OWNER = "local"
# These say nothing of anyone's data.
_OPEN_BLUEPRINTS = ("discovery", "api-docs", "pages")
_PROBES = ("operations.health", "operations.ready")
_CORS_HEADERS = {
    "Access-Control-Allow-Methods": "GET, POST, DELETE",
    "Access-Control-Allow-Headers": "Authorization, X-API-Key, Content-Type, Prefer, "
    "Idempotency-Key, If-None-Match, X-Request-ID",
    "Access-Control-Expose-Headers": "Location, ETag, Retry-After, Content-Disposition, "
    "Link, X-Request-ID",
    "Access-Control-Max-Age": "600",
}


def is_loopback(host: str) -> bool:
    """Whether a name or address can only be this machine."""
    try:
        address = ipaddress.ip_address(host.strip("[]"))
    except ValueError:
        return host.lower() == "localhost"
    return (getattr(address, "ipv4_mapped", None) or address).is_loopback


def check_binding(settings: Settings, host: str) -> None:
    """Refuse to listen beyond loopback with no keys, unless that is asked for by name."""
    if not (is_loopback(host) or settings.api_keys or settings.allow_keyless):
        raise InputError({"host": Message("request.open_host", host=host)})


def _admit() -> None:
    settings = services().settings
    if not settings.api_keys:
        _admit_keyless(settings)
        g.owner = _KEYLESS_OWNER
    elif not (
        request.blueprint in _OPEN_BLUEPRINTS
        or request.endpoint in (*_PROBES, "static")
        or request.method == "OPTIONS"
    ):
        g.owner = _owner(settings)


def _admit_keyless(settings: Settings) -> None:
    """With no key to steal, the danger is a web page that makes a browser call this server."""
    named = request.host.rpartition(":")[0] if request.host[-1:].isdigit() else request.host
    local = is_loopback(request.remote_addr or "") and (
        is_loopback(named) or is_loopback(request.host)
    )
    if not (local or settings.allow_keyless):
        raise ProblemError(403, "foreign-host", Message("request.foreign_host"))
    origin = request.headers.get("Origin")
    if origin is not None and not _is_own(origin) and not _is_allowed(settings, origin):
        raise ProblemError(403, "foreign-origin", Message("request.foreign_origin"))


def _is_own(origin: str) -> bool:
    return origin.partition("://")[2] == request.host


def _is_allowed(settings: Settings, origin: str) -> bool:
    return origin in (allowed.rstrip("/") for allowed in settings.cors_origins)


def _offered_key() -> str:
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    if scheme.lower() != "bearer":  # Werkzeug would take a token with `=` in it for parameters
        given = request.authorization  # a Basic password, which QGIS can send
        token = (given and given.password) or ""
    return request.headers.get("X-API-Key") or token.strip()


def _owner(settings: Settings) -> str:
    offered = digest(_offered_key())
    matches = [
        owner for known, owner in settings.owners.items() if hmac.compare_digest(known, offered)
    ]
    if not matches:
        raise ProblemError(401, "unauthorized", Message("request.unauthorized"))
    return matches[0]


def _add_headers(response: Response) -> Response:
    origin = request.headers.get("Origin")
    response.vary.add("Origin")
    if origin and _is_allowed(services().settings, origin):
        response.headers.update(_CORS_HEADERS | {"Access-Control-Allow-Origin": origin})
    response.headers["X-Content-Type-Options"] = "nosniff"
    response.headers.setdefault("Cache-Control", "private, no-cache")
    response.headers.setdefault(
        "Content-Security-Policy",
        "default-src 'none'; style-src 'unsafe-inline'; img-src data:; frame-ancestors 'none'",
    )
    return response


def install(app: Flask) -> None:
    """Guard every route."""
    app.before_request(_admit)
    app.after_request(_add_headers)
