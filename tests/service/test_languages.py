"""Every sentence of a reply comes with its code, and so with its Japanese."""

import csv
import re

import pytest

from sandboil.core.messages import Message
from sandboil_cli import Client, ServerError

JAPANESE = re.compile("[ぁ-ヿ一-龥]")
EXECUTE = "/processes/screening/execution"
LOG = b"borehole_id,depth_m,n_value\nA,2,5\nA,3,many\nB,2,many\n"


def assert_coded(reply, field):
    message = Message.of(reply["coded"])
    assert message == reply[field]
    assert JAPANESE.search(message.in_language("ja")), message


@pytest.mark.parametrize(
    ("method", "path", "body"),
    [
        ("GET", "/nowhere", None),
        ("PUT", "/jobs", None),
        ("GET", "/jobs/unknown", None),
        ("GET", "/processes/unknown", None),
        ("GET", "/jobs?limit=0&offset=-1&status=odd&minDuration=x&maxDuration=nan&f=x&y=1", None),
        ("GET", "/jobs/x/results/y?scenario=a&bbox=1,x&language=de", None),
        ("GET", "/jobs?limit=x&datetime=x", None),
        ("GET", "/jobs?" + "x" * 9000, None),
        ("POST", "/datasets?default_water_table_m=x&columns=x", None),
        ("POST", "/datasets", None),
        ("POST", EXECUTE, None),
        ("POST", EXECUTE, []),
        ("POST", EXECUTE, {"outputs": 1, "response": 1}),
        ("POST", EXECUTE, {"inputs": None}),
        ("POST", EXECUTE, {"inputs": {"dataset": 1, "boreholes": [1]}}),
        ("POST", EXECUTE, {"inputs": {"boreholes": [{"name": "x" * 1001}, {"tests": 1}]}}),
        ("POST", EXECUTE, {"inputs": {"boreholes": [{"tests": [{"depth_m": None}, None]}]}}),
        ("POST", EXECUTE, {"inputs": {"dataset": "x", "method": "jra2017", "pga_g": 0.3}}),
    ],
    ids=lambda value: str(value)[:50],
)
def test_a_refusal_and_each_of_its_fields_is_coded(api, method, path, body):
    problem = api.request(method, path, json=body).json()
    assert_coded(problem, "detail")
    for error in problem.get("errors", []):
        assert_coded(error, "message")


def test_problems_are_coded_in_json_and_in_either_language_as_text(api):
    dataset = api.upload(("log.csv", LOG))
    assert api.ended(f"/datasets/{dataset}")["coded"].keys() == {"code", "values"}
    path = f"/datasets/{dataset}/problems"
    english = api.get(path).json()["problems"]
    japanese = [Message.of(each["coded"]).in_language("ja") for each in english]
    assert [Message.of(each["coded"]) for each in english] == [each["cause"] for each in english]
    assert any(map(JAPANESE.search, japanese))
    text = api.get(path, params={"f": "csv", "language": "ja"}).content.decode("utf-8-sig")
    rows = list(csv.DictReader(text.splitlines()))
    assert [row["cause"] for row in rows] == japanese
    assert [*rows[0]] == [name for name in english[0] if name != "coded"]


def test_a_skipped_boreholes_reason_is_given_in_japanese(api):
    job = api.run("screening", dataset=api.upload(("log.csv", LOG)), method="jra2017", pga_g=0.3)
    assert JAPANESE.search(api.table(job, language="ja")["reason"][1])
    items = api.get(f"/collections/{job}/items", params={"language": "ja"}).json()
    assert JAPANESE.search(items["features"][1]["properties"]["reason"])


def test_the_clients_errors_keep_their_code(server):
    with Client(server.url) as client, pytest.raises(ServerError, match="no such job") as caught:
        client.job("unknown")
    assert Message.of(caught.value).in_language("ja").startswith("そのジョブはありません")
