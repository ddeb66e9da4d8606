"""A run's settings as names and texts, so that a file says how it was made."""

import json
from collections.abc import Mapping
from typing import Any

import polars as pl


def datasets_of(summary: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    """What a summary says of each dataset that the job used, by input name."""
    return {name: x for name, x in summary.items() if isinstance(x, Mapping) and "hash" in x}


def settings_table(summary: Mapping[str, Any], *more: tuple[str, str]) -> pl.DataFrame:
    """The settings as the columns `name` and `value`."""
    return pl.DataFrame([*settings_of(summary), *more], ["name", "value"], orient="row")


def settings_of(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The product version, the datasets' hashes and options, every input, and the warnings."""
    found: dict[str, Any] = {key: summary[key] for key in ("process", "version")}
    for name, dataset in datasets_of(summary).items():
        found[f"{name}_hash"] = dataset["hash"]
        options = dataset["options"].items()
        found |= {f"{name}_{key}": value for key, value in options if value is not None}
    found |= summary["settings"]
    found |= {f"warning_{n}": text for n, text in enumerate(summary.get("warnings", []), start=1)}
    return [
        (name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for name, value in found.items()
    ]
