"""What the declared names mean, where their declarations do not say it. Links start at the page."""

import tomllib
from collections.abc import Iterable
from pathlib import Path
from typing import Any


def meanings(subject: str) -> dict[str, Any]:
    """One file of this folder."""
    return tomllib.loads(Path(__file__).with_name(f"{subject}.toml").read_text("utf-8"))


def check_same(subject: str, explained: Iterable[str], declared: Iterable[str]) -> None:
    """Refuse a declared name with no meaning, and a meaning whose name is gone."""
    known, wanted = set(explained), set(declared)
    if known != wanted:
        raise LookupError(
            f"manual/meanings/{subject}.toml: add {sorted(wanted - known)}, "
            f"and remove {sorted(known - wanted)}"
        )
