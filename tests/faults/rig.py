"""A stack whose processes can be stopped and killed at a known point of their work."""

import time
from contextlib import contextmanager, suppress

import httpx
import psutil
import redis
from redis.backoff import NoBackoff
from redis.retry import Retry

from sandboil_workers import keys
from tests.service.stack import Api, Serve, eventually

WEEK = 7 * 24 * 3600
ROLES = ("pool", "worker", "gateway", "store")
_MARKS = {"worker": "--concurrency", "gateway": "sandboil_gateway.server", "store": "valkey-server"}


class MissedError(Exception):
    """The work ended before it could be caught, as it may on a busy machine."""


def until_caught(attempt):
    for _ in range(5):
        with suppress(MissedError):
            return attempt()
    return attempt()


def is_gone(process):
    try:
        return not process.is_running() or process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def answers(server):
    with suppress(redis.RedisError):
        return server.ping()


def pass_time(server, seconds):
    """Move every last use and every end back, as if so much time had gone by."""
    asked = server.pipeline()
    for times in (keys.USED, keys.EXPIRY):
        for work_id in server.zrange(times, 0, -1):
            asked.zadd(times, {work_id: -1000 * seconds}, xx=True, incr=True)
    asked.execute()


def wait_until_resting(processes):
    """Until none of them computes or wants to."""

    def resting():
        with suppress(psutil.NoSuchProcess):
            living = [each for each in processes if not is_gone(each)]
            before = [each.cpu_times() for each in living]
            time.sleep(0.1)
            asleep = all(each.status() == psutil.STATUS_SLEEPING for each in living)
            return asleep and before == [each.cpu_times() for each in living]

    eventually(resting)


def _named(processes, mark):
    found = []
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            if mark in " ".join(process.cmdline()):
                found.append(process)
    return found


@contextmanager
def frozen(processes):
    for process in processes:
        process.suspend()
    try:
        eventually(lambda: all(each.status() == psutil.STATUS_STOPPED for each in processes))
        yield
    finally:
        for process in processes:
            with suppress(psutil.NoSuchProcess):
                process.resume()


class PatientApi(Api):
    """Sends a request again after a broken connection or a 503, as a careful client would."""

    def request(self, *arguments, **options):
        def answered():
            with suppress(httpx.TransportError):
                reply = Api.request(self, *arguments, **options)
                return reply.status_code != 503 and reply

        return eventually(answered)


class Rig(Serve):
    def __init__(self, folder, *arguments, s3=None, **settings):
        """With an `S3Server`, blobs go there, and otherwise into the data folder."""
        self.bulk_folder = folder / "bulk"
        if s3:
            self.bulk_url, self.bulk_folder = s3.new_prefix()
            settings |= {"bulk_url": self.bulk_url, "variables": s3.variables}
        super().__init__(folder, *arguments, **settings)

    def __enter__(self):
        super().__enter__()
        self.api = PatientApi(self.url)
        with self.redis() as found:
            self.socket = found.get_connection_kwargs()["path"]
        self.store = redis.Redis(
            unix_socket_path=self.socket, decode_responses=True, retry=Retry(NoBackoff(), 0)
        )
        return self

    def __exit__(self, *error):
        for name in ("api", "store"):
            if hasattr(self, name):
                getattr(self, name).close()
        super().__exit__(*error)

    def processes(self, role):
        """The living processes of a role, once there are any."""

        def found():
            parent = self.processes("worker")[0] if role == "pool" else None
            with suppress(psutil.NoSuchProcess):
                children = (parent or psutil.Process(self.process.pid)).children()
                return _named(children, _MARKS.get(role, "spawn_main"))

        return eventually(found)

    def kill(self, role, victims=None):
        """kill -9, and wait until the store answers."""
        victims = victims or self.processes(role)
        for process in victims:
            with suppress(psutil.NoSuchProcess):
                process.kill()
        eventually(lambda: all(map(is_gone, victims)))
        eventually(lambda: answers(self.store))

    def field(self, work_id, name):
        return self.store.hget(keys.record(work_id), name)

    def tries(self, work_id, stage):
        """How often the steps now held have been handed out; 0 if none of that stage is held."""
        record, asked = keys.record(work_id), self.store.pipeline()
        asked.hmget(record, "state", "stage").zrange(f"{record}:leases", 0, -1)
        (state, now), held, tries = asked.hgetall(f"{record}:tries").execute()
        if state not in ("waiting", "running") or int(now) > stage:
            raise MissedError
        return max((int(tries[step]) for step in held), default=0) if int(now) == stage else 0

    @contextmanager
    def caught(self, work_id, stage, tries=1):
        """The pool stands still, in the middle of a step of that stage."""
        deadline = time.monotonic() + 90
        while True:
            assert time.monotonic() < deadline, "no step was ever claimed"
            if self.tries(work_id, stage) >= tries:
                with frozen(self.processes("pool")):
                    if self.tries(work_id, stage) >= tries:
                        yield
                        return
            time.sleep(0.002)

    def export_of(self, job_id):
        """The id of the job's export, once it has been asked for."""
        return eventually(lambda: self.store.srandmember(f"{keys.record(job_id)}:users"))

    def keys_of(self, word):
        return self.store.keys(f"*{word}*")

    def total(self, name):
        return int(self.store.hget(keys.TOTALS, name) or 0)

    def blobs(self):
        return {path.name for path in self.bulk_folder.glob("*")}

    def assert_no_blob_is_left_behind(self):
        """Once the sweeper has had its rounds, the blobs are just those that pieces point at."""

        def pointed_at():
            pieces = self.keys_of("piece:")
            with redis.Redis(unix_socket_path=self.socket) as raw:
                pointers = [raw.get(key) for key in pieces if raw.getrange(key, -1, -1) == b"P"]
            return {pointer.split()[0].decode() for pointer in pointers if pointer}

        def swept():
            self.store.delete(f"{keys.PREFIX}listing")
            return self.blobs() == pointed_at()

        eventually(lambda: not self.store.exists(f"{keys.PREFIX}active"))
        eventually(swept)
