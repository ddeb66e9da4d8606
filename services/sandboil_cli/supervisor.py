"""Child processes that are started again if they die, and never outlive their parent."""

import ctypes
import os
import signal
import subprocess
import sys
import time
from collections import deque
from collections.abc import Callable, Mapping, Sequence
from contextlib import suppress

from sandboil.core.errors import SandboilError
from sandboil.core.messages import Message
from sandboil_cli.language import said

_PR_SET_PDEATHSIG = 1
_MOST_DEATHS, _WITHIN_SECONDS = 10, 30


class Child:
    """A process in a group of its own, so that its own children can be stopped with it."""

    def __init__(
        self,
        role: str,  # in the catalogue's section `serve`
        command: Sequence[str],
        environment: Mapping[str, str] | None = None,
        keep_open: Sequence[int] = (),
        grace_seconds: float = 6,
        orphan_signal: int = signal.SIGTERM,
        advice: str = "",
        after_death: Callable[[], None] = lambda: None,
    ) -> None:
        self._role, self._command = Message(f"serve.{role}"), command
        self._environment = environment
        self._keep_open, self._grace_seconds = keep_open, grace_seconds
        self._orphan_signal, self._advice = int(orphan_signal), advice
        self._after_death = after_death
        self._deaths: deque[float] = deque(maxlen=_MOST_DEATHS)
        self._process = self._start()

    def revive(self) -> None:
        """Start it again if it has died. One that keeps dying is an error."""
        if (code := self._process.poll()) is None:
            return
        self._kill_group()
        self._deaths.append(time.monotonic())
        if (
            len(self._deaths) == _MOST_DEATHS
            and self._deaths[-1] - self._deaths[0] < _WITHIN_SECONDS
        ):
            cause = Message("serve.keeps_dying", role=self._role, code=code)
            raise SandboilError(Message.sentences(cause, self._advice))
        print(said(Message("serve.died", role=self._role, code=code)), file=sys.stderr)
        self._after_death()
        self._process = self._start()

    def ask_to_stop(self) -> None:
        """Let it begin to shut down."""
        self._process.terminate()

    def stop(self) -> None:
        """Wait for it to shut down, but not for long."""
        with suppress(subprocess.TimeoutExpired):
            self._process.wait(self._grace_seconds)
        self._kill_group()
        self._process.wait()

    def _start(self) -> subprocess.Popen[bytes]:
        libc = ctypes.CDLL(None) if sys.platform == "linux" else None
        orphaned = self._orphan_signal
        return subprocess.Popen(
            self._command,
            env=self._environment,
            stdin=subprocess.DEVNULL,
            pass_fds=self._keep_open,
            start_new_session=True,
            # On Linux, it is told to stop even if its parent is killed outright.
            preexec_fn=(lambda: libc.prctl(_PR_SET_PDEATHSIG, orphaned)) if libc else None,
        )

    def _kill_group(self) -> None:
        with suppress(ProcessLookupError, PermissionError):
            os.killpg(self._process.pid, signal.SIGKILL)
