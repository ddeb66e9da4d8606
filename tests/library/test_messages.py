"""The catalogue against the source that uses it."""

import ast
import json
import pickle
import re
import string
import tomllib
from collections import Counter
from pathlib import Path

import polars as pl
import pytest

from sandboil import InputError, LimitError, Limits
from sandboil.core.flags import FLAGS
from sandboil.core.messages import (
    LANGUAGES,
    Message,
    catalogue,
    column_in_language,
    message_per_row,
)

ROOT = Path(__file__).parents[2]
SOURCES = sorted(
    path
    for folder in ("library", "schemas", "workers", "services")
    for path in (ROOT / folder).rglob("*.py")
)
JAPANESE = re.compile("[ぁ-ヿ一-龥]")
# These say that the program is wrong, not the user.
FOR_DEVELOPERS = {"AssertionError", "AttributeError", "KeyError", "RuntimeError", "TypeError"}


def blanks(template):
    return {name for _, name, _, _ in string.Formatter().parse(template) if name}


def calls(path):
    tree = ast.parse(path.read_text("utf-8"))
    for node in ast.walk(tree):
        if isinstance(node, ast.Call):
            yield getattr(node.func, "id", getattr(node.func, "attr", "")), node


def sentences_in(node):
    """Literal text of several words, outside any message."""
    if isinstance(node, ast.Constant) and re.search(r"[a-z]{2} [a-z]", str(node.value)):
        yield node.value
    elif not isinstance(node, ast.Call):
        for child in ast.iter_child_nodes(node):
            yield from sentences_in(child)


@pytest.mark.parametrize("path", SOURCES, ids=lambda path: str(path.relative_to(ROOT)))
def test_every_error_is_a_message_of_the_catalogue(path):
    for name, call in calls(path):
        place = f"line {call.lineno}"
        if name in ("Message", "message_per_row") and isinstance(call.args[0], ast.Constant):
            part, _, key = call.args[0].value.partition(".")
            given = {keyword.arg for keyword in call.keywords}
            assert None in given or blanks(catalogue()[part][key]) == given, place
        if name in ("add", "add_each", "note"):
            words = [each.value for each in call.args if isinstance(each, ast.Constant)]
            if words[1:] and words[0] in catalogue("ja")["severity"]:
                assert words[1] in catalogue("ja")["problem"], place
        noting = name in ("add", "add_each", "note")
        if noting or (name.endswith(("Error", "Exception")) and name not in FOR_DEVELOPERS):
            assert [text for each in call.args for text in sentences_in(each)] == [], place


def test_every_entry_has_japanese_with_the_same_blanks():
    for name, entries in catalogue().items():
        for key, english in entries.items() if name != "equations" else ():
            japanese = catalogue("ja")[name][key]
            assert blanks(english) == blanks(japanese), f"{name}.{key}"
            is_sentence = re.search(r"[a-z]{3,} [a-z]{2,} [a-z]{2,}", english)
            assert JAPANESE.search(japanese) or not is_sentence, f"{name}.{key}"


def test_every_released_code_can_still_be_put_into_every_language():
    """Stored data holds codes. Each line has one, and the values that it was stored with."""
    for path in (ROOT / "tests/data/stored").glob("*-codes.txt"):
        for code, *stored in map(str.split, path.read_text().splitlines()):
            name, _, key = code.partition(".")
            for language in LANGUAGES:
                assert blanks(catalogue(language)[name][key]) <= {*stored}, code


def test_each_section_stands_in_one_file_whose_name_is_the_same_in_every_language():
    homes = {
        (name, path.name)
        for path in (ROOT / "library/sandboil/words").glob("*/*")
        for name in tomllib.loads(path.read_text("utf-8"))
    }
    assert [name for name, count in Counter(name for name, _ in homes).items() if count > 1] == []
    assert len(homes) > 50


def test_every_flag_has_its_own_bit_and_a_meaning():
    assert len({(flag.column, flag.bit) for flag in FLAGS}) == len(FLAGS)
    assert max(flag.bit for flag in FLAGS) < 2**64
    assert {flag.label for flag in FLAGS} == set(catalogue()["flag"])


def test_an_error_keeps_its_english_and_gains_japanese():
    with pytest.raises(LimitError) as caught:
        Limits(max_scenarios=1000).check("max_scenarios", 12345, Message("limit.scenarios"))
    english = "12,345 scenarios is more than the 1,000 allowed (limit `max_scenarios`)"
    japanese = "ケース数が 12,345 で、上限の 1,000 を超えています（上限の設定 `max_scenarios`）"
    message = Message.of(caught.value)
    assert str(caught.value) == english
    for copy in (Message.of(json.loads(message.json)), pickle.loads(pickle.dumps(message))):
        assert (copy, copy.in_language("ja")) == (english, japanese)


def test_a_users_text_is_never_taken_for_a_blank_or_a_code():
    error = InputError({"{name}": ["{0} {x:,}", Message("input.not_together", other="{other}")]})
    assert str(error) == "{name}: {0} {x:,} Cannot be given together with {other}."
    assert Message.of(error).in_language("ja").endswith("{other} と同時には指定できません。")


def test_a_column_of_messages_has_each_rows_values():
    cause = Message("log.value_left_out", rule=Message("input.no_value"))
    said = message_per_row("log.repeated_slip", cause=cause, count=pl.col("count"))
    column = pl.DataFrame({"count": [2, 7]}).select(said).to_series()
    column = column.append(pl.Series([None, "English that 0.1.0 stored."]))
    start = "Give at least one value. The value is left out. It stands in"
    assert column_in_language(column).to_list() == [
        f"{start} 2 rows of this borehole.",
        f"{start} 7 rows of this borehole.",
        None,
        "English that 0.1.0 stored.",
    ]
    assert "7 行" in column_in_language(column, "ja")[1]
