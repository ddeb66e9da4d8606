"""What workers ask of Redis, with a bulk store and without one."""

import shutil
import time
from contextlib import ExitStack, closing

import numpy as np
import redis

from benchmarks.measure import Figure, city_csv
from benchmarks.service import COMPUTE_BOUND, HUNDRED, ONE
from sandboil_cli.valkey import embedded_valkey
from tests.service.stack import Api, Serve

BOREHOLES = 50_000


class _UnhurriedApi(Api):
    """Polls once a second, so that the polls are not what is measured."""

    def get(self, *arguments, **options):
        time.sleep(1)
        return super().get(*arguments, **options)


def _counters(server, store):
    """Bytes to and from Redis, its CPU seconds, the workers' CPU seconds, and the time."""
    about = store.info()
    pool = [each for each in server.family() if "spawn_main" in " ".join(each.cmdline())]
    return np.array(
        [
            about["total_net_input_bytes"] + about["total_net_output_bytes"],
            about["used_cpu_sys"] + about["used_cpu_user"],
            sum(sum(each.cpu_times()[:2]) for each in pool),
            time.monotonic(),
        ]
    )


def _measured(folder, bulk):
    data, city = folder / "traffic", city_csv(folder, BOREHOLES)
    settings = {"bulk_url": (data / "bulk").as_uri()} if bulk else {}
    with ExitStack() as stack:
        url = stack.enter_context(embedded_valkey(data, None)).url
        server = stack.enter_context(Serve(folder / "serve", redis_url=url, **settings))
        api = stack.enter_context(_UnhurriedApi(server.url))
        store = stack.enter_context(closing(redis.Redis.from_url(url)))
        small = api.upload(city_csv(folder, 1000))
        api.run("screening", dataset=small, **COMPUTE_BOUND)  # to warm up

        def imported():
            nonlocal dataset
            dataset = api.ended(f"/datasets/{api.upload(city)}")["id"]

        dataset = None
        works = {
            "Import": imported,
            "100 accelerations": lambda: api.run("screening", dataset=dataset, **HUNDRED),
            "20 water tables": lambda: api.run("screening", dataset=dataset, **COMPUTE_BOUND),
            "Monte Carlo": lambda: api.run("fragility", dataset=dataset, draws=20, **ONE),
        }

        def spent(work):
            before = _counters(server, store)
            work()
            return _counters(server, store) - before

        idle = spent(lambda: [api.get(f"/datasets/{small}") for _ in range(10)])
        found = {}
        for name, work in works.items():
            counted = spent(work)
            found[name] = (counted - idle * counted[-1] / idle[-1])[:-1]  # less what idling costs
    shutil.rmtree(data)
    return found


def traffic(folder):
    """Redis's bytes and CPU time for each kind of work, and so how many workers fill it"""
    without, with_bulk = _measured(folder, bulk=False), _measured(folder, bulk=True)

    def said(size, redis_s, workers_s):
        return (
            f"{size / 1e6:.1f} MB, Redis {redis_s:.3f} s, workers {workers_s:.1f} s: "
            f"{workers_s / redis_s:.0f} workers fill it"
        )

    for name, counted in with_bulk.items():
        ratio = f"{without[name][0] / counted[0]:.0f}x fewer bytes"
        against = f"with no bulk store: {said(*without[name])}"
        yield Figure(f"{name}, {BOREHOLES:,} boreholes", said(*counted), against, ratio)
