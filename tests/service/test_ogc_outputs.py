"""`response` and `outputs` of OGC API - Processes, and the media types of what is linked."""

import base64
import email
import email.policy
import json

import pytest

LOG = {"boreholes": [{"tests": [{"depth_m": 2, "n_value": 4}]}], "method": "jra2017", "pga_g": 0.3}
SOIL = {"ru": 0.5, "soil": "keuper_marl"}
CSV, REFERENCE = {"format": {"mediaType": "text/csv"}}, {"transmissionMode": "reference"}


def execute(api, process, inputs, **members):
    return api.post(f"/processes/{process}/execution", json={"inputs": inputs, **members})


def results(api, **members):
    job = execute(api, "screening", LOG, **members).json()["jobID"]
    api.ended(f"/jobs/{job}")
    return job, api.get(f"/jobs/{job}/results")


def parts(reply):
    head = f"Content-Type: {reply.headers['Content-Type']}\r\n\r\n".encode()
    message = email.message_from_bytes(head + reply.content, policy=email.policy.HTTP)
    assert (message.get_content_type(), message.defects) == ("multipart/related", [])
    return {part["Content-ID"].strip("<>"): part for part in message.iter_parts()}


def test_without_response_the_reply_is_the_usual_document(api):
    usual = execute(api, "post-cyclic", SOIL).json()
    assert [*usual] == ["rows"]
    assert execute(api, "post-cyclic", SOIL, outputs={"odd": 1}).json() == usual
    assert {"summary", "boreholes", "slices"} <= results(api, outputs={"slices": {}})[
        1
    ].json().keys()


def test_one_raw_output_is_the_whole_reply(api):
    reply = execute(api, "post-cyclic", SOIL, response="raw", outputs={"rows": {}})
    assert reply.json()[0]["strength_ratio"] == pytest.approx(0.952, abs=5e-4)
    job, reply = results(api, response="raw", outputs={"boreholes": CSV})
    assert reply.headers["Content-Type"].startswith("text/csv")
    assert reply.content == api.download(job)
    assert "summary" in api.get(f"/jobs/{job}/results?response=document").json()


def test_several_raw_outputs_are_the_parts_of_the_reply(api):
    usual = execute(api, "borehole", LOG).json()
    found = parts(execute(api, "borehole", LOG, response="raw"))
    assert found.keys() == api.get("/processes/borehole").json()["outputs"].keys()
    values = {name: json.loads(part.get_content()) for name, part in found.items()}
    assert values == usual | {"summary": usual["summary"]["value"]}
    job, reply = results(api, response="raw", outputs={"boreholes": CSV, "summary": REFERENCE})
    found = parts(reply)
    assert found["boreholes"].get_payload(decode=True) == api.download(job)
    usual = api.get(f"/jobs/{job}/results?response=document").json()
    assert api.get(found["summary"]["Content-Location"]).json() == usual["summary"]["value"]


def test_raw_outputs_by_reference_are_links(api):
    job, reply = results(api, response="raw", outputs={"slices": REFERENCE})
    assert reply.status_code == 204
    assert api.get(reply.links["item"]["url"]).content == api.download(job, "slices")


def test_a_document_holds_the_outputs_that_were_asked_for(api):
    value = {"transmissionMode": "value"}
    job, reply = results(
        api, response="document", outputs={"boreholes": value, "slices": value | CSV}
    )
    found = reply.json()
    assert [*found] == ["boreholes", "slices"]
    assert found["boreholes"] == json.loads(api.download(job, f="json"))
    assert base64.b64decode(found["slices"]["value"]) == api.download(job, "slices")


def test_a_document_made_at_once_gives_the_value_of_what_has_no_address(api):
    reply = execute(api, "post-cyclic", SOIL, response="document", outputs={"rows": REFERENCE})
    assert reply.json()["rows"][0]["strength_ratio"] == pytest.approx(0.952, abs=5e-4)


@pytest.mark.parametrize(
    ("outputs", "field"),
    [
        ({"row": {}}, "outputs.row"),
        ({"rows": 1}, "outputs.rows"),
        ({"rows": REFERENCE}, "outputs.rows.transmissionMode"),
        ({"summary": CSV}, "outputs.summary.format.mediaType"),
    ],
)
def test_outputs_that_cannot_be_given_are_refused(api, outputs, field):
    reply = execute(api, "post-cyclic", SOIL, response="raw", outputs=outputs)
    assert (reply.status_code, reply.json()["errors"][0]["field"]) == (422, field)


def test_links_and_descriptions_state_the_media_types_that_are_served(api):
    described, (job, reply) = api.get("/processes/screening").json()["outputs"], results(api)
    tables = {name: link for name, link in reply.json().items() if name != "summary"}
    for name, link in tables.items():
        assert link["type"] in [x["contentMediaType"] for x in described[name]["schema"]["oneOf"]]
    others = [*api.get("/").json()["links"], *api.get(f"/collections/{job}").json()["links"]]
    for link in (*tables.values(), *others):
        assert api.get(link["href"]).headers["Content-Type"].startswith(link["type"]), link


def test_an_unknown_parameter_is_a_400_wherever_the_features_standard_asks(api):
    layer = f"/collections/{results(api)[0]}"
    ends = ("", "/items", "/items/0", "/schema", "/queryables")
    for path in ("/", "/conformance", "/collections", *(layer + end for end in ends)):
        assert api.get(path, params={"f": "json"}).status_code == 200, path
        assert api.get(path, params={"colour": "red"}).status_code == 400, path
    assert api.get("/jobs?colour=red").status_code == 422
    assert api.get(f"{layer}/items?bbox=0,0,1,1").json()["numberMatched"] == 1  # it has no position
