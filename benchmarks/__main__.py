"""Runs the benchmarks, and prints their figures as a Markdown table."""

import argparse
import os
import platform
from dataclasses import astuple
from pathlib import Path
from tempfile import TemporaryDirectory

import psutil

from benchmarks import gateway, library, maps, service, traffic

BENCHMARKS = {
    each.__name__: each
    for each in (
        *(library.peer, service.upload, service.sweep, library.xml, service.workers),
        *(service.million, service.busy, service.fukui, service.exports),
        *(
            library.soundings,
            service.cone,
            maps.maps,
            gateway.inline,
            library.start,
            traffic.traffic,
        ),
    )
}


def main():
    listed = "\n".join(f"  {name:8} {each.__doc__}" for name, each in BENCHMARKS.items())
    parser = argparse.ArgumentParser(
        "python -m benchmarks", epilog=listed, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("names", nargs="*", help="which to run; all if none is named")
    names = parser.parse_args().names or list(BENCHMARKS)
    if unknown := set(names) - set(BENCHMARKS):
        parser.error(f"unknown: {', '.join(unknown)}")
    memory = psutil.virtual_memory().total / 2**30
    machine = f"{os.cpu_count()} cores, {memory:.0f} GiB, {platform.machine()}"
    print(f"{machine}, Python {platform.python_version()}")
    print("\n| Name | Work | Measured | Against | Ratio |\n|---|---|---|---|---|")
    with TemporaryDirectory() as folder:
        for name in names:
            for figure in BENCHMARKS[name](Path(folder)):
                print(f"| `{name}` | {' | '.join(astuple(figure))} |", flush=True)


if __name__ == "__main__":
    main()
