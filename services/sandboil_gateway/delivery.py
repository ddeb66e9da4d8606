"""A process's outputs in the form that `response` and `outputs` ask for (OGC API - Processes)."""

import base64
import json
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from flask import Response

from sandboil_gateway.context import JSON, Link
from sandboil_gateway.sending import Content, send
from sandboil_schemas.delivery import SUMMARY_OUTPUT, Delivery

Output = Content | Link  # by value, or by reference


def json_content(value: Any) -> Content:
    """A value that is already at hand."""
    return Content(JSON, lambda: iter([json.dumps(value).encode()]))


def deliver(
    asked: Delivery,
    names: Sequence[str],
    content_of: Callable[[str, str], Content],
    link_to: Callable[[str, str], Link] | None = None,
) -> Response:
    """The reply. The functions take an output's name and a format; only a job has `link_to`."""
    raw, outputs = asked["response"] == "raw", dict[str, Output]()
    for name in asked["outputs"] or names:
        choice = asked["outputs"].get(name, {})
        # A table may have millions of rows, so a job's document links to it unless told not to.
        mode = choice.get("mode", "value" if raw or name == SUMMARY_OUTPUT else "reference")
        if link_to and mode == "reference":
            outputs[name] = link_to(name, choice.get("f", "csv"))
        else:
            outputs[name] = content_of(name, choice.get("f", "json"))
    contents = [each for each in outputs.values() if isinstance(each, Content)]
    repeatable = all(each.repeatable for each in contents)
    if not raw:
        return send(Content(JSON, partial(_document, outputs), repeatable=repeatable))
    if not contents:
        links = [
            ("Link", f'<{link["href"]}>; rel="item"; type="{link["type"]}"; title="{name}"')
            for name, link in outputs.items()
            if isinstance(link, dict)
        ]
        return Response(status=204, headers=links)
    if len(outputs) == 1:
        return send(contents[0])
    boundary, first = uuid.uuid4().hex, _media_type(next(iter(outputs.values())))
    media_type = f'multipart/related; boundary={boundary}; type="{first.partition(";")[0]}"'
    return send(Content(media_type, partial(_parts, outputs, boundary), repeatable=repeatable))


def _media_type(output: Output) -> str:
    return output.media_type if isinstance(output, Content) else output["type"]


def _parts(outputs: Mapping[str, Output], boundary: str) -> Iterator[bytes]:
    for name, output in outputs.items():
        head = f"--{boundary}\r\nContent-ID: <{name}>\r\nContent-Type: {_media_type(output)}\r\n"
        if isinstance(output, Content):
            yield f"{head}\r\n".encode()
            yield from output.pieces()
        else:
            yield f"{head}Content-Location: {output['href']}\r\n\r\n".encode()
        yield b"\r\n"
    yield f"--{boundary}--\r\n".encode()


def _document(outputs: Mapping[str, Output]) -> Iterator[bytes]:
    for number, (name, output) in enumerate(outputs.items()):
        yield f'{"," if number else "{"}"{name}":'.encode()
        if not isinstance(output, Content):
            yield json.dumps(output).encode()
        elif output.media_type == JSON and name != SUMMARY_OUTPUT:  # a list of rows
            yield from output.pieces()
        else:
            yield f'{{"mediaType":"{output.media_type}",'.encode()
            yield from _qualified_value(output)
            yield b"}"
    yield b"}"


def _qualified_value(content: Content) -> Iterator[bytes]:
    if content.media_type.endswith("json"):
        yield b'"value":'
        yield from content.pieces()
        return
    yield b'"encoding":"base64","value":"'
    held = b""
    for piece in content.pieces():
        held += piece
        whole = len(held) - len(held) % 3  # any other length would be padded
        yield base64.b64encode(held[:whole])
        held = held[whole:]
    yield base64.b64encode(held) + b'"'
