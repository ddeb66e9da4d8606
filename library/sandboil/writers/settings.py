"""A run's settings as names and texts, so that a file says how it was made."""

import json
from collections.abc import Mapping
from typing import Any


def settings_of(summary: Mapping[str, Any]) -> list[tuple[str, str]]:
    """The product version, the datasets' hashes and options, every input, and the warnings."""
    found: dict[str, Any] = {key: summary[key] for key in ("process", "version")}
    for name in ("dataset", "shake_map", "districts"):
        if name in summary:
            found[f"{name}_hash"] = summary[name]["hash"]
            options = summary[name]["options"].items()
            found |= {f"{name}_{key}": value for key, value in options if value is not None}
    found |= summary["settings"]
    found |= {f"warning_{n}": text for n, text in enumerate(summary.get("warnings", []), start=1)}
    return [
        (name, value if isinstance(value, str) else json.dumps(value, ensure_ascii=False))
        for name, value in found.items()
    ]
