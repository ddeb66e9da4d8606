"""The manual against the catalogue's codes of problems."""

import re
from pathlib import Path

from sandboil.core.messages import section


def test_the_manual_explains_every_problem_code():
    pages = (Path(__file__).parents[3] / "docs").rglob("*.md")
    named = {word for page in pages for word in re.findall(r"`(\w+)`", page.read_text("utf-8"))}
    assert set(section("problem")) - named == set()
