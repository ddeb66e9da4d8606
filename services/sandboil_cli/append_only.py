"""Repairing the end of Valkey's append-only file, which `redis-check-aof` cannot read."""

import mmap
import os
import re
import shlex
import shutil
from datetime import UTC, datetime
from pathlib import Path

from sandboil.core.errors import SandboilError
from sandboil.core.messages import Message

_COMMAND = re.compile(rb"\*(\d+)\r\n")
_ARGUMENT = re.compile(rb"\$(\d+)\r\n")
_TIME = re.compile(rb"#TS:(\d+)\r\n")
_RECORD = re.compile(rb"(?:work|piece):([0-9a-f]{32})")
_LINE_BYTES = 24  # no line that gives a count is longer
_MOST_IDS = 20


def ends_badly(folder: Path) -> bool:
    """A quick look, which finds nearly all damage. Valkey finds the rest, and does not start."""
    path = _last_file(folder)
    if path is None:
        return False
    with path.open("rb") as file:
        file.seek(max(path.stat().st_size - 2, 0))
        return file.read() != b"\r\n"


def repair(folder: Path) -> Message | None:
    """Cut off a torn or zero-filled end, after making a copy. Says what was lost, if anything."""
    path = _last_file(folder)
    if path is None:
        return None
    with path.open("rb") as file, mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        size, (sound, fault, seconds) = len(content), _scan(content)
        if sound == size:
            return None
        line, ended, _ = content[fault : fault + _LINE_BYTES].partition(b"\n")
        if b"\0" not in line and (ended or fault + _LINE_BYTES < size):
            raise SandboilError(Message("serve.damaged_within", path=path, start=sound, size=size))
        ids = sorted({each.decode() for each in _RECORD.findall(content, sound)})
    copy = folder / f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%S.%f}-{path.name}"
    shutil.copy(path, copy)
    os.truncate(path, sound)
    lost = Message("serve.lost_last")
    if seconds:
        lost = Message("serve.lost_since", time=datetime.fromtimestamp(seconds, UTC).isoformat())
    if ids:
        lost = Message.sentences(lost, Message("serve.lost_ids", ids=ids[:_MOST_IDS]))
    return Message("serve.repaired", size=size - sound, lost=lost, copy=copy)


def _last_file(folder: Path) -> Path | None:
    """The file that was being appended to, unless it is empty."""
    manifest = folder / "appendonlydir" / "appendonly.aof.manifest"
    lines = manifest.read_text(errors="replace").splitlines() if manifest.exists() else []
    names = [shlex.split(line)[1] for line in lines if re.match(r"file .* type i\b", line)]
    path = manifest.with_name(names[-1]) if names else None
    return path if path and path.exists() and path.stat().st_size else None


def _scan(content: mmap.mmap) -> tuple[int, int, int | None]:
    """Where the last whole change ends, where reading failed, and the time of that change."""
    sound = position = 0
    seconds, sound_seconds, in_transaction = None, None, False
    while True:
        if stamp := _TIME.match(content, position):
            seconds, position = int(stamp[1]), stamp.end()
            sound = sound if in_transaction else position
            continue
        name, position = _command(content, position)
        if name is None:
            return sound, position, sound_seconds
        in_transaction = name == b"MULTI" or (in_transaction and name != b"EXEC")
        if not in_transaction:
            sound, sound_seconds = position, seconds


def _command(content: mmap.mmap, position: int) -> tuple[bytes | None, int]:
    """A command's name and end, or None and the place where it breaks."""
    if not (head := _COMMAND.match(content, position)):
        return None, position
    name, position = None, head.end()
    for _ in range(int(head[1])):
        if not (argument := _ARGUMENT.match(content, position)):
            return None, position
        position = argument.end() + int(argument[1])
        if content[position : position + 2] != b"\r\n":
            return None, position
        name, position = name or content[argument.end() : position].upper(), position + 2
    return name, position
