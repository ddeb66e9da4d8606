"""How long replies take, counted by all of a gateway's processes together.

The counts are in shared memory with no file behind it. prometheus_client would map files of the
temporary folder, and a process dies of SIGBUS when that folder is full or cleaned. Each process
writes only to its own seat, so a kill leaves no lock held, and its successor counts on.
"""

import mmap
import threading
from bisect import bisect_left
from collections.abc import Iterator
from itertools import accumulate

from prometheus_client import Histogram
from prometheus_client.core import HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

_BOUNDS_S = Histogram.DEFAULT_BUCKETS
# A row is its labels as text, then a count for each bucket and the sum of the seconds.
_LABEL_BYTES = 128
_ROW_BYTES = _LABEL_BYTES + 8 * (len(_BOUNDS_S) + 1)
_SEAT_ROWS = 1024  # several times the combinations of route and status


class Latency(Collector):
    """Made before the processes are forked. Each of them then takes a seat."""

    def __init__(self, seats: int = 1) -> None:
        self.seats = seats
        self._memory = memoryview(mmap.mmap(-1, seats * _SEAT_ROWS * _ROW_BYTES))
        self._lock = threading.Lock()
        self.take_seat(0)

    def take_seat(self, seat: int) -> None:
        """From now on, this process counts in that seat."""
        self._seat, self._own = seat, dict(self._rows(seat))

    def observe(self, method: str, route: str, status: int, seconds: float) -> None:
        """Count one reply."""
        labels = f"{method} {route} {status}".encode()
        with self._lock:
            if labels not in self._own:
                if len(self._own) == _SEAT_ROWS:
                    return
                text, self._own[labels] = self._row(self._seat, len(self._own))
                text[: len(labels)] = labels
            self._own[labels][bisect_left(_BOUNDS_S, seconds)] += 1
            self._own[labels][-1] += seconds

    def collect(self) -> Iterator[Metric]:
        """The histogram of all seats."""
        series: dict[bytes, list[list[float]]] = {}
        for seat in range(self.seats):
            for labels, numbers in self._rows(seat):
                if any(numbers):  # else its labels may be half written
                    series.setdefault(labels, []).append([*numbers])
        histogram = HistogramMetricFamily(
            "sandboil_http_request_duration_seconds",
            "Time until a reply begins",
            labels=["method", "route", "status"],
        )
        bounds = [floatToGoString(bound) for bound in _BOUNDS_S]  # type: ignore[no-untyped-call]
        for labels, rows in series.items():
            *counts, seconds = map(sum, zip(*rows, strict=True))
            buckets = [*zip(bounds, accumulate(counts), strict=True)]
            histogram.add_metric(labels.decode().split(), buckets, seconds)
        yield histogram

    def _row(self, seat: int, number: int) -> tuple[memoryview, "memoryview[float]"]:
        start = (seat * _SEAT_ROWS + number) * _ROW_BYTES
        row = self._memory[start : start + _ROW_BYTES]
        return row[:_LABEL_BYTES], row[_LABEL_BYTES:].cast("d")

    def _rows(self, seat: int) -> Iterator[tuple[bytes, "memoryview[float]"]]:
        for number in range(_SEAT_ROWS):
            text, numbers = self._row(seat, number)
            if not text[0]:
                return
            yield bytes(text).rstrip(b"\0"), numbers
