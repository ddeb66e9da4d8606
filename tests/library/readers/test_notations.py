"""Encodings and blow counts, which all formats share."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from sandboil.core.errors import ReadError
from sandboil.core.flags import Flag
from sandboil.readers.blow_counts import n_from_penetration, parse_blows
from sandboil.readers.text import decode

SCALED, REFUSAL = Flag.N_SCALED.bit, Flag.N_REFUSAL.bit


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((each, "cp932") for each in ("depth,N値", "1,砂礫", "1,ｼﾙﾄ", "①細砂,髙", "a,砂\nb,礫")),
        *((each, "cp1252") for each in ("kN/m³,36°N", "Müller", "O’Brien", "Bréhémont", "a – b")),
    ],
)
def test_code_pages_are_told_apart(text, encoding):
    assert decode(text.encode(encoding)) == (text, encoding)


def test_what_the_bytes_prove_beats_the_option():
    assert decode("深度".encode(), "cp1252") == ("深度", "utf-8")
    assert decode("песок".encode("cp1251"), "cp1251") == ("песок", "cp1251")


def test_damaged_utf8_names_its_line():
    with pytest.raises(ReadError, match=r"Line 3 .*`encoding`"):
        decode("深度,細粒分含有率\n1,2\n".encode() + b"\xff\n")


@given(
    st.text(st.characters(codec="utf-8", min_codepoint=32, max_codepoint=0xFE00), min_size=1),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-32"]),
)
def test_unicode_comes_back_unchanged(text, encoding):
    assert decode(text.encode(encoding))[0] == text


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("１２", (12, 0)),
        ("N=12 (1,2/3,3,3,3)", (12, 0)),
        ("50/20", (75, SCALED)),
        ("50/12", (100, SCALED)),
        ("1/60", (0.5, SCALED)),
        ("50/250", (60, SCALED)),
        ("50 for 200mm", (75, SCALED)),
        ('1/18"', (pytest.approx(2 / 3), SCALED)),
        ("50/0", (100, REFUSAL)),
        ("貫入不能", (100, REFUSAL)),
        (">50", (50, 0)),
        ("50以上", (50, 0)),
        ("モンケン自沈", (0, 0)),
        ("0/45", (0, 0)),
        ("W.O.R.", (0, 0)),
        ("3-4-5", (None, 0)),
        ("<5", (None, 0)),
        ("", (None, 0)),
    ],
)
def test_blow_counts(text, expected):
    assert parse_blows(text) == expected


def test_few_blows_without_penetration_are_no_test():
    assert n_from_penetration(0, 0) == n_from_penetration(None, 30) == (None, 0)
