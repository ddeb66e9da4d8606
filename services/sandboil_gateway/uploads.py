"""Streaming an upload into the store."""

import unicodedata
from typing import Any

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.http import parse_options_header
from werkzeug.sansio import multipart

from sandboil.core.errors import InputError
from sandboil.core.messages import Message
from sandboil.readers.text import decode
from sandboil_gateway.errors import ProblemError
from sandboil_gateway.parsing import body_pieces
from sandboil_schemas.queries import UploadQuery
from sandboil_workers.submitting import Draft, UploadedFile

_DEFAULT_NAME = "upload"
_NAME_LENGTH = 1000
_FIELD_BYTES, _MOST_FIELDS = 2**20, 50
_BUFFER_BYTES = 4 * 2**20


def receive(draft: Draft) -> dict[str, Any]:
    """Store the request's files in the draft, and return its reader options and `title`."""
    given = request.args.to_dict()
    options: dict[str, Any] = UploadQuery().load(given)  # before a long upload, if they are bad
    if request.mimetype == "multipart/form-data":
        options = UploadQuery().load(given | _MultipartReader(draft).read())
    else:
        disposition = parse_options_header(request.headers.get("Content-Disposition"))[1]
        file = draft.add_file(_name(options.get("filename") or disposition.get("filename")))
        for piece in body_pieces("max_upload_bytes"):
            file.write(piece)
        file.close()
    if not any(file.size for file in draft.files):
        raise InputError({"file": Message("field.no_file")})
    options.pop("filename", None)
    return options


def _name(given: str | None) -> str:
    """A file's name is only ever a label. It is never a path on this machine."""
    letters = (each for each in given or "" if unicodedata.category(each) not in ("Cc", "Cs"))
    return "".join(letters).replace("\\", "/")[-_NAME_LENGTH:] or _DEFAULT_NAME


class _MultipartReader:
    """Parts named `file` are files; the others are options, even if they were sent as files."""

    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        self._fields: dict[str, bytearray] = {}
        self._file: UploadedFile | None = None
        self._field = ""

    def read(self) -> dict[str, str]:
        boundary = request.mimetype_params.get("boundary", "").encode()
        decoder, event = multipart.MultipartDecoder(boundary, _BUFFER_BYTES), None
        try:
            for piece in body_pieces("max_upload_bytes"):
                decoder.receive_data(piece)
                while not isinstance(event := decoder.next_event(), multipart.NeedData):
                    self._take(event)
            decoder.receive_data(None)
            while not isinstance(event := decoder.next_event(), multipart.Epilogue):
                self._take(event)
        except InputError:
            raise
        except (ValueError, RequestEntityTooLarge) as error:
            raise ProblemError(400, "broken-form", Message("request.broken_form")) from error
        return {name: decode(bytes(text))[0] for name, text in self._fields.items() if text}

    def _take(self, event: multipart.Event) -> None:
        if isinstance(event, multipart.File | multipart.Field):
            self._file, self._field = None, (event.name or "")[:100]
            if event.name == "file" and isinstance(event, multipart.File):
                self._file = self._draft.add_file(_name(event.filename))
            elif event.name == "file":
                raise InputError({"file": Message("field.not_file")})
            elif self._field in self._fields or len(self._fields) >= _MOST_FIELDS:
                raise InputError({self._field: Message("field.repeated")})
            else:
                self._fields[self._field] = bytearray()
        elif isinstance(event, multipart.Data) and self._file:
            self._file.write(event.data)
            if not event.more_data:
                self._file.close()
        elif isinstance(event, multipart.Data):
            self._fields[self._field] += event.data
            if len(self._fields[self._field]) > _FIELD_BYTES:
                cause = Message("field.option_too_large", most=_FIELD_BYTES)
                raise InputError({self._field: cause})
