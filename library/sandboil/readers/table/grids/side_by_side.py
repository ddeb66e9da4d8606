"""Blocks beside one another: further logs, lists, results, and labels with their values."""

from collections import Counter
from dataclasses import replace
from itertools import pairwise

from sandboil.readers.table.grids.by_borehole import cut_by_borehole
from sandboil.readers.table.grids.grid import Block, CellGrid, in_any_column
from sandboil.readers.table.headers.header_rows import facts_in
from sandboil.readers.table.layout import Column, Row
from sandboil.readers.table.vocabulary import OF_THE_SITE, PLACING

_LABEL_ROWS = 30


def cut_across(grid: CellGrid, block: Block) -> list[Block]:
    """The block, or those that it falls into. An empty column alone does not divide a table."""
    if holes := cut_by_borehole(grid, block):
        return holes
    groups = [_columns(block, left, right) for left, right in pairwise(_edges(grid, block))]
    main = next((each for each in groups if each.holds_tests), None)
    if main is None or len(groups) == 1:
        return [block]
    apart = [each is not main and _is_apart(grid, each, main) for each in groups]
    edges = [
        each.columns[0]
        for at, each in enumerate(groups)
        if at and (apart[at] or (each is main and apart[at - 1]))
    ]
    if not edges:
        return [block]
    parts = [
        _columns(block, left, right) for left, right in pairwise([0, *edges, len(block.headers)])
    ]
    logs = [each for each in parts if each.holds_tests]
    for each in parts:
        each.passed = block.passed if each is logs[0] else []
        if logs[1:]:
            _share_titles(each, block)
    labels = {
        at: _labels(grid, each) for at, each in enumerate(parts) if each.place_of(PLACING) is None
    }
    logs[0].facts = [*logs[0].facts, *(fact for facts in labels.values() for fact in facts)]
    return [each for at, each in enumerate(parts) if not labels.get(at)]


def _edges(grid: CellGrid, block: Block) -> list[int]:
    """Where groups of columns begin: after an empty one, and where the first header comes again."""
    headers = block.headers
    blank = [
        not header and not grid.filled[block.start : block.stop, at].any()
        for at, header in enumerate(headers)
    ]
    gaps = [
        at for at in range(1, len(blank)) if blank[at - 1] and not blank[at] and not all(blank[:at])
    ]
    first = headers[min(block.places.values())] if block.places else None
    again = [at for at, header in enumerate(headers) if header == first][1:]
    return sorted({0, *gaps, *again, len(headers)})


def _columns(block: Block, left: int, right: int) -> Block:
    return replace(block, headers=block.headers[left:right], columns=range(left, right))


def _within(block: Block, rows: list[Row]) -> list[Row]:
    return [[row[at] for at in block.columns] for row in rows]


def _is_apart(grid: CellGrid, group: Block, main: Block) -> bool:
    """Whether columns have their own ids or depths, or rows that are not those of the tests."""

    def last_row(block: Block) -> int:
        cells = grid.filled[block.start : block.stop, list(block.columns)]
        rows = in_any_column(cells).arg_true()
        return rows[-1] if len(rows) else 0

    if group.places.keys() & main.places.keys() & {"borehole_id", *PLACING}:
        return True
    strata = {"soil", "top_m", "bottom_m"} <= group.places.keys()
    longer = last_row(group) - last_row(main)
    return longer > 0 or (strata and longer < 0) or bool(_labels(grid, group))


def _labels(grid: CellGrid, group: Block) -> list[Column]:
    """The values of a list of labels, such as `GWL | 1.5`."""
    rows = _within(group, grid.rows(group.top, min(group.top + _LABEL_ROWS, group.stop)))
    if len(group.places) > 1 or sum(map(any, zip(*rows, strict=True))) not in (2, 3):
        return []
    return [
        fact
        for number, row in enumerate(rows, group.top)
        for fact in facts_in([row], group.mapping, grid.numbers[number])
        if fact.header in (cell.rstrip(":= ") for cell in row)
    ]


def _share_titles(part: Block, whole: Block) -> None:
    """Each of several logs has the titles over it, and the values that are given once for all."""
    part.titles = _within(part, whole.titles)
    part.facts = list(facts_in(part.titles, part.mapping))
    counts = Counter(fact.name for fact in (*whole.facts, *part.facts))
    part.facts += [x for x in whole.facts if counts[x.name] == 1 and x.name in OF_THE_SITE]
