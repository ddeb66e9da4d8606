"""The manual's list of problem codes against the source."""

import ast
import re
from pathlib import Path

import sandboil
from sandboil.ground.logs import SCHEMAS

SEVERITIES = {"error", "warning", "info"}
# These keep their codes in tables, away from the severity.
TABLED = ("readers/quality.py", "ground/building.py", "ground/checks.py")
COLUMNS = {"soil_name", "water_table_known"}.union(*SCHEMAS.values())


def codes_in(path, tabled):
    for node in ast.walk(ast.parse(path.read_text("utf-8"))):
        items = node.args if isinstance(node, ast.Call) else getattr(node, "elts", [])
        follows = False
        for item in items:
            word = str(item.value) if isinstance(item, ast.Constant) else ""
            if re.fullmatch(r"[a-z]\w+", word) and (follows or (tabled and "_" in word)):
                yield word
            follows = word in SEVERITIES or getattr(item, "id", "") == "severity"


def test_the_manual_lists_every_problem_code_and_no_other():
    library = Path(sandboil.__file__).parent
    codes = set()
    for path in (*library.glob("readers/**/*.py"), *library.glob("ground/*.py")):
        codes.update(codes_in(path, path.relative_to(library).as_posix() in TABLED))
    manual = (Path(__file__).parents[3] / "docs/quality.md").read_text("utf-8")
    first_cells = re.findall(r"^\|(.*?)\|", manual.partition("### Left out")[2], re.MULTILINE)
    assert codes - SEVERITIES - COLUMNS == set(re.findall(r"`(\w+)`", "".join(first_cells)))
