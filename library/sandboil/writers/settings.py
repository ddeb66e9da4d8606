"""A run's settings as names and texts, so that a file says how it was made."""

import json
from collections.abc import Callable, Mapping
from typing import Any

import polars as pl


def datasets_of(summary: Mapping[str, Any]) -> dict[str, Mapping[str, Any]]:
    """What a summary says of each dataset that the job used, by input name.

    Those of a job that it took are named as in `before.dataset`.
    """
    own = {name: x for name, x in summary.items() if isinstance(x, Mapping) and "hash" in x}
    return own | _of_jobs(summary, datasets_of)


def inputs_of(summary: Mapping[str, Any]) -> dict[str, Any]:
    """The inputs in force, and after them those of any job that it took."""
    return dict(summary["settings"]) | _of_jobs(summary, inputs_of)


def _of_jobs(
    summary: Mapping[str, Any], part: Callable[[Mapping[str, Any]], dict[str, Any]]
) -> dict[str, Any]:
    jobs = summary.get("jobs", {}).items()
    return {f"{name}.{key}": value for name, job in jobs for key, value in part(job).items()}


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
    found |= inputs_of(summary)
    found |= {f"warning_{n}": text for n, text in enumerate(summary.get("warnings", []), start=1)}
    return [
        (name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for name, value in found.items()
    ]
