"""Fitting text into a drawing, which does not wrap it."""

import re


def text_width(text: str) -> float:
    """About how many times its height a text is wide."""
    return sum(0.56 if letter.isascii() else 1 for letter in text)


def shortened(text: str, most_width: float) -> str:
    """As much of a text as fits."""
    if text_width(text) <= most_width:
        return text
    text = text[: int(2 * most_width)]
    while text_width(text) + 1 > most_width:
        text = text[:-1]
    return f"{text}…"


def folded(text: str, most_width: float) -> list[str]:
    """A label as lines, broken between its parts."""
    lines: list[str] = []
    for part in filter(None, re.split(r"(?<=[、·])|(?<=, )", text)):
        if lines and text_width(lines[-1] + part) <= most_width:
            lines[-1] += part
        else:
            lines.append(shortened(part.lstrip(), most_width))
    return lines
