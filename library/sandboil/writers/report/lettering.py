"""Fitting text into a drawing, which does not wrap it."""

import re


def text_width(text: str) -> float:
    """About how many times its height a text is wide."""
    return sum(0.56 if letter.isascii() else 1 for letter in text)


def shortened(text: str, most_width: float) -> str:
    """As much of a text as fits. Its end stays, which often tells one name from another."""
    if text_width(text) <= most_width:
        return text
    kept = int(most_width)
    while kept > 1 and text_width(text[:kept] + text[-kept:]) + 1 > most_width:
        kept -= 1
    return f"{text[:kept]}…{text[-kept:]}"


def folded(text: str, most_width: float) -> list[str]:
    """A label as lines, broken between its parts."""
    lines: list[str] = []
    for part in filter(None, re.split(r"(?<=[、·])|(?<=[,;] )", text)):
        if lines and text_width(lines[-1] + part) <= most_width:
            lines[-1] += part
        else:
            lines.append(shortened(part.lstrip(), most_width))
    return lines
