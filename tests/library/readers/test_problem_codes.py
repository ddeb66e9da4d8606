"""The manual's list of problem codes against the catalogue's."""

import re
from pathlib import Path

from sandboil.core.messages import section


def test_the_manual_lists_every_problem_code_and_no_other():
    manual = (Path(__file__).parents[3] / "docs/quality.md").read_text("utf-8")
    first_cells = re.findall(r"^\|(.*?)\|", manual.partition("### Left out")[2], re.MULTILINE)
    assert set(section("problem")) == set(re.findall(r"`(\w+)`", "".join(first_cells)))
