"""schemathesis, seeded. For a long run: FUZZ_EXAMPLES=300 pytest --timeout 0 this file."""

import os
import subprocess
import sys
from pathlib import Path

from tests.security.callers import SECOND_KEY, belongings
from tests.service.stack import Api

CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_headers_conformance,response_schema_conformance"
)
CONFIG = """
[dictionaries]
jobs = {{ values = ["{job}", "{screening}"] }}
datasets = {{ values = ["{dataset}", "{shake_map}", "{districts}"] }}
tables = {{ values = ["boreholes", "slices", "cells", "districts"] }}
features = {{ values = [0, 1] }}
processes = {{ values = ["screening", "post-cyclic"] }}

[parameters]
"path.job_id" = {{ dictionary = "jobs", probability = 0.9 }}
"path.dataset_id" = {{ dictionary = "datasets", probability = 0.9 }}
"path.table" = {{ dictionary = "tables", probability = 0.9 }}
"path.feature_id" = {{ dictionary = "features", probability = 0.5 }}
"path.process_id" = {{ dictionary = "processes", probability = 0.5 }}
"body.inputs.dataset" = {{ dictionary = "datasets", probability = 0.9 }}

# These would take the real ids away from the rest.
[[operations]]
include-method = "DELETE"
parameters = {{ "path.job_id" = "{spare_job}", "path.dataset_id" = "{spare_dataset}" }}
"""


def test_no_request_gives_a_500_or_a_reply_outside_the_schema(keyed, tmp_path):
    with Api(keyed.url, SECOND_KEY) as api:
        ids, spare = belongings(api), belongings(api)
        ids["screening"] = api.run("screening", dataset=ids["dataset"], method="aij2019", pga_g=0.3)
        config = CONFIG.format(**ids, spare_job=spare["job"], spare_dataset=spare["dataset"])
        (tmp_path / "schemathesis.toml").write_text(config)
        examples = os.environ.get("FUZZ_EXAMPLES")
        options = {
            "header": f"X-API-Key: {SECOND_KEY}",
            "checks": CHECKS,
            "phases": "examples,coverage,fuzzing" if examples else "fuzzing",
            "max-examples": examples or 6,
            "seed": 8,
            "suppress-health-check": "all",
            "request-timeout": 90,
            "generation-database": "none",
            "generation-with-security-parameters": "false",
        }
        command = [Path(sys.executable).with_name("st"), "run", f"{keyed.url}/openapi.json"]
        command += [f"--{name}={value}" for name, value in options.items()]
        environment = os.environ | {"NO_PROXY": "127.0.0.1"}
        done = subprocess.run(
            command, capture_output=True, text=True, cwd=tmp_path, env=environment
        )
        print(done.stdout)
        assert done.returncode == 0, done.stderr
        served = [line for line in api.get("/metrics").text.splitlines() if 'status="200"' in line]
        assert any("/collections/<job_id>/queryables" in line for line in served)
        for job in api.get("/jobs?status=accepted,running&limit=1000").json()["jobs"]:
            api.delete(f"/jobs/{job['jobID']}")
    assert '"ERROR"' not in keyed.log.read_text()
