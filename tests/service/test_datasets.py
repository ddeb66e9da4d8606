import pytest

from tests.outside import DATA

WORKED = DATA / "worked_borehole.csv"


def test_an_upload_is_imported_listed_and_deleted(api, city):
    reply = api.post("/datasets", files={"file": city.read_bytes()})
    assert (reply.status_code, reply.json()["status"]) in {(201, "importing"), (201, "ready")}
    dataset = api.ended(reply.headers["Location"])
    counts = {name: dataset[name] for name in ("status", "progress", "boreholes", "tests")}
    assert counts == {"status": "ready", "progress": 100, "boreholes": 300, "tests": 6000}
    assert dataset["bbox"] == pytest.approx([135, 37, 135.075, 37.06], abs=1e-3)
    assert api.get("/datasets").json()["datasets"][0] == dataset
    assert api.delete(reply.headers["Location"]).status_code == 204
    assert api.get(reply.headers["Location"]).status_code == 404
    assert dataset["id"] not in api.get("/datasets").text


def test_a_raw_body_is_a_file_whatever_its_content_type(api):
    headers = {"Content-Type": "application/x-www-form-urlencoded"}  # what curl sends
    reply = api.post("/datasets?filename=福井.csv", content=WORKED.read_bytes(), headers=headers)
    dataset = api.ended(reply.headers["Location"])
    assert (dataset["name"], dataset["tests"]) == ("福井.csv", 10)


def test_reader_options_come_from_the_query_and_the_form(api):
    files = [
        ("file", ("a.csv", "Tiefe X,n_value,soil\n2,5,謎の土\n".encode())),
        ("soil_table", ("soils.csv", "soil,class,fines_pct\n謎の土,sand,21\n".encode("cp932"))),
    ]
    form = {"columns": '{"Tiefe X": "depth_m"}'}
    reply = api.post("/datasets?default_water_table_m=0.5", files=files, data=form)
    job = api.run("screening", dataset=reply.json()["id"], method="konno", pga_g=0.3)
    assert api.table(job)["water_table_m"].to_list() == [0.5]
    assert api.table(job, "slices").select("soil", "fines_pct").rows() == [("sand", 21)]


def test_bad_options_are_all_listed(api):
    query = {"crs": "Tokyo", "water_reading": "middle", "cr": "1", "default_water_table_m": "x"}
    reply = api.post("/datasets", params=query, content=b"x")
    assert (reply.status_code, reply.headers["Content-Type"]) == (422, "application/problem+json")
    assert {each["field"] for each in reply.json()["errors"]} == set(query)


@pytest.mark.parametrize(
    "request_", [{}, {"files": {"upload": b"a"}}, {"files": {"file": (None, b"a")}}]
)
def test_an_upload_with_no_file_is_refused(api, request_):
    reply = api.post("/datasets", **request_)
    assert reply.status_code == 422
    assert "file" in reply.json()["detail"]


def test_broken_rows_and_files_are_reported_while_the_rest_is_screened(api):
    rows = WORKED.read_bytes().replace(b"2.3,5,", b"2.3,many,")
    dataset = api.upload(("logs.csv", rows), ("photo.png", b"\x89PNG\r\n\x1a\n\0"))
    assert api.ended(f"/datasets/{dataset}")["problems"]["error"] == 2
    report = api.get(f"/datasets/{dataset}/problems?severity=error&limit=1").json()
    (first,) = report["problems"]
    assert [first[key] for key in ("file", "row", "value")] == ["logs.csv", 3, "many"]
    assert (report["numberMatched"], report["report"]["tests"]) == (2, 9)
    following = api.get(report["links"][1]["href"]).json()
    assert [each["file"] for each in following["problems"]] == ["photo.png"]
    assert len(following["links"]) == 1
    assert "photo.png" in api.get(f"/datasets/{dataset}/problems?f=csv").text
    row = api.table(api.run("screening", dataset=dataset, method="konno", pga_g=0.3))
    assert "input_problem" in row["flags"].item()


def test_a_file_with_nothing_usable_fails_its_dataset_and_its_job_with_the_cause(api):
    dataset = api.upload(("logs.csv", b"depth_m,fines_pct\n1,2\n"))
    job = api.ended(f"/jobs/{api.submit('screening', dataset=dataset, method='konno', pga_g=0.3)}")
    failed = api.get(f"/datasets/{dataset}").json()
    assert failed["status"] == job["status"] == "failed"
    assert "n_value" in failed["message"]
    assert failed["message"] in job["message"]
    assert api.get(f"/datasets/{dataset}/problems").json()["problems"][0]["file"] == "logs.csv"
    results = api.get(f"/jobs/{job['jobID']}/results")
    assert (results.status_code, results.json()["detail"]) == (422, job["message"])
