"""Boreholes side by side under one column of depths. Each becomes a block of its own."""

import re
from collections.abc import Iterator
from dataclasses import replace
from functools import partial, reduce
from itertools import pairwise, takewhile

from sandboil.readers.table.columns.cell_patterns import is_count, share_of
from sandboil.readers.table.grids.grid import Block, CellGrid
from sandboil.readers.table.headers.header_rows import facts_in, is_value, joined, names_in
from sandboil.readers.table.headers.hole_names import hole_in
from sandboil.readers.table.layout import Column, Row
from sandboil.readers.table.notation import is_missing
from sandboil.readers.table.vocabulary import MEASURING, OF_THE_SITE, PLACING

_JUDGED_ROWS = 50
Holes = dict[str, list[int]]  # the columns of each id


def cut_by_borehole(grid: CellGrid, block: Block) -> list[Block]:
    """A block for each borehole that a row of the header or a title names; or else none."""
    for holes, headers, naming in _readings(block):
        if len(holes) < 2:
            continue
        # Rows such as `GWL | 1.2 | 2.0` may also stand between the header and the tests.
        rows = grid.rows(block.start, min(block.stop, block.start + _JUDGED_ROWS))
        labelled = list(takewhile(partial(_is_labelled, block), rows))
        whole = replace(block, start=block.start + len(labelled), passed=[])
        if found := _blocks(whole, rows[len(labelled) :], holes, headers):
            titles = [row for row in (*block.titles, *labelled) if row is not naming]
            for name, each in zip(holes, found, strict=True):
                _entitle(each, titles, holes, top := grid.numbers[block.top])
                each.facts.insert(0, Column("borehole_id", name, None, value=name, row=top))
            return found
    return []


def _is_labelled(block: Block, row: Row) -> bool:
    """A depth of `n/a` is no label, although `N.A.` is the water level in Brazil."""
    worded = not is_value(row[0]) and not (row[0] and is_missing(row[0]))
    return worded and any(facts_in([row], block.mapping))


def _readings(block: Block) -> Iterator[tuple[Holes, Row, Row]]:
    """The boreholes that each row may name, the headers without their ids, and that row."""
    join, rows = partial(joined, mapping=block.mapping), block.header_rows
    for number, row in enumerate(rows):
        below = rows[number + 1 :]
        if below and (groups := _groups(row, reduce(join, below), block)):
            owned = {at for columns in groups.values() for at in columns}
            own = ["" if at in owned else cell for at, cell in enumerate(row)]
            yield groups, reduce(join, [*rows[:number], own, *below]), row
        named = {at: found for at, cell in enumerate(row) if (found := hole_in(cell))}
        if len(named) > 1:
            holes: Holes = {}
            for at, (name, _) in named.items():
                holes.setdefault(name, []).append(at)
            # What stands above the ids holds for all the boreholes that it spans.
            above = [
                [_last(each[: at + 1]) if at in named else cell for at, cell in enumerate(each)]
                for each in rows[:number]
            ]
            own = [named[at][1] if at in named else cell for at, cell in enumerate(row)]
            yield holes, reduce(join, [*above, own, *below]), row
    for row in reversed(block.titles):
        yield _groups(row, block.headers, block), block.headers, row


def _last(cells: Row) -> str:
    return next(filter(None, reversed(cells)), "")


def _groups(labels: Row, headers: Row, block: Block) -> Holes:
    """Where the headers come again and again, the columns of each turn by its one label."""
    again = next((each for each in headers if each and headers.count(each) > 1), None)
    starts = [at for at, header in enumerate(headers) if header == again]
    if not starts or names_in([again or ""], block.mapping) & {*PLACING}:
        return {}
    widest = max(right - left for left, right in pairwise(starts))
    ends = [*starts[1:], min(starts[-1] + widest, len(headers))]
    spans = [range(left, right) for left, right in zip(starts, ends, strict=True)]
    names = [{*labels[span.start : span.stop]} - {""} for span in spans]
    if any(len(each) != 1 for each in names):
        return {}
    holes = {each.pop(): list(span) for each, span in zip(names, spans, strict=True)}
    # Over single columns, other words and numbers may as well name increments or corrections.
    sure = "borehole_id" in names_in(labels[: starts[0]], block.mapping) or all(map(hole_in, holes))
    with_soil = "soil" in names_in(headers[starts[0] : starts[1]], block.mapping)
    worded = with_soil and not any(map(is_value, holes)) and not any(facts_in([labels], {}))
    return holes if len(holes) == len(spans) and (sure or worded) else {}


def _blocks(block: Block, rows: list[Row], holes: Holes, headers: Row) -> list[Block]:
    owned = {at for columns in holes.values() for at in columns}
    shared = [at for at in range(len(headers)) if at not in owned]
    if names_in([headers[at] for at in shared], block.mapping) & {"borehole_id", *MEASURING}:
        return []
    counted = {at for at in owned if share_of([row[at] for row in rows], is_count) > 0.7}
    # Under an id alone stands N, if the ids are of one series and the cells are counts.
    alike = len({re.sub(r"\d.*", "", name) for name in holes}) < len(holes)
    single = len(owned) == len(holes) < 2 * len(counted)
    bare = (owned if single else counted) if alike else set()
    headers = [header or "N" * (at in bare) for at, header in enumerate(headers)]
    found = []
    for own in holes.values():
        columns = sorted([*shared, *own])
        its = [headers[at] for at in columns]
        found.append(replace(block, headers=its, columns=columns, own=own))
    measured = any(
        each.holds_tests or any(headers[at] for at in counted.intersection(each.own))
        for each in found
    )
    return found if measured and found[0].place_of(PLACING) is not None else []


def _entitle(block: Block, titles: list[Row], holes: Holes, top: int) -> None:
    """A row such as `GWL | 1.2 | 2.0` has a value for each. A lone value is not known to be its."""
    first = min(at for columns in holes.values() for at in columns)
    rows = {each.header: each.row for each in block.facts}
    block.titles, block.facts = [], [each for each in block.facts if each.name in OF_THE_SITE]
    for row in titles:
        if sum(any(row[at] for at in columns) for columns in holes.values()) > 1:
            row = list(filter(None, [*row[:first], *(row[at] for at in block.own)]))
            own = (replace(x, row=rows.get(x.header, top)) for x in facts_in([row], block.mapping))
            block.facts = [*own, *block.facts]
        block.titles.append(row)
