"""How each table was read, as `check` prints it."""

import os
import shlex
from typing import Any

from rich.console import Console

from sandboil.core.messages import Message
from sandboil_cli.display import say, table

_MOST_TABLES = 10
_MOST_CELLS, _CELL_LETTERS = 3, 16


def show_reading(out: Console, report: dict[str, Any]) -> None:
    """For each table: its rows, what each header became, and the first rows as understood."""
    tables = report.get("reading", [])
    for each in tables[:_MOST_TABLES]:
        holds = Message(f"holds.{each['holds'] or 'nothing'}")
        rows = {"first": each["first_row"], "last": each["last_row"]}
        extent = Message("cli.rows_used", **rows) if each["first_row"] else ""
        say(out, Message("cli.table", file=each["file"], holds=holds, extent=extent))
        headers = each["headers"] + each["titles"]
        out.print(table(["header", "read_as", "unit", "first_cells"], map(_header_row, headers)))
        if likely := [x for x in headers if x["likely"] and not x["column"]]:
            flags = ["--columns " + _quoted(f"{x['key']}={x['likely'][0]}") for x in likely]
            say(out, Message("cli.likely_columns", options=flags))
        if understood := each["first_rows"]:
            names = list(dict.fromkeys(name for row in understood for name in row))
            say(out, Message("cli.understood"))
            out.print(table(names, ([_in_full(row.get(x)) for x in names] for row in understood)))
        say(out, "")
    if len(tables) > _MOST_TABLES:
        say(out, Message("cli.first_tables", count=_MOST_TABLES))


def _quoted(argument: str) -> str:
    """Ready to paste. Double quotes suit every shell, unless it would act on what is in them."""
    if os.name == "nt":
        return '"' + argument.replace('"', r"\"") + '"'
    return shlex.quote(argument) if {*argument} & {*'"$`!\\'} else f'"{argument}"'


def _header_row(header: dict[str, Any]) -> list[Any]:
    unused = Message("cli.perhaps", columns=header["likely"]) if header["likely"] else None
    cells = [(cell or "")[:_CELL_LETTERS] for cell in header["cells"][:_MOST_CELLS]]
    fate = Message("cli.attribute" if header.get("attribute") else "cli.not_used")
    meaning = header["column"] or unused or fate
    return [header["header"] or header["key"], meaning, header["unit"], " | ".join(cells)]


def _in_full(value: Any) -> Any:
    """Four figures, as other tables have, would hide a position."""
    return f"{value:.8g}" if isinstance(value, float) else value
