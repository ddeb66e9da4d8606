"""QGIS styles. Each shows one scenario, since several would lie on top of one another."""

from collections.abc import Sequence
from itertools import count

from lxml.builder import E
from lxml.etree import _Element, tostring

from sandboil.writers.export import Export
from sandboil.writers.legend import legend_of
from sandboil.writers.report.scenarios import Scenarios
from sandboil.writers.report.wording import Wording

MARK = "<!-- Written by Sandboil -->\n"  # QGIS drops it when a user saves a style of their own
_MOST_SCENARIOS = 24
_INK = "#323232"


def vector_style(export: Export) -> str:
    """A rule for each scenario, of which one is ticked, and under it a rule for each colour."""
    legend, geometry = legend_of(export), str(export.table.geometry)
    symbols: list[_Element] = []
    keys = map(str, count())

    def rule(label: str, condition: str, colour: str | None, level: int) -> _Element:
        """QGIS lets no two rules share a symbol."""
        symbols.append(_symbol(name := str(len(symbols)), geometry, colour, level))
        return E.rule(key=next(keys), label=label, filter=condition, symbol=name)

    def colours() -> list[_Element]:
        if legend is None:
            return [rule(Wording(export.language).word("table", export.name), "", None, 0)]
        return [
            rule(x.label.in_language(export.language), x.condition or "ELSE", x.colour, x.level)
            for x in legend.shades
        ]

    def by_scenario(scenarios: Scenarios) -> list[_Element]:
        return [
            E.rule(
                *colours(),
                key=next(keys),
                label=scenarios.numbered_label(number),
                filter=f'"scenario" = {number}',
                checkstate=str(int(number == scenarios.leading)),
            )
            for number in scenarios.some(_MOST_SCENARIOS)
        ]

    scenarios = Scenarios.of(export) if "scenario" in export.table.schema else None
    rules = by_scenario(scenarios) if scenarios else colours()
    parts = E.rules(*rules, key=next(keys)), E.symbols(*symbols)
    return _document(E("renderer-v2", *parts, type="RuleRenderer"))


def raster_style(band: int, steps: Sequence[tuple[float, str, str]]) -> str:
    """One band, in steps: the upper limit, colour and label of each."""
    items = [
        E.item(value=repr(limit), color=colour, label=label, alpha="255")
        for limit, colour, label in steps
    ]
    shader = E.rastershader(E.colorrampshader(*items, colorRampType="DISCRETE"))
    renderer = E.rasterrenderer(shader, type="singlebandpseudocolor", band=str(band), opacity="1")
    return _document(E.pipe(renderer))


def _document(content: _Element) -> str:
    root = E.qgis(content, version="3.22.0", styleCategories="Symbology")
    return MARK + tostring(root, encoding="unicode")


def _symbol(name: str, geometry: str, colour: str | None, level: int) -> _Element:
    """With no colour, a symbol that hides nothing of the layers below it."""
    options = {"color": colour or _INK, "outline_color": _INK}
    if geometry == "Point":
        kind, drawer = "marker", "SimpleMarker"
        options |= {"name": "circle", "size": "2.4" if colour else "0.6"}
    elif geometry == "MultiLineString":
        kind, drawer, options = "line", "SimpleLine", {"line_color": _INK, "line_width": "0.4"}
    else:
        kind, drawer = "fill", "SimpleFill"
        options |= {"outline_style": "no"} if colour else {"style": "no", "outline_width": "0.4"}
    entries = [E.Option(name=key, value=value, type="QString") for key, value in options.items()]
    layer = E.layer(E.Option(*entries, type="Map"), {"class": drawer, "pass": str(level)})
    return E.symbol(layer, name=name, type=kind, alpha="1")
