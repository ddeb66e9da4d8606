"""What a request costs the gateway itself."""

import json

from benchmarks.measure import Figure, seconds
from tests.service.stack import Api, Serve

_BODY_BYTES = 16 * 2**20 - 100
_TESTS = [{"depth_m": depth + 0.3, "n_value": depth} for depth in range(20)]
_READINGS = [{"depth_m": n / 50, "qc_mpa": 3.21, "fs_kpa": 21.5} for n in range(2000)]


def _compact(value):
    return json.dumps(value, separators=(",", ":"))


def inline(folder):
    """The gateway's CPU time for the largest inline request."""
    with Serve(folder / "data-inline") as serve, Api(serve.url) as api:
        gateway = [each for each in serve.family() if "sandboil_gateway.server" in each.cmdline()]

        def cpu_seconds():
            return sum(sum(each.cpu_times()[:2]) for each in gateway)

        for name, record in {
            "boreholes": {"tests": _TESTS},
            "soundings": {"readings": _READINGS},
        }.items():
            records = [record] * (_BODY_BYTES // (len(_compact(record)) + 1))
            inputs = {"boreholes": records, "method": "boulanger_idriss2014", "pga_g": 0.3}
            body = _compact({"inputs": inputs})

            def submit(body=body):
                reply = api.post("/processes/screening/execution", content=body)
                api.delete(reply.raise_for_status().headers["Location"])

            work = f"16 MiB of inline {name}: the gateway's CPU time"
            yield Figure(work, f"{seconds(submit, cpu_seconds):.1f} s")
