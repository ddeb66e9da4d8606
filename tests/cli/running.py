"""The command, run in the test's own process."""

import io

import polars as pl
from click.testing import CliRunner

from sandboil_cli.main import main
from tests.outside import DATA

WORKED = DATA / "worked_borehole.csv"
EXPECTED = pl.read_csv(DATA / "worked_borehole_expected.csv")


def run(*arguments, code=0, locale="C.UTF-8"):
    done = CliRunner(env={"LC_ALL": locale}).invoke(
        main, list(map(str, arguments)), catch_exceptions=False
    )
    assert done.exit_code == code, done.stderr
    return done


def printed(*arguments):
    return pl.read_csv(io.BytesIO(run(*arguments).stdout_bytes))
