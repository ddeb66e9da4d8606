"""What a power cut leaves of Valkey's last file, and what a real Valkey then holds."""

import re
from contextlib import contextmanager

import pytest
import redis

from sandboil import SandboilError
from sandboil_cli import append_only
from sandboil_cli.valkey import embedded_valkey
from tests.faults.rig import answers
from tests.service.stack import eventually

LOST = "f" * 32


@contextmanager
def running(folder):
    with embedded_valkey(folder, None) as server, redis.Redis.from_url(server.url) as client:
        eventually(lambda: server.revive() or answers(client))
        yield client


@pytest.fixture
def file(tmp_path):
    """One change, and then a transaction."""
    with running(tmp_path) as client:
        client.set("kept", b"*1\r\n$4\r\nEXEC\r\n\0")
        client.pipeline().set(f"work:{LOST}", "first").set("second", bytes(5000)).execute()
    [path] = tmp_path.glob("appendonlydir/*.incr.aof")
    return path


@pytest.mark.parametrize(
    ("damage", "keys_left"),
    [
        (lambda whole: whole[:-100], 1),
        (lambda whole: whole.removesuffix(b"*1\r\n$4\r\nEXEC\r\n"), 1),
        (lambda whole: whole[:-3000] + bytes(3000), 1),
        (lambda whole: whole + bytes(4096), 3),
        (lambda whole: whole + bytes(4096) + whole[-300:], 3),
    ],
    ids=["torn", "torn between commands", "zeroed", "zeros added", "a hole"],
)
def test_a_damaged_end_is_cut_off_with_a_copy_and_a_word(tmp_path, file, capsys, damage, keys_left):
    file.write_bytes(damaged := damage(file.read_bytes().replace(b"exec", b"EXEC")))
    with running(tmp_path) as client:
        assert client.dbsize() == keys_left
        client.set("later", 1)
    [copy], said = tmp_path.glob("damaged-*"), capsys.readouterr().err
    assert copy.read_bytes() == damaged
    assert re.search(rf"deletions after 2\d{{3}}-.* are lost\..* kept as {copy}", said)
    assert (LOST in said) == (keys_left == 1)
    with running(tmp_path) as client:
        assert client.dbsize() == keys_left + 1
    assert not capsys.readouterr().err


def test_wherever_the_file_is_torn_only_whole_changes_stay(tmp_path, file):
    whole = file.read_bytes()
    end_of_first = whole.index(b"\0\r\n") + 3
    for length in [*range(end_of_first, end_of_first + 150), *range(len(whole) - 20, len(whole))]:
        file.write_bytes(whole[:length] + bytes(length % 2 * 100))
        append_only.repair(tmp_path)
        assert re.fullmatch(rb"(#TS:\d+\r\n)?", file.read_bytes()[end_of_first:])
        assert len(file.read_bytes()) >= end_of_first


def test_other_damage_is_named_and_left_as_it_is(tmp_path, file):
    file.write_bytes(damaged := file.read_bytes().replace(b"$4\r\nkept", b"?4\r\nkept"))
    with pytest.raises(SandboilError, match="Nothing was changed"), running(tmp_path):
        pass
    assert file.read_bytes() == damaged
