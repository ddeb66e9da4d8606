"""The library in one process."""

import multiprocessing
import os
import subprocess
import sys
import time
import zipfile
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

from benchmarks.measure import CITY, FUKUI, Figure, made_up_soundings, seconds, side_by_side

_PEER_BOREHOLES = 1000


def _on_one_core(work):
    """In a fresh process, because thread pools take their size at import."""
    cores = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {min(cores)})
    try:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            return pool.submit(work).result()
    finally:
        os.sched_setaffinity(0, cores)


def _beside(peer, frame):
    """Seconds for the peer, and rows a second for us: from a dataset, and from the frame."""
    import sandboil

    def screen(source):
        return sandboil.screen(source, method="boulanger_idriss2014", pga_g=0.3).boreholes

    dataset = sandboil.read(frame)
    theirs, imported, whole = side_by_side(
        lambda: seconds(peer),
        lambda: seconds(lambda: screen(dataset)),
        lambda: seconds(lambda: screen(frame)),
    )
    return theirs, len(frame) / imported, len(frame) / whole


def _against_peer():
    from liquepy_agent import analyze_spt_liquefaction

    from sandboil_cli.example_city import example_city

    frame = example_city(CITY)
    names = ("depth_m", "n_value", "fines_pct", "unit_weight_kn_m3")
    logs = [
        ([log[name].to_numpy().astype(float) for name in names], log["water_table_m"][0])
        for log in frame.head(20 * _PEER_BOREHOLES).iter_slices(20)
    ]

    def peer():
        for columns, water_m in logs:
            analyze_spt_liquefaction(*columns, 0.3, water_m)

    theirs, imported, whole = _beside(peer, frame)
    return 20 * _PEER_BOREHOLES / theirs, imported, whole


def peer(folder):
    """Raw N to PL on one core, against the fastest peer"""
    theirs, imported, whole = _on_one_core(_against_peer)
    for work, ours in (("from a dataset", imported), ("from a frame, import included", whole)):
        yield Figure(
            f"Library, `boulanger_idriss2014`, raw N to PL, one core, {work}",
            f"{ours / 1e6:.2f} million tests/s",
            f"peer: {theirs:,.0f} tests/s",
            f"{ours / theirs:.0f}x faster",
        )


def _against_liquepy():
    import liquepy

    frame = made_up_soundings(1000)
    few = [
        liquepy.field.CPT(
            *(each[name].to_numpy() * 1.0 for name in ("depth_m", "qc_kpa", "fs_kpa", "u2_kpa")),
            gwl=each["water_table_m"][0],
            a_ratio=0.8,
        )
        for each in frame.head(10_000)
        .with_columns(qc_kpa=frame["qc_mpa"][:10_000] * 1000)
        .iter_slices(1000)
    ]

    def peer():
        for sounding in few:
            liquepy.trigger.run_bi2014(sounding, pga=0.3, m_w=7.5)

    theirs, imported, whole = _beside(peer, frame)
    return theirs / 10_000, 1 / imported, 1 / whole


def soundings(folder):
    """Readings to PL on one core, against liquepy"""
    theirs, imported, whole = _on_one_core(_against_liquepy)
    for work, ours in (("from a dataset", imported), ("from a frame, import included", whole)):
        yield Figure(
            f"Library, soundings, one core, {work}",
            f"{ours * 1e6:.2f} µs a reading",
            f"liquepy: {theirs * 1e6:.0f} µs",
            f"{theirs / ours:.0f}x faster",
        )


def start(folder):
    """The command's help, against importing NumPy and polars"""
    commands = (
        [sys.executable, "-c", "import numpy, polars"],
        [Path(sys.executable).with_name("sandboil"), "--help"],
    )
    bare, ours = side_by_side(
        *(partial(seconds, partial(subprocess.check_output, each)) for each in commands), rounds=15
    )
    against = f"importing NumPy and polars: {bare:.2f} s"
    yield Figure("`sandboil --help`", f"{ours:.2f} s", against, f"{ours / bare:.1f}x")


def _bare_xml():
    from lxml import etree

    parser = etree.XMLParser(encoding="utf-8", resolve_entities=False)
    with zipfile.ZipFile(FUKUI) as archive:
        for name in archive.namelist():
            content = archive.read(name)
            try:
                text = content.decode()
            except UnicodeDecodeError:
                text = content.decode("cp932")
            if name.lower().endswith(".xml"):
                etree.fromstring(text.encode(), parser)


def _against_bare_xml():
    import sandboil

    return side_by_side(
        lambda: seconds(_bare_xml, time.process_time),
        lambda: seconds(lambda: sandboil.read(FUKUI), time.process_time),
    )


def xml(folder):
    """Import of the Fukui City zip, against a bare parse"""
    if FUKUI.exists():
        bare, ours = _on_one_core(_against_bare_xml)
        against = f"unzip, decode and lxml: {bare:.2f} s"
        yield Figure(
            "Import of Fukui City, CPU time", f"{ours:.2f} s", against, f"{ours / bare:.1f}x"
        )
