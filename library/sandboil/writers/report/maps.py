"""What the maps of a job show: results over landforms, under outlines and districts."""

from dataclasses import replace
from functools import cached_property
from typing import Any

import polars as pl

from sandboil.core.flags import Flag
from sandboil.core.messages import Message, section
from sandboil.engine.tables import Selection
from sandboil.geo.layer import GEOMETRY
from sandboil.writers import legend as legends
from sandboil.writers.export import Export
from sandboil.writers.legend import Legend, Shade
from sandboil.writers.report.map_figure import MapFigure
from sandboil.writers.report.scenarios import Scenarios
from sandboil.writers.report.wording import Wording

_CHANCES = (0.1, 0.3, 0.5, 0.9), ("#fcd5ce", "#fa9fb5", "#f768a1", "#c51b8a", "#7a0177")
_SHARES = {
    "p_pl_over_5": _CHANCES,
    "p_pl_over_15": _CHANCES,
    "survey_priority": ((0.5, 0.75, 0.9), ("#d0ebe8", "#8cc8c2", "#3d9c9a", "#0b4f58")),
}
_LANDFORM_COLOURS = (
    *("#a6cee3", "#b2df8a", "#fdbf6f", "#cab2d6", "#fb9a99", "#ffff99"),
    *("#1f78b4", "#33a02c", "#b15928", "#6a3d9a", "#ff7f00"),
)
_TENDENCIES = ("ungraded", "fairly_strong", "strong")
_MOST_NAMED = 30  # boreholes
_READ = (
    *("borehole_id", "name"),
    *("lon", "lat", "column", "row", "status", "flags", "pl_class", "pl_upper", "pl_upper_class"),
    *(legends.THRESHOLD, *_SHARES, "value", "landform", "landform_tendency"),
)


class Maps:
    """The maps of an export of `boreholes` or `cells`."""

    def __init__(self, export: Export, scenarios: Scenarios) -> None:
        self._export, self._scenarios, self._grid = export, scenarios, export.table.grid
        self._wording = Wording(export.language)
        self._quantity = export.outputs.summary["settings"].get("quantity")
        legend = legends.legend_of(export)
        assert legend is not None, "both tables have one"
        # A cell that has only a landform is no result, and gets no colour.
        self.main = legends.class_legend("pl_class", None) if self._grid else legend

    def _rows(self, number: int, table: str | None = None) -> tuple[pl.DataFrame, int]:
        """The rows that can be drawn, and how many cannot."""
        selection, frames, total = replace(self._export.selection, scenario=[number]), [], 0
        for frame in self._export.outputs.table(table or self._export.name).frames(selection):
            total += len(frame)
            if "flags" in frame.columns:
                frame = frame.filter(~pl.col("flags").str.contains(Flag.POSITION_DOUBTFUL.label))
            frames.append(frame.select(x for x in _READ if x in frame.columns))
        rows = pl.concat(frames).drop_nulls(["lon", "lat"])
        return rows, total - len(rows)

    @cached_property
    def _leading(self) -> tuple[pl.DataFrame, int]:
        return self._rows(self._scenarios.leading)

    @cached_property
    def _boreholes(self) -> pl.DataFrame:
        return self._rows(self._scenarios.leading, "boreholes")[0].select("lon", "lat", level=0)

    @cached_property
    def _features(self) -> dict[str, pl.DataFrame]:
        """Lines to draw over every map, by table."""
        tables, selection = self._export.outputs.tables, Selection(scenario=[0])
        return {
            table: pl.concat(tables[table].frames(selection)).select(GEOMETRY, name=name)
            for table, name in (("districts", "district"), ("outlines", "name"))
            if table in tables
        }

    def further(self) -> list[Legend]:
        """What else can be shown of the leading scenario."""
        rows = self._leading[0]
        filled = {column.name for column in rows if column.count()}
        found = [legends.share_legend(x, *steps) for x, steps in _SHARES.items() if x in filled]
        found = [x.with_undetermined() if x.column.startswith("p_") else x for x in found]
        if legends.THRESHOLD in filled and self.main.column != legends.THRESHOLD:
            found.append(legends.threshold_legend())
        if "pl_upper_class" in filled:
            found.insert(0, legends.class_legend("pl_upper_class", "skipped"))
        elif "pl_upper" in filled and self._grid:
            found.insert(0, legends.upper_legend())
        if "value" in filled and self._quantity not in ("pl", "pl_upper"):
            found.insert(0, legends.value_legend(rows["value"]).with_undetermined())
        return found + ([_landform_legend(rows)] if "landform" in filled else [])

    def differs(self, legend: Legend) -> bool:
        """Whether its map would not be the main one again, as that of PL's upper end often is."""
        same = legend.level().eq_missing(self.main.level()).all()
        return not (legend.column.startswith("pl_upper") and self._leading[0].select(same).item())

    def drawn(self, number: int, legend: Legend, size: tuple[int, int]) -> dict[str, Any]:
        """The values of the template `map.html`."""
        rows, unplaced = self._leading if number == self._scenarios.leading else self._rows(number)
        language = self._export.language
        found = {
            "scenario": number,
            "id": f"map-{number}-{legend.column}",
            "title": self._wording.title(
                self._quantity if legend.column == "value" else legend.column
            ),
            "label": "" if legend.column == "landform" else self._scenarios.numbered_label(number),
            "unplaced": unplaced,
            "figure": None,
        }
        if rows.is_empty():
            return found
        figure, rows = MapFigure(rows, self._grid, size), rows.with_columns(legend.level())
        key = [("fill", x.colour, x.label.in_language(language)) for x in legend.shades]
        found |= {
            "figure": figure,
            "key": key,
            "colours": {x.level: x.colour for x in legend.shades},
        }
        names = []
        if self._grid:
            found |= self._cells(figure, rows, key)
        else:
            found["dots"], figure.merged = figure.dots(rows.drop_nulls("level"))
            found["dot"] = 10 if len(rows) <= _MOST_NAMED else 6 if len(rows) <= 500 else 4.5
            if len(rows) <= _MOST_NAMED:
                names = figure.names(rows.with_columns(name=pl.coalesce("name", "borehole_id")))
        key.append(("fill", "#fff", self._wording.say("blank")))
        lines = {table: figure.lines(features) for table, features in self._features.items()}
        key += [(table, None, self._wording.name(table)) for table in lines]  # type: ignore[misc]
        found["lines"] = {table: path for table, (path, _) in lines.items()}
        names += [name for _, some in lines.values() for name in some]
        return found | {"names": figure.apart(names)}

    def _cells(self, figure: MapFigure, rows: pl.DataFrame, key: list[Any]) -> dict[str, Any]:
        """The layers of a map of cells. It adds to the key what it draws."""
        say, found = self._wording.say, dict[str, Any]()
        found["cells"] = figure.cells(rows.drop_nulls("level"))
        if "landform" in rows.columns and len(formed := rows.drop_nulls("landform")):
            tendency = pl.col("landform_tendency").fill_null(_TENDENCIES[0])
            bare = formed.filter(pl.col("level").is_null())
            bare = bare.with_columns(level=tendency.replace_strict(_TENDENCIES, range(3)))
            found["hatched"] = figure.cells(bare)
            found["borders"] = figure.borders(
                formed.with_columns(level=pl.col("landform").rank("dense"))
            )
            key += [
                ("hatch", x, say(f"tendency_{_TENDENCIES[x]}")) for x in reversed(found["hatched"])
            ]
            key.append(("borders", None, say("landform_border")))
        dots, crowded = figure.dots(self._boreholes)
        if not crowded:  # or they would hide the cells
            found["boreholes"] = "".join(dots.values())
            key.append(("borehole", None, self._wording.name("borehole_id")))
        return found


def _landform_legend(cells: pl.DataFrame) -> Legend:
    """The commonest landforms. A name that is not J-SHIS's is the user's own."""
    counts = cells["landform"].drop_nulls().value_counts()
    names = counts.sort("count", "landform", descending=[True, False])["landform"].to_list()
    quoted = ["'" + name.replace("'", "''") + "'" for name in names[: len(_LANDFORM_COLOURS)]]
    shades = [
        Shade(
            colour,
            level,
            Message(f"landform.{name}") if name in section("landform") else Message.of(name),
            f'"landform" = {text}',
        )
        for level, (name, text, colour) in enumerate(
            zip(names, quoted, _LANDFORM_COLOURS, strict=False)
        )
    ]
    if len(names) > len(shades):
        others = f'"landform" NOT IN ({", ".join(quoted)})'
        shades.append(Shade(legends.COLOURS[""], -1, Message("report.other_landforms"), others))
    return Legend("landform", shades)
