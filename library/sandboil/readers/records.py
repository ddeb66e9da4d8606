"""Boreholes as JSON records."""

import json

from sandboil.ground.logs import Logs
from sandboil.readers.files import File
from sandboil.readers.format import Format
from sandboil.readers.options import ReadOptions


def _read(file: File, options: ReadOptions) -> Logs:
    boreholes, tests, layers = [], [], []
    for number, record in enumerate(json.loads(file.content)):
        boreholes.append({"borehole_id": str(number), "source": file.source} | record)
        tests += [test | {"borehole": number} for test in record["tests"]]
        layers += [layer | {"borehole": number} for layer in record.get("layers", [])]
    return Logs(boreholes, tests, layers)


FORMAT = Format("json", lambda file: file.head.lstrip().startswith(b"["), _read)
