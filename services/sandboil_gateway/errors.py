"""From exceptions to `application/problem+json`."""

import logging
from collections.abc import Iterator, Mapping
from http import HTTPStatus
from itertools import islice
from typing import Any

from flask import Flask, Response, g, jsonify
from marshmallow import ValidationError
from werkzeug.exceptions import HTTPException

from sandboil.core.errors import InputError, LimitError, ReadError
from sandboil.core.messages import Message
from sandboil_schemas.replies import ErrorSchema
from sandboil_workers.failures import SERVER_FAULTS, FullError, GoneError, StoreError, explained
from sandboil_workers.records import Record

MEDIA_TYPE = "application/problem+json"
_OGC_TYPES = ("no-such-process", "no-such-job", "result-not-ready")
_OGC = "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/"
_LIMIT_STATUSES = {
    "max_upload_bytes": 413,
    "max_json_bytes": 413,
    "max_files": 413,
    "max_key_bytes": 413,
    "max_unfinished_jobs": 429,
}
_ROUTING: dict[int | None, Message] = {
    404: Message("request.no_route"),
    405: Message("request.wrong_method"),
}
_RETRY_SECONDS = {429: 5, 503: 5}
_MOST_ERRORS, _MOST_IN_DETAIL = 1000, 5
_log = logging.getLogger(__name__)


class ProblemError(Exception):
    """An error reply. `members` are added to its body."""

    def __init__(self, status: int, name: str, detail: Message, **members: Any) -> None:
        super().__init__(detail)
        self.status, self.name, self.detail, self.members = status, name, detail, members


def invalid_input(messages: Any, status: int = 422) -> ProblemError:
    """A problem that lists each bad field."""
    errors = list(islice(_flattened(messages, ()), _MOST_ERRORS))
    parts = [
        Message("text.field", name=each["field"], causes=each["message"])
        for each in errors[:_MOST_IN_DETAIL]
    ]
    if len(errors) > _MOST_IN_DETAIL:
        parts.append(Message("field.more_errors"))
    return ProblemError(status, "invalid-input", Message.sentences(*parts), errors=errors)


def failure_of(export: Record) -> Exception:
    """Why a file could not be built: the server's fault, or the request's."""
    cause = export.message
    if cause.code in SERVER_FAULTS:
        return FullError() if cause.code == "store.memory_full" else StoreError(cause)
    if (limit := limit_in(cause)).get("limit") == "max_key_bytes":
        return ProblemError(413, "limit-exceeded", cause, **limit)
    return ProblemError(422, "export-failed", cause, **limit)


def limit_in(cause: Message) -> dict[str, str]:
    """The member `limit` of a problem, if that is what stopped the workers."""
    return {"limit": cause.values["limit"]} if cause.code == "limit.named" else {}


def _flattened(messages: Any, path: tuple[str, ...]) -> Iterator[dict[str, str]]:
    if isinstance(messages, Mapping):
        for name, inner in messages.items():
            yield from _flattened(inner, path if name == "_schema" else (*path, str(name)))
    elif isinstance(messages, list):
        for inner in messages:
            yield from _flattened(inner, path)
    else:
        yield {"field": ".".join(path) or "body", "message": Message.of(messages)}


def _problem_of(error: Exception) -> ProblemError:
    match explained(error):
        case ProblemError() as problem:
            return problem
        case ValidationError(messages=messages):
            return invalid_input(messages)
        case InputError(fields=fields):
            return invalid_input(fields)
        case ReadError():
            return ProblemError(422, "unusable-data", Message.of(error))
        case LimitError(limit=name):
            status = _LIMIT_STATUSES.get(name, 422)
            return ProblemError(status, "limit-exceeded", Message.of(error), limit=name)
        case GoneError():
            return ProblemError(404, "gone", Message.of(error))
        case StoreError() as fault:
            _log.warning("%s (%s)", fault, error)
            limit = {"limit": fault.limit} if fault.limit else {}
            return ProblemError(
                503 if fault.passing else 500, fault.name, Message.of(fault), **limit
            )
        case HTTPException(code=code, name=name, description=description):
            detail = _ROUTING.get(code, Message("request.broken_http", detail=description or name))
            return ProblemError(code or 400, name.lower().replace(" ", "-"), detail)
    _log.error("A request failed", exc_info=error)
    return ProblemError(500, "internal-error", Message("request.server_failed"))


def reply_to(error: Exception) -> Response:
    """The reply for any exception."""
    problem = _problem_of(error)
    body = {
        "type": (_OGC if problem.name in _OGC_TYPES else "urn:sandboil:problem:") + problem.name,
        "title": HTTPStatus(problem.status).phrase,
        "status": problem.status,
        "detail": problem.detail,
        "request_id": g.get("request_id", ""),
    }
    response = jsonify(ErrorSchema().dump(body | problem.members))
    response.status_code, response.content_type = problem.status, MEDIA_TYPE
    if problem.status in _RETRY_SECONDS:
        response.headers["Retry-After"] = str(_RETRY_SECONDS[problem.status])
    if problem.status == 401:
        response.headers["WWW-Authenticate"] = "Bearer"
    if methods := getattr(error, "valid_methods", None):
        response.headers["Allow"] = ", ".join(methods)
    return response


def install(app: Flask) -> None:
    """Answer every exception with a problem."""
    app.register_error_handler(HTTPException, reply_to)
    app.register_error_handler(Exception, reply_to)
