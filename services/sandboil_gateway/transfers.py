"""Keeping threads free for polls, however many downloads and uploads stall.

A transfer holds a thread for as long as the other side takes. Large ones may therefore hold only
a share of the threads, and the next is asked to come back later.
"""

import threading
from functools import partial
from typing import Literal

from flask import Flask, Response, current_app, g, request

from sandboil.core.messages import Message
from sandboil_gateway import errors

Direction = Literal["download", "upload"]
SMALL_BYTES = 2**18  # what the system's buffers take at once, so that no thread waits
# A download also holds tens of megabytes of rows.
_SHARE_OF_THREADS: dict[Direction, float] = {"download": 0.25, "upload": 0.5}
_SHARE_OF_ONE_KEY = 0.75
# The pages and the probes must load on the busiest server, and hold none of a user's data.
_NEVER_REFUSED = (None, "pages", "api-docs", "discovery", "operations")


class Transfers:
    """The large transfers of one process."""

    def __init__(self, app: Flask, threads: int, several_keys: bool) -> None:
        self._threads, self._share_of_key = threads, _SHARE_OF_ONE_KEY if several_keys else 1
        self._owners: dict[Direction, list[str]] = {"download": [], "upload": []}
        self._lock = threading.Lock()
        app.extensions["transfers"] = self
        app.after_request(self._hand_over)

    def admit(self, direction: Direction) -> None:
        """Count the request as a large transfer until its reply has been sent, or refuse it."""
        admitted = g.setdefault("transfers", set())
        if direction in admitted:
            return
        most = max(int(self._threads * _SHARE_OF_THREADS[direction]), 1)
        with self._lock:
            owners = self._owners[direction]
            if len(owners) >= most or owners.count(g.owner) >= most * self._share_of_key:
                raise errors.ProblemError(503, "busy", Message(f"request.busy_{direction}s"))
            owners.append(g.owner)
        admitted.add(direction)

    def _hand_over(self, response: Response) -> Response:
        large = response.is_streamed or (response.content_length or 0) > SMALL_BYTES
        if large and response.status_code == 200 and request.blueprint not in _NEVER_REFUSED:
            try:
                self.admit("download")
            except errors.ProblemError as error:
                response.close()
                response = errors.reply_to(error)
        for direction in g.get("transfers", ()):
            response.call_on_close(partial(self._release, direction, g.owner))
        return response

    def _release(self, direction: Direction, owner: str) -> None:
        with self._lock:
            self._owners[direction].remove(owner)


def admit(direction: Direction) -> None:
    """Admit the current request before it costs anything. A large reply is admitted in any case."""
    current_app.extensions["transfers"].admit(direction)
