"""The pages of the reference. Their prose is edited in place, and their marked blocks are made."""

import re
from collections.abc import Callable
from pathlib import Path

from manual import codes, columns, headers, inputs, python, settings

FOLDER = Path(__file__).parents[1] / "docs" / "reference"
_BLOCK = re.compile(r"(<!-- Made by `make reference`: (\w+) -->\n).*?(<!-- End -->)", re.DOTALL)
_BLOCKS: dict[str, Callable[[], str]] = {
    block.__name__: block
    for block in (
        *(inputs.scenario_inputs, inputs.other_inputs, inputs.methods, inputs.reader_options),
        *(inputs.calculators, columns.tables, codes.flags, codes.problem_codes),
        *(headers.table_columns, headers.known_headers, settings.settings, python.public_names),
    )
}


def current_pages() -> dict[Path, str]:
    """The text that each page should have."""
    return {
        path: _BLOCK.sub(lambda x: f"{x[1]}\n{_BLOCKS[x[2]]()}\n\n{x[3]}", path.read_text("utf-8"))
        for path in sorted(FOLDER.glob("*.md"))
    }
