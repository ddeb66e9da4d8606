"""The tables of a grid. Blocks with the same headers are one, in which each may be a borehole."""

import re
from dataclasses import replace
from itertools import pairwise

import polars as pl

from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.readers.options import ReadOptions, row_range
from sandboil.readers.table.columns import leftovers
from sandboil.readers.table.columns.laying_out import lay_out
from sandboil.readers.table.grids.grid import LIKE_AN_ID, Block, CellGrid, in_any_column
from sandboil.readers.table.grids.side_by_side import cut_across
from sandboil.readers.table.grids.stacked import Stack
from sandboil.readers.table.headers.header_rows import (
    TITLE_ROWS,
    VALUE,
    facts_in,
    find_heading,
    is_value,
    names_in,
)
from sandboil.readers.table.headers.meanings import ColumnsOption, columns_for
from sandboil.readers.table.layout import (
    MAX_COLUMNS,
    SAMPLE_ROWS,
    SHIFTED_ROW,
    Column,
    SourceTable,
    TableLayout,
    names_tests,
)
from sandboil.readers.table.vocabulary import BLOW_COUNTS, DEPTHS, MEASURING, PLACING, TOTALS

_MOST_TABLES = 200
_NAMING = {"borehole_id", "name"}


def tables_in(
    grid: CellGrid,
    source: str,
    default_id: str,
    options: ReadOptions,
    settled: TableLayout | None = None,
) -> list[SourceTable]:
    """The tables of a grid. One with the headers of `settled` goes on with that layout."""
    mapping = columns_for(source, options.columns)
    grid = _upright(grid, mapping)
    stack = Stack(grid, mapping)
    alike: dict[tuple[str, ...], list[Block]] = {}
    for whole in stack.chosen(*row_range(options.rows)) if options.rows else stack.blocks():
        for block in cut_across(grid, whole):
            named = max((at + 1 for at, header in enumerate(block.headers) if header), default=0)
            alike.setdefault(tuple(block.headers[:named]), []).append(block)
    if len(alike) > _MOST_TABLES:
        raise ReadError(Message("source.too_many_tables", most=_MOST_TABLES))
    tables = [
        _Gathered(grid, each).table(source, default_id, options, settled) for each in alike.values()
    ]
    if not any(_is_table(each.layout, mapping) for each in tables):
        # A sheet of labels and their values describes a borehole whose tests stand elsewhere.
        facts = list(facts_in(rows := grid.rows(0, TITLE_ROWS), mapping))
        if (layout := lay_out(source, [], [], options, titles=rows, facts=facts)).holds:
            return [SourceTable(source, default_id, layout, pl.DataFrame({"row": [facts[0].row]}))]
    return tables


def is_one_table(grid: CellGrid, mapping: ColumnsOption, layout: TableLayout) -> bool:
    """Whether the top of a file shows only this table, perhaps with its header repeated."""
    blocks = [each for whole in Stack(grid, mapping).blocks() for each in cut_across(grid, whole)]
    same = all(
        not (each.own or any(each.columns[:1]))
        and each.headers[: len(layout.headers)] == layout.headers
        for each in blocks
    )
    of_labels = len(grid.cells) <= TITLE_ROWS and not _is_table(layout, mapping)
    return (
        same
        and not of_labels
        and _upright(grid, mapping) is grid
        and not _facts_of_each(grid, blocks)
    )


def is_unbroken(cells: pl.DataFrame) -> bool:
    """Whether the used columns show no sign of titles, notes or another table among their rows."""
    depth, measured = (
        next(filter(cells.__contains__, names), None) for names in (PLACING, MEASURING)
    )
    if depth is None or cells.is_empty():
        return True
    if all(isinstance(cells[name][-1], float) for name in (depth, measured or depth)):
        return True  # as in any tidy file

    def has_value(name: str) -> pl.Expr:
        if cells.schema[name] == pl.String:
            return pl.col(name).str.contains(VALUE.pattern).fill_null(False)
        return pl.col(name).is_not_null()

    tested = has_value(measured or depth)
    words = pl.col(depth).is_not_null() & ~has_value(depth) & ~(tested & ("borehole_id" in cells))
    if cells.schema[depth] == pl.String and cells.select(words.any()).item():
        return False
    filled = cells.tail(SAMPLE_ROWS).filter(pl.any_horizontal(pl.exclude("row").is_not_null()))
    full = pl.sum_horizontal(pl.exclude("row").is_not_null()) > 3  # more than a label and its value
    return filled.is_empty() or bool(
        filled.select((has_value(depth) & (tested | full)).last()).item()
    )


def _upright(grid: CellGrid, mapping: ColumnsOption) -> CellGrid:
    """The grid, turned if it has a column for each test. Its rows are then the file's columns."""
    if len(grid.cells) > TITLE_ROWS or grid.cells.width > MAX_COLUMNS:
        return grid
    rows = grid.rows(0, TITLE_ROWS)
    labels = [row[0] for row in rows if sum(map(is_value, row[1:])) > 1]
    if not names_tests(names_in(labels, mapping)) or find_heading(rows, mapping).score > 100:
        return grid
    return CellGrid(grid.cells.transpose(), pl.int_range(1, grid.cells.width + 1, eager=True))


def _is_table(layout: TableLayout, mapping: ColumnsOption) -> bool:
    """Whether headers were found, and not a label beside its value."""
    if layout.has(*DEPTHS, *MEASURING, "geometry", "mesh_code"):
        return True
    named = sum(each.index is not None for each in layout.columns.values())
    return named > 1 or (
        named == 1 and bool(layout.holds) and not any(facts_in([layout.headers], mapping))
    )


class _Gathered:
    """The rows of several blocks, one after another."""

    def __init__(self, grid: CellGrid, blocks: list[Block]) -> None:
        self._grid, self._blocks, first = grid, blocks, blocks[0]
        self._facts = _facts_of_each(grid, blocks)
        self._sides = list(dict.fromkeys(tuple(each.columns) for each in blocks))
        spans = [
            (number, self._sides.index(tuple(each.columns)), each.start, each.stop)
            for number, each in enumerate(blocks)
        ]
        self._rows = (
            pl.DataFrame(spans, ["block", "side", "start", "stop"], orient="row")
            .filter(pl.col("stop") > pl.col("start"))
            .sort("side", maintain_order=True)
            .select("block", "side", at=pl.int_ranges("start", "stop"), shifted=False)
            .explode("at")
        )
        for number, block in enumerate(blocks):
            if block.own:  # the shared depths go on below the end of a shorter borehole
                written = grid.cells[:, list(block.own)].select(pl.all().str.contains(r"[^-\s]"))
                tested = in_any_column(written).gather(self._rows["at"])
                self._rows = self._rows.filter(tested | (pl.col("block") != number))
        width = min(len(each.headers) for each in blocks)
        if first.width < width == grid.cells.width:
            width = first.width
            beyond = in_any_column(grid.filled[:, width:])
            self._rows = self._rows.with_columns(shifted=beyond.gather(self._rows["at"]))
        self._headers = first.headers[:width]

    def table(
        self, source: str, default_id: str, options: ReadOptions, settled: TableLayout | None
    ) -> SourceTable:
        layout = (
            settled
            if settled and settled.headers == self._headers
            else self._layout(source, options)
        )
        cells = {"row": self._grid.numbers.gather(self._rows["at"])}
        for key, used in layout.columns.items():
            if used.index is not None:
                # A merged cell holds for all its rows; a depth or N there is still one test.
                cells[key] = self._column(
                    used.index, self._rows, used.name not in (*DEPTHS, *BLOW_COUNTS)
                )
            elif used.key:
                cells[key] = self._title_values(used).gather(self._rows["block"])
        for key, at in layout.places.items():
            if key not in cells:
                cells[key] = self._column(at, self._rows, True)
        frame = pl.DataFrame(cells)
        if (shifted := self._rows["shifted"]).any():
            trusted = pl.when(~shifted).then(pl.exclude("row", "borehole_id"))
            frame = frame.with_columns(
                trusted, fault=pl.when(shifted).then(pl.lit(SHIFTED_ROW.json))
            )
        notes = [
            (self._grid.numbers[number], " ".join(filter(None, self._grid.row(number))))
            for block in self._blocks
            for number in block.passed
        ]
        return SourceTable.of(
            source,
            default_id,
            layout,
            frame,
            notes_below=notes,
            header_recurs=len(self._blocks) > 1,
        )

    def _layout(self, source: str, options: ReadOptions) -> TableLayout:
        first, top = self._blocks[0], self._rows.filter(~pl.col("shifted")).head(SAMPLE_ROWS)
        columns = [
            self._column(at, top).str.strip_chars().fill_null("").to_list()
            for at in range(len(self._headers))
        ]
        sample = [list(row) for row in zip(*columns, strict=True)]
        facts = [fact for fact in first.facts if fact.name not in self._facts]
        facts += [replace(next(filter(None, each)), key="block") for each in self._facts.values()]
        whole = len(self._rows) <= SAMPLE_ROWS
        layout = lay_out(
            source, self._headers, sample, options, titles=first.titles, facts=facts, whole=whole
        )
        if first.own:
            names = [repr(each.facts[0].value) for each in self._blocks[:_MOST_TABLES]]
            layout.note("warning", "wide_table", Message("header.wide", names=names))
            read = {each.header for each in first.facts} | {*TOTALS}
            for label, value in (row for row in first.titles if len(row) == 2):
                if is_value(value) and label.rstrip(":= ") not in read:
                    layout.unused(label, severity="warning")
        leftovers.keep(
            layout,
            (
                found
                for block in self._blocks[1:]
                for found in leftovers.in_titles(block.titles, block.facts, block.mapping)
            ),
        )
        return layout

    def _column(self, index: int, rows: pl.DataFrame, merging: bool = False) -> pl.Series:
        found = pl.Series(dtype=pl.String)
        for side in rows["side"].unique(maintain_order=True):
            place = self._sides[side][index]
            column = (
                self._grid.unmerged(place, self._blocks[0].start)
                if merging
                else self._grid.cells[:, place]
            )
            found.append(column.gather(rows["at"].filter(rows["side"] == side)))
        return found

    def _title_values(self, used: Column) -> pl.Series:
        given = self._facts.get(used.name) or self._facts["name"]

        def text(fact: Column) -> str | None:
            if fact.is_height != used.is_height:  # it is then reported as unreadable
                return f"{fact.header} {fact.value}"
            return fact.value if fact.unit in ("", used.unit) else f"{fact.value} {fact.unit}"

        texts = [each and text(each) for each in given]
        return pl.Series(texts, dtype=pl.String)


def _facts_of_each(grid: CellGrid, blocks: list[Block]) -> dict[str, list[Column | None]]:
    """By name, the title value of each block, where blocks have their own."""
    if len(blocks) == 1:
        return {}
    found = [{fact.name: fact for fact in reversed(block.facts)} for block in blocks]
    if "borehole_id" not in blocks[0].places and not any(each.keys() & _NAMING for each in found):
        # A title such as `BH-2` names a borehole if depths start again below it; `Page 2` does not.
        for facts, block, above in zip(found, blocks, [blocks[-1], *blocks], strict=False):
            ids = [
                each
                for row in block.titles
                for cell in row
                for each in LIKE_AN_ID.findall(cell[:200])
            ]
            again = _depth_at(grid, block, block.start) <= _depth_at(grid, above, above.stop - 1)
            if ids and (again or block.columns != above.columns):
                row = grid.numbers[max(block.top - 1, 0)]
                facts["borehole_id"] = Column("borehole_id", ids[0], None, value=ids[0], row=row)
    names = [name for each in found[1:] for name in each]
    if _NAMING & {*names}:
        names += found[0]
        for above_facts, facts in pairwise(found):
            if not facts.keys() & _NAMING:  # a further page of the same borehole
                facts |= above_facts | facts
    return {name: [each.get(name) for each in found] for name in dict.fromkeys(names)}


def _depth_at(grid: CellGrid, block: Block, number: int) -> float:
    place = block.place_of(PLACING)
    text = (
        "" if place is None or block.start >= block.stop else grid.row(number)[block.columns[place]]
    )
    found = re.search(r"[0-9]+(?:[.,][0-9]+)?", text)
    return float(found[0].replace(",", ".")) if found else 0
