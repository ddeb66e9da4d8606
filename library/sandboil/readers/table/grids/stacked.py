"""Blocks one below another. The rows between them are titles, footers and notes.

Python looks only at the few rows that a pass over whole columns finds odd.
"""

from collections.abc import Iterator
from dataclasses import replace

from sandboil.readers.table.grids.grid import LIKE_AN_ID, Block, CellGrid, in_any_column
from sandboil.readers.table.headers.header_rows import (
    ROWS_ABOVE,
    TITLE_ROWS,
    facts_in,
    find_heading,
    heading_at,
    is_value,
    names_in,
)
from sandboil.readers.table.headers.meanings import ColumnsOption
from sandboil.readers.table.layout import Row, names_tests
from sandboil.readers.table.notation import is_missing
from sandboil.readers.table.values.data_rows import NOTE
from sandboil.readers.table.vocabulary import MEASURING, PLACING, TEXTS


class Stack:
    """Finds the blocks of one grid."""

    def __init__(self, grid: CellGrid, mapping: ColumnsOption) -> None:
        self._grid, self._mapping = grid, mapping
        self._top_rows = grid.rows(0, TITLE_ROWS + 3)
        self._main = self._block_at(len(find_heading(self._top_rows, mapping).titles))

    def blocks(self) -> list[Block]:
        """Every block, from the top."""
        headed = self._headed()
        for block, end in zip(
            headed, [*(each.top for each in headed[1:]), len(self._grid.cells)], strict=True
        ):
            block.stop = self._end_of_data(block, end)
        blocks = [
            each
            for each, below in zip(headed, [*headed[1:], None], strict=True)
            if not self._is_title(each, below)
        ]
        self._entitle(blocks[0], range(blocks[0].top))
        for block, below in zip(blocks, [*blocks[1:], None], strict=True):
            gap = range(block.stop, below.top if below else len(self._grid.cells))
            footers = self._footers(gap) if below and below.holds_tests else gap
            self._entitle(block, footers)
            filled = (
                in_any_column(self._grid.filled[footers.start : footers.stop]) if footers else None
            )
            block.passed = [] if filled is None else (filled.arg_true() + footers.start).to_list()
            if below:
                self._entitle(below, gap[len(footers) :])
        return [each for block in blocks for each in self._cut_at_ids(block)]

    def chosen(self, first: int, last: int) -> list[Block]:
        """The rows that the user names, under the headers at their top or the last ones above."""
        start, stop = (int(self._grid.numbers.search_sorted(each)) for each in (first, last + 1))
        blocks = self.blocks()
        above = [each for each in blocks if each.top <= start] or [self._main]
        block = ([each for each in above if each.holds_tests or each.top == start] or above)[-1]
        # Further logs under the same headers stay boreholes of their own.
        alike = [
            each for each in blocks if block.top < each.top < stop and each.headers == block.headers
        ]
        chosen = [replace(each, passed=[]) for each in (block, *alike)]
        chosen[0].start, chosen[-1].stop = max(block.start, start), stop
        return chosen

    def _block_at(self, number: int) -> Block:
        at = min(number, ROWS_ABOVE)
        rows = self._grid.rows(number - at, number + 4)
        heading = heading_at(rows, at, self._mapping)
        start, widths = number + heading.height - at, self._grid.widths
        written = () if widths is None else widths[number:start]
        return Block(
            heading.headers,
            self._mapping,
            number,
            start,
            max(written, default=len(heading.headers)),
            columns=range(len(heading.headers)),
            header_rows=list(filter(any, rows[at - heading.lifted : heading.height])),
            lifted=heading.titles[at - heading.lifted :],
        )

    def _headed(self) -> list[Block]:
        blocks = [self._main]
        for number in reversed(range(self._main.top - len(self._main.lifted))):
            if self._is_known_header(self._top_rows[number]):
                blocks.insert(0, self._block_at(number))
        for number in self._odd_rows(self._main, len(self._grid.cells)):
            row = self._grid.row(number)
            if (
                number >= blocks[-1].start
                and sum(map(bool, row)) > 1
                and self._is_header(number, row)
            ):
                blocks.append(self._block_at(number))
        return blocks

    def _odd_rows(self, block: Block, stop: int) -> list[int]:
        """The rows that have no number, or words for a depth."""
        values, filled = (
            self._grid.values[block.start : stop],
            self._grid.filled[block.start : stop],
        )
        odd = in_any_column(filled) & ~in_any_column(values)
        if (depth := block.place_of(PLACING)) is not None:
            odd |= filled[:, depth] & ~values[:, depth]
        return (odd.arg_true() + block.start).to_list()

    def _has_label(self, row: Row) -> bool:
        return any(facts_in([row], self._mapping))

    def _is_known_header(self, row: Row) -> bool:
        names = names_in(row, self._mapping)
        placed = bool(names & {*PLACING}) or ("borehole_id" in names and len(names) > 1)
        return placed and not any(map(is_value, row)) and not self._has_label(row)

    def _is_header(self, number: int, row: Row) -> bool:
        """Whether a row is known headers, or is different words with numbers below them."""
        if names_tests(names_in(row, self._mapping)) or self._is_known_header(row):
            return True
        if any(map(is_value, row)) or self._main.place_of(PLACING) is None:
            return False
        # A remark such as `B1, end of hole, refusal` has the id of the rows above it, or leaves
        # some of the table's columns blank.
        above = self._grid.rows(max(number - 3, 0), number)
        ids = self._main.place_of(["borehole_id"])
        if ids is not None and row[ids] and any(each[ids] == row[ids] for each in above):
            return False
        below = next(
            (each for each in self._grid.rows(number + 1, number + 4) if any(map(is_value, each))),
            [],
        )
        words = [cell for cell, under in zip(row, below, strict=False) if is_value(under)]
        set_apart = sum(map(bool, above[-1])) <= 1
        return not any(map(is_missing, words)) and len(set(words)) >= (2 if set_apart else 3)

    def _is_title(self, block: Block, below: Block | None) -> bool:
        """Labels over one row of values are titles of the tests below; over several, a list."""
        if block is self._main or block.holds_tests or not below or not block.places:
            return False
        rows = self._grid.rows(block.start, min(block.stop, block.start + TITLE_ROWS))
        data = sum(any(map(is_value, row)) and not self._has_label(row) for row in rows)
        return data < 2 and (
            block.top < self._main.top or (below.holds_tests and block.place_of(PLACING) is None)
        )

    def _is_data(self, row: Row, block: Block) -> bool:
        at_depth, at_measured = block.place_of(PLACING), block.place_of(MEASURING)
        if at_depth is None:
            return any(map(is_value, row)) and not _is_prose(row)
        depth, measured = row[at_depth], "" if at_measured is None else row[at_measured]
        if not is_value(depth):
            return is_value(measured) and not self._has_label(row)
        numbered_note = bool(measured) and not is_value(measured) and _is_prose(row)
        return not numbered_note and not self._has_label(row[: at_depth + 1])

    def _end_of_data(self, block: Block, end: int) -> int:
        numeric = in_any_column(self._grid.values[block.start : end]).arg_true().reverse()
        rows = (block.start + number for number in numeric)
        stop = next(
            (at + 1 for at in rows if self._is_data(self._grid.row(at), block)), block.start
        )
        # What follows the data at once, and is no title or note, is a row that will be reported.
        last = end if end == len(self._grid.cells) else end - 1
        while stop < last and self._is_faulty_data(self._grid.row(stop), block):
            stop += 1
        return stop

    def _is_faulty_data(self, row: Row, block: Block) -> bool:
        filled, ids = [cell for cell in row if cell], block.place_of(["borehole_id"])
        untested = ids is not None and bool(row[ids]) and not _is_prose(row)
        return (
            (len(filled) > 1 or untested) and not NOTE.match(filled[0]) and not self._has_label(row)
        )

    def _footers(self, gap: range) -> range:
        """Those rows between two logs that a blank row divides from the title of the second."""
        rows = self._grid.rows(gap.start, min(gap.stop, gap.start + TITLE_ROWS))
        named = (fact.row or 0 for fact in facts_in(rows, self._mapping, 0) if fact.name in TEXTS)
        title = next(named, max((at for at, row in enumerate(rows) if any(row)), default=0))
        return gap[: max((at for at in range(title) if not any(rows[at])), default=0)]

    def _entitle(self, block: Block, numbers: range) -> None:
        numbers = numbers[-TITLE_ROWS:] if numbers.stop <= block.top else numbers[:TITLE_ROWS]
        if rows := self._grid.rows(numbers.start, numbers.stop):
            if block.lifted and numbers.stop == block.top < block.start:
                rows[-len(block.lifted) :] = block.lifted[-len(rows) :]
            block.titles += rows
            block.facts += facts_in(rows, self._mapping, self._grid.numbers[numbers.start])

    def _cut_at_ids(self, block: Block) -> Iterator[Block]:
        """With no column of ids, a row that only names a borehole begins its rows."""
        named = "borehole_id" in block.places or not block.holds_tests
        for number in () if named else self._odd_rows(block, block.stop):
            row = self._grid.row(number)
            labelled = {fact.name for fact in facts_in([row], self._mapping)} & {
                "borehole_id",
                "name",
            }
            lone = sum(map(bool, row)) == 1 and LIKE_AN_ID.fullmatch("".join(row))
            if number >= block.start and (labelled or lone):
                rest = range(number + 1, block.stop)
                start = next(
                    (at for at in rest if self._is_data(self._grid.row(at), block)), block.stop
                )
                following = replace(block, top=start, start=start)
                if number > block.start:
                    yield replace(block, stop=number, passed=[])
                    following.titles, following.facts = [], []
                self._entitle(following, range(number, start))
                block = following
        yield block


def _is_prose(row: Row) -> bool:
    filled = [cell for cell in row if cell]
    sentences = (cell.count(" ") > 2 or (len(cell) > 9 and not cell.isascii()) for cell in filled)
    return len(filled) <= 2 and any(sentences)
