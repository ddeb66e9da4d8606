"""Addresses, paths and markup in requests and files stay text.

Each test names only a listener and files of its own. The file is a named pipe, so that merely
opening it is seen, whether or not its content comes back.
"""

import io
import json
import os
import socket
import sqlite3
import threading
from contextlib import closing, suppress
from types import SimpleNamespace

import openpyxl
import polars as pl
import pytest

from tests.faults.workload import city_file
from tests.library.readers.survey.made_up import borehole_xml, zipped
from tests.security.bombs import LOG, workbook_parts
from tests.security.callers import SHAKING, area
from tests.service.stack import eventually

HOSTILE = "=1+1\"'<script>alert(1)</script>{{7*7}}%s%0d%0a*[a]"


@pytest.fixture(params=["url", "path"])
def bait(request, tmp_path):
    pipe, touched, ended = tmp_path / "canary.csv", [], threading.Event()
    os.mkfifo(pipe)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        listener.settimeout(0.01)

        def watch():
            while not ended.is_set():
                with suppress(OSError):
                    listener.accept()[0].close()
                    touched.append("url")
                with suppress(OSError):  # this succeeds only while someone waits to read
                    os.close(os.open(pipe, os.O_WRONLY | os.O_NONBLOCK))
                    touched.append("path")

        (watcher := threading.Thread(target=watch)).start()
        port = listener.getsockname()[1]
        url, local = f"http://127.0.0.1:{port}/canary.csv", request.param == "path"
        yield SimpleNamespace(
            name=str(pipe) if local else url,
            uri=pipe.as_uri() if local else url,
            gdal=str(pipe) if local else f"/vsicurl/{url}",
            touch=pipe.read_bytes
            if local
            else lambda: socket.create_connection(listener.getsockname()).close(),
            touched=touched,
        )
        ended.set()
        watcher.join()
    assert not touched


def test_the_bait_notices_a_touch(bait):
    bait.touch()
    eventually(lambda: bait.touched)
    bait.touched.clear()


def xml_files(bait):
    log, doctype = borehole_xml(name="&x;"), 'SYSTEM "BED0300.DTD"'
    include = f'<i:include xmlns:i="http://www.w3.org/2001/XInclude" href="{bait.uri}"/>'
    texts = [
        borehole_xml().replace("BED0300.DTD", bait.uri),
        log.replace(doctype, f'[<!ENTITY x SYSTEM "{bait.uri}">]'),
        log.replace(doctype, f'[<!ENTITY % x SYSTEM "{bait.uri}">%x;]'),
        borehole_xml(title=include),
    ]
    parts, sheet = workbook_parts(), "xl/worksheets/sheet1.xml"
    entity = f'<!DOCTYPE worksheet [<!ENTITY x SYSTEM "{bait.uri}">]><worksheet'.encode()
    parts[sheet] = parts[sheet].replace(b"<worksheet", entity).replace(b">2<", b">&x;<")
    return {f"{n}.xml": text.encode("cp932") for n, text in enumerate(texts)} | {
        "book.xlsx": zipped(parts)
    }


def gis_files(bait):
    source = f"<OGRVRTLayer name='canary'><SrcDataSource>{bait.gdal}</SrcDataSource></OGRVRTLayer>"
    vrt = f"<OGRVRTDataSource>{source}</OGRVRTDataSource>".encode()
    pipeline = {
        "type": "gdal_streamed_alg",
        "command_line": f"gdal vector pipeline read {bait.gdal}",
    }
    linked = {"crs": {"type": "link", "properties": {"href": bait.uri, "type": "proj4"}}}
    named = {"crs": {"type": "name", "properties": {"name": bait.name}}}
    with closing(sqlite3.connect(":memory:")) as database:
        database.executescript(f"""
            CREATE TABLE gpkg_contents (table_name, data_type);
            INSERT INTO gpkg_contents VALUES ('logs', 'features');
            PRAGMA writable_schema = ON;
            INSERT INTO sqlite_master VALUES ('table', 'logs', 'logs', 0,
                'CREATE VIRTUAL TABLE logs USING VirtualOGR(''{bait.gdal}'')');
        """)
        geopackage = database.serialize()
    grids = (
        f'GEOGCS["a",DATUM["a",SPHEROID["a",6378137,298],EXTENSION["PROJ4_GRIDS","{bait.name}"]]]'
    )
    shapes = {"a.shp": b"\x00\x00\x27\x0a" + vrt, "a.shx": vrt, "a.dbf": vrt, "a.prj": grids}
    return {
        **{f"vrt.{extension}": vrt for extension in ("vrt", "gpkg", "geojson", "fgb")},
        "signed.fgb": b"fgb\x03fgb\x01" + vrt,
        "a.gdalg.json": json.dumps(pipeline).encode(),
        "linked.geojson": json.dumps(json.loads(area(name="a")[1]) | linked).encode(),
        "named.geojson": json.dumps(json.loads(area(name="a")[1]) | named).encode(),
        "virtual.gpkg": geopackage,
        "shapes.zip": zipped(shapes),
        "bare.txt": bait.gdal.encode(),
    }


@pytest.mark.parametrize("files", [xml_files, gis_files])
def test_no_file_makes_the_server_open_what_it_names(first, bait, files):
    given = files(bait)
    dataset = first.upload(("log.csv", LOG), *given.items())
    assert first.ended(f"/datasets/{dataset}")["status"] == "ready"
    report = first.get(f"/datasets/{dataset}/problems").json()
    assert len({each["file"] for each in report["problems"]}) >= len(given) - 2


def test_names_of_files_and_members_are_only_labels(first, bait, tmp_path):
    names = [bait.name, bait.gdal + "2", "../" * 9 + str(tmp_path / "written.csv")]
    archive = zipped(dict.fromkeys(names, LOG))
    dataset = first.upload(("a.zip", archive), *((name, LOG) for name in names))
    assert first.ended(f"/datasets/{dataset}")["tests"] == 12
    assert [each.name for each in tmp_path.iterdir()] == ["canary.csv"]


def test_no_option_or_input_makes_the_server_open_what_it_names(first, owned, bait):
    systems = [bait.name, f"+init={bait.name}:1", f"+proj=longlat +nadgrids={bait.name}"]
    options = [{"crs": each} for each in systems]
    options += [{name: bait.name} for name in ("soil_table", "encoding", "columns")]
    for each in options:
        assert first.post("/datasets", content=LOG, params=each).status_code == 422
    for crs in systems:
        reply = first.get(f"/jobs/{owned['job']}/results/cells", params={"f": "gpkg", "crs": crs})
        assert reply.status_code == 422
    for name in ("dataset", "boreholes", "shake_map", "districts", "gamma_l_table"):
        for value in ({"href": bait.uri}, bait.name):
            inputs = {"dataset": owned["dataset"], **SHAKING, name: value}
            assert first.execute("hazard-map", **inputs).status_code == 422
    body = {"inputs": {"rl20": 0.2, "cycles": 15}, "subscriber": {"successUri": bait.uri}}
    assert first.post("/processes/strength-curve/execution", json=body).status_code == 422
    for folder in ("/static", "/lib/leaflet"):
        assert first.get(f"{folder}/{'%2e%2e/' * 12}{bait.name}").status_code == 404


def test_hostile_text_stays_out_of_headers_and_keys(keyed, first):
    headers = {"X-Request-ID": HOSTILE, "Idempotency-Key": HOSTILE, "Prefer": HOSTILE}
    name = f"{HOSTILE}\r\nSet-Cookie: a=b\0.csv"
    reply = first.post("/datasets", content=LOG, params={"filename": name}, headers=headers)
    assert reply.json()["name"] == f"{HOSTILE}Set-Cookie: a=b.csv"
    missing = first.get("/jobs/%0d%0aSet-Cookie:%20<script>", headers={"SCRIPT_NAME": "/script"})
    assert missing.status_code == 404
    for each in (reply, missing):
        assert "script" not in str(each.headers.multi_items())
        assert "json" in each.headers["Content-Type"]
        assert each.headers["X-Content-Type-Options"] == "nosniff"
    with keyed.redis() as store:
        assert not store.keys("*script*")


def test_an_address_or_header_that_is_too_long_is_a_problem_like_any_other(first):
    replies = [first.get("/jobs?" + "a" * 9000), first.get("/jobs", headers={"A": "a" * 9000})]
    assert [each.json()["status"] for each in replies] == [414, 431]
    assert {each.headers["Content-Type"] for each in replies} == {"application/problem+json"}


def test_hostile_text_is_no_formula_in_a_workbook(first):
    logs = pl.read_csv(city_file(1)[1]).with_columns(name=pl.lit(HOSTILE))
    job = first.run("screening", dataset=first.upload(("a.csv", logs.write_csv())), **SHAKING)
    assert first.table(job)["name"].item() == HOSTILE
    book = openpyxl.load_workbook(io.BytesIO(first.download(job, f="xlsx")))
    cells = [cell for sheet in book for row in sheet for cell in row if cell.value == HOSTILE]
    assert {cell.data_type for cell in cells} == {"s"}
