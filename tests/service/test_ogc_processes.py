"""Replies against the standard's own schemas, and a client that we did not write."""

import pytest
import yaml
from jsonschema import Draft4Validator
from owslib.ogcapi.processes import Processes
from referencing import Registry
from referencing.jsonschema import DRAFT4

from tests.outside import shared

ONE = {"method": "konno", "pga_g": 0.3}
INLINE = [{"tests": [{"depth_m": 2, "n_value": 4}]}]


@pytest.fixture(scope="module")
def valid():
    files = shared("ogc_processes/schemas").glob("*.yaml")
    schemas = [
        (each.name, DRAFT4.create_resource(yaml.safe_load(each.read_text()))) for each in files
    ]
    registry = Registry().with_resources(schemas)

    def check(reply, name):
        Draft4Validator({"$ref": f"{name}.yaml"}, registry=registry).validate(reply.json())
        return reply.json()

    return check


def test_discovery_is_valid(api, valid):
    rels = {each["rel"].rpartition("/")[2] for each in valid(api.get("/"), "landingPage")["links"]}
    assert rels >= {"service-desc", "conformance", "processes", "job-list", "data"}
    valid(api.get("/conformance"), "confClasses")
    processes = valid(api.get("/processes"), "processList")["processes"]
    assert len(processes) == 9
    for process in processes:
        valid(api.get(process["links"][0]["href"]), "process")
    assert len(valid(api.get("/processes?limit=2"), "processList")["processes"]) == 2


def test_a_job_s_whole_life_is_valid(api, valid):
    job = valid(api.execute("screening", boreholes=INLINE, **ONE), "statusInfo")["jobID"]
    api.ended(f"/jobs/{job}")
    valid(api.get(f"/jobs/{job}"), "statusInfo")
    valid(api.get(f"/jobs/{job}/results"), "results")
    valid(api.get("/jobs"), "jobList")
    assert valid(api.delete(f"/jobs/{job}"), "statusInfo")["status"] == "dismissed"
    missing = valid(api.get("/jobs/none"), "exception")
    assert (
        missing["type"]
        == "http://www.opengis.net/def/exceptions/ogcapi-processes-1/1.0/no-such-job"
    )


def test_answers_given_at_once_are_valid(api, valid):
    valid(api.execute("borehole", boreholes=INLINE, **ONE), "results")
    reply = api.execute("post-cyclic", ru={"value": 0.5}, soil="keuper_marl")
    assert valid(reply, "results")["rows"][0]["ru"] == 0.5


def test_owslib_lists_and_executes_processes(api, server):
    client = Processes(server.url)
    assert "screening" in [each["id"] for each in client.processes()]
    assert "pga_g" in client.process("screening")["inputs"]
    answer = client.execute("post-cyclic", {"ru": 0.5, "soil": "keuper_marl"})
    assert answer["rows"][0]["strength_ratio"] == pytest.approx(0.952, abs=5e-4)
    job = client.execute("screening", {"boreholes": INLINE} | ONE, async_=True)
    assert api.ended(f"/jobs/{job['jobID']}")["status"] == "successful"
