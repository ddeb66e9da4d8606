"""Headers that say too little, settled by the values below them."""

from sandboil.core.messages import Message
from sandboil.readers.table.header_meanings import LIKELY, OWN
from sandboil.readers.table.layout import UNKNOWN, Column, Row, TableLayout


def check_ids(layout: TableLayout, cells: list[Row]) -> None:
    """A bare `id` may number the rows, and a `name` may be all that tells boreholes apart."""

    def numbers_rows(column: Column) -> bool:
        texts = [text for text in cells[column.index or 0] if text]
        rows = sum(map(any, zip(*cells, strict=True)))
        return 1 < len(set(texts)) == len(texts) == rows

    given = layout.columns.get("borehole_id")
    if given and given.rank == LIKELY and numbers_rows(given):
        why = Message("header.numbers_rows")
        layout.drop("borehole_id", why)
    elif (
        given
        and given.rank == LIKELY
        and _kinds(layout, cells, *layout.position) > _kinds(layout, cells, given.name)
    ):
        layout.drop("borehole_id", Message("header.id_of_many_places"), "warning")
    name = layout.columns.get("name")
    if name and not layout.has("borehole_id") and not numbers_rows(name):
        specific = name.rank not in (OWN, LIKELY)
        if specific or not layout.position:
            layout.columns["borehole_id"] = Column("borehole_id", name.header, name.index)


def check_water(layout: TableLayout, cells: list[Row]) -> None:
    """`WL` is also the liquid limit and `Water` its content, but those change with depth."""
    water = layout.columns.get("water_table_m")
    telling = ("borehole_id",) if layout.has("borehole_id") else layout.position
    if (
        water
        and water.rank == LIKELY
        and _kinds(layout, cells, water.name) > max(_kinds(layout, cells, *telling), 1)
    ):
        why = Message("header.water_varies")
        layout.drop(water.name, why, "warning")


def _kinds(layout: TableLayout, cells: list[Row], *names: str) -> int:
    """How many different values these columns have, taken together."""
    texts = (cells[layout.columns[name].index or 0] for name in names)
    return len(set(filter(all, zip(*texts, strict=True))))


def find_name(layout: TableLayout, cells: list[Row]) -> None:
    """Districts with no known name column take the words that tell most of them apart."""
    unknown = [
        note for note in layout.notes if note[2].endswith(UNKNOWN) and note[3] in layout.headers
    ]

    def variety(header: str | None) -> int:
        texts = set(cells[layout.headers.index(header or "")])
        return sum(any(map(str.isalpha, text)) for text in texts)

    best = max(unknown, key=lambda note: variety(note[3]), default=None)
    if best and best[3] and variety(best[3]):
        layout.notes.remove(best)
        layout.columns["name"] = Column("name", best[3], layout.headers.index(best[3]))
        cause = Message("header.gives_names")
        layout.note("info", "name_column", cause, best[3])
