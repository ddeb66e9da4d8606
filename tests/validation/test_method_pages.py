"""The examples and plots of the pages on the methods still run."""

import re
import runpy

import pytest

from tests.outside import ROOT

PAPERS = ("konno", "pwri", "saitou", "mine", "song")


@pytest.mark.parametrize(
    "name", ["screening", "codes", "soundings", *(f"papers/{paper}" for paper in PAPERS)]
)
def test_the_python_example_prints_a_table(name, capsys):
    text = (ROOT / "docs" / "explanation" / f"{name}.md").read_text(encoding="utf-8")
    (example,) = re.findall(r"```python\n(.*?)```", text, re.DOTALL)
    exec(example, {})
    assert re.match(r"shape: \([1-9]", capsys.readouterr().out)


def test_the_script_draws_every_committed_plot(tmp_path):
    folder = ROOT / "docs" / "explanation" / "papers"
    runpy.run_path(str(folder / "plots.py"))["draw"](tmp_path)
    for place in (tmp_path, folder):
        assert {path.stem for path in place.glob("*.png")} == set(PAPERS)
