"""Reading requests into the schemas."""

import codecs
import gc
import json
from collections.abc import Iterator
from typing import Any, NoReturn

from flask import Request, request
from flask_smorest import Blueprint as SmorestBlueprint
from marshmallow import ValidationError
from pydantic_core import from_json
from webargs.flaskparser import FlaskParser

from sandboil.core.errors import LimitError
from sandboil.core.messages import Message
from sandboil_gateway import transfers
from sandboil_gateway.context import services
from sandboil_gateway.errors import ProblemError, invalid_input

_READ_BYTES = 2**20


def body_pieces(limit: str) -> Iterator[bytes]:
    """The request's body, refused as soon as it is known to be past the named limit."""
    allowed, size = getattr(services().settings, limit), 0
    too_large = LimitError(limit, Message("request.too_large", allowed=allowed))
    if (request.content_length or 0) > allowed:
        raise too_large
    if request.content_length is None or request.content_length > transfers.SMALL_BYTES:
        transfers.admit("upload")
    try:
        while piece := request.stream.read(_READ_BYTES):
            if (size := size + len(piece)) > allowed:
                raise too_large
            yield piece
    except OSError as error:
        raise ProblemError(400, "broken-request", Message("request.broken_body")) from error
    if size < (request.content_length or 0):
        raise ProblemError(400, "broken-request", Message("request.broken_body"))


def _parsed(content: bytes) -> Any:
    gc.disable()  # it would search the growing document again and again, for half of the time
    try:
        # It refuses deep nesting and half a surrogate pair as it goes, which Python's does not.
        return from_json(content.removeprefix(codecs.BOM_UTF8))
    except ValueError:
        document = json.loads(content)  # which knows more encodings, and words the error
        json.dumps([[[[document]]]], ensure_ascii=False).encode()
        return document
    finally:
        gc.enable()


class _Parser(FlaskParser):  # type: ignore[misc]
    DEFAULT_UNKNOWN_BY_LOCATION: dict[str, str] = {}  # noqa: RUF012 - each schema decides

    def load_json(self, req: Request, schema: Any) -> Any:
        """Whatever the Content-Type: `curl -d` sends a form's."""
        content = b"".join(body_pieces("max_json_bytes"))
        try:
            return _parsed(content)
        except RecursionError:
            raise ProblemError(400, "broken-json", Message("request.deep_json")) from None
        except ValueError as error:
            detail = Message("request.broken_json", example='{"inputs": {...}}', detail=error)
            raise ProblemError(400, "broken-json", detail) from None

    def handle_error(
        self, error: ValidationError, *_: Any, error_status_code: int | None, **__: Any
    ) -> NoReturn:
        raise invalid_input([*error.messages_dict.values()], error_status_code or 422)


class Blueprint(SmorestBlueprint):  # type: ignore[misc]
    """A blueprint whose bad arguments become problems."""

    ARGUMENTS_PARSER = _Parser()
