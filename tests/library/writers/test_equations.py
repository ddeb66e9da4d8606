"""The equations that a sheet prints, worked out as printed, give the numbers printed under them."""

import math
import re
from contextlib import suppress

import pytest

import sandboil
from sandboil.models.registry import METHODS
from sandboil.models.triggering.youd import K_SIGMA_EXPONENT
from sandboil.writers.report.columns import symbol
from sandboil.writers.report.equations import equations_of
from tests.library.logs import borehole, spt
from tests.library.soundings import made_up_soundings

TOKEN = re.compile(r"Δ?\(N_1\)_\w+|[\d.]+|[^\W\d][\w′]*|\S")
FUNCTIONS = {"min": min, "max": max, "exp": math.exp, "sin": math.sin, "√": math.sqrt}
FUNCTIONS |= {"ln": math.log, "log_10": math.log10}
OPERATORS = {"−": "-", "×": "*", "^": "**", "[": "(", "]": ")", "≤": "<=", "≥": ">="}
# Every branch: each of these in fines, grain size, density and depth.
GRADINGS = [(3, 0.3), (8, 0.8), (15, 0.2), (30, 0.1), (45, 0.03), (70, 0.05), (4, 3)]
TESTS = [
    spt(2 + n * 0.6, (2, 9, 18, 35)[n % 4], fines_pct=fines, d50_mm=d50, plasticity_index=2)
    for n, (fines, d50) in enumerate(GRADINGS * 4)
]


def evaluated(text, known):
    """Two values side by side are multiplied, as on paper."""
    code, after_value = [], False
    for token in TOKEN.findall(text):
        is_value = token[0].isalnum() or token == "∞" or token.startswith("(N_1)")
        if after_value and (is_value or token in "(√"):
            code.append("*")
        named = is_value and not token[0].isdigit()
        code.append(f"known[{token!r}]" if named or token == "√" else OPERATORS.get(token, token))
        after_value = token in ")]" or (is_value and token not in FUNCTIONS)
    return eval("".join(code), {"known": known | FUNCTIONS | {"∞": math.inf}})


def as_printed(lines, given):
    """Each left side's value. Right sides use what the row gives, where it does."""
    found = {}
    for line in lines * 3:  # a line may use what a later one defines
        equations, _, condition = line.partition("  ")
        with suppress(KeyError):
            if all(evaluated(x, found | given) for x in condition[1:-1].split(", ") if x):
                for *names, right in (each.split(" = ") for each in equations.split("; ")):
                    found |= dict.fromkeys(names, evaluated(right, found | given))
    return found


@pytest.fixture(scope="module")
def datasets():
    return {"spt": sandboil.read([borehole(*TESTS)]), "cpt": sandboil.read(made_up_soundings(1, 6))}


@pytest.mark.parametrize(
    ("method", "test_type"),
    [(name, way.test_type) for name, method in METHODS.items() for way in method.procedures],
)
def test_printed_equations_give_the_printed_values(datasets, method, test_type):
    inputs = {"pga_g": 0.3, "magnitude": 7, "motion": "level2_type2", "dense_extension": True}
    result = sandboil.screen(datasets[test_type], method=method, **inputs)
    # The last line is a sum over rows, and those of the stress exponent are left out too.
    lines = equations_of(method, test_type, inputs)[:-1]
    assessed = result.slices.drop_nulls("fl").gather_every(1 if test_type == "spt" else 9)
    assert len(assessed) > 15
    for row in assessed.iter_rows(named=True):
        given = {symbol(x, method): y for x, y in row.items() if symbol(x) and y is not None}
        given |= {"M": 7, "a_max": 0.3, "g": 1, "k_hgL": 0.3, "C_FC": 0}
        given |= {"f": 0.7} if K_SIGMA_EXPONENT in METHODS[method].inputs else {}
        found = as_printed(lines, given)
        assert {"R", "L", "F_L"} <= set(found)
        for name in found.keys() & given.keys():
            assert found[name] == pytest.approx(given[name], rel=1e-3, abs=1e-4), (name, row)
