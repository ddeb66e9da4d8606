import re

import pytest
from click.testing import CliRunner

from tests.outside import shared
from validation import page
from validation.__main__ import main


@pytest.fixture(scope="module")
def rebuilt(tmp_path_factory):
    data, *_ = (shared(name).parent for name in page.FILES)
    output = tmp_path_factory.mktemp("docs") / "validation.md"
    CliRunner().invoke(main, [str(data), "-o", str(output)], catch_exceptions=False)
    return output.read_text(encoding="utf-8")


def test_the_committed_page_is_what_the_command_gives(rebuilt):
    assert page.PATH.read_text(encoding="utf-8") == rebuilt, "Run `make validation`."


def test_in_fukui_konno_overstates_dense_soil_as_printed_and_misses_shallow_soil(rebuilt):
    printed, extended, jra, shallow, *_ = map(
        int, re.findall(r"\| (\d+)% \|", rebuilt.partition("in a real city")[2])
    )
    # A separate calculation, with its own reading of the soil names, gave 78, 14 and 2%.
    assert (printed, extended, jra) == pytest.approx((78, 14, 2), abs=2.5)
    assert shallow > 50


def test_missing_files_are_named_and_nothing_is_written(tmp_path):
    result = CliRunner().invoke(main, [str(tmp_path), "-o", str(tmp_path / "page.md")])
    assert (result.exit_code, list(tmp_path.iterdir())) == (2, [])
    assert "jra_points.csv" in result.output
