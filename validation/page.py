"""The validation page: the template beside this file, filled with what the comparisons give."""

from collections.abc import Iterable, Sequence
from pathlib import Path
from string import Template

import polars as pl

from validation import case_histories, fukui, jra_points, pyliq

PATH = Path(__file__).parents[1] / "docs" / "validation.md"
FILES = (case_histories.FILE, jra_points.FILE, pyliq.INPUT, pyliq.OUTPUT, fukui.FILE)


def render(data: Path) -> str:
    """The page, as Markdown."""
    template = Template(Path(__file__).with_name("template.md").read_text(encoding="utf-8"))
    return template.substitute(_field(data) | _pyliq(data) | _jra(data) | _fukui(data))


def _table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---", *["--:"] * (len(header) - 1)], *rows]
    return "\n".join(f"| {' | '.join(map(str, line))} |" for line in lines)


def _field(data: Path) -> dict[str, object]:
    cases = case_histories.load(data)
    scores = case_histories.scores(case_histories.safety_factors(cases))
    ours = case_histories.scores(case_histories.safety_factors(case_histories.with_our_rods(cases)))
    (rods,) = ours.filter(method="boulanger_idriss2014").to_dicts()
    met, silty = case_histories.intermediates_met(cases), cases.filter(pl.col("FC") > 50)
    return {
        "cases": len(cases),
        "liquefied": (cases["Liq"] == 1).sum(),
        "magnitudes": _span(cases["M"]),
        "depths": _span(cases["Avg Depth"]),
        "silty": len(silty),
        "silty_liquefied": (silty["Liq"] == 1).sum(),
        "rods_accuracy": f"{rods['accuracy']:.3f}",
        "rods_auc": f"{rods['auc']:.3f}",
        "scores": _table(
            ("Method", "Accuracy", "AUC", "Missed", "False alarms"),
            (
                (f"`{method}`", f"{accuracy:.3f}", f"{auc:.3f}", missed, false_alarms)
                for method, _, accuracy, auc, missed, false_alarms in scores.iter_rows()
            ),
        ),
        "intermediates": _table(
            ("Column of `slices`", "Within", f"Cases, of {len(cases)}"),
            ((f"`{name}`", within, met[name]) for name, _, within in case_histories.INTERMEDIATES),
        ),
    }


def _span(values: pl.Series) -> str:
    return f"{min(values):g} to {max(values):g}"


def _pyliq(data: Path) -> dict[str, object]:
    borings = pyliq.load(data)
    result = pyliq.aligned(borings)
    slices, indices = pyliq.by_slice(borings, result), pyliq.by_index(borings, result)
    steps = pyliq.steps_to_our_reading(borings)

    def pair(row: dict[str, float | None], ours: str, theirs: str, digits: int) -> str:
        both = (row[ours], row[theirs])
        return " / ".join("none" if each is None else f"{each:.{digits}f}" for each in both)

    return {
        "pyliq_rows": len(slices),
        "pyliq_assessed": slices["fl"].count(),
        "pyliq_slices": _table(
            ("Column of `slices`", "Largest difference"),
            (
                (f"`{name}`", f"{gap:.4f}")
                for name, gap in pyliq.largest_differences(slices).items()
            ),
        ),
        "pyliq_indices": _table(
            ("Boring", "PL", "LSN", "Settlement, m", "H1, m", "LDI, m", "LDI of beds from 1 m"),
            (
                (
                    row["borehole_id"],
                    pair(row, "pl", "LPI", 2),
                    pair(row, "lsn", "LSN", 1),
                    pair(row, "settlement_m", "Sv-1D (m)", 3),
                    pair(row, "h1_m", "H1 (m)", 2),
                    pair(row, "ldi_m", "LDI (m)", 2),
                    f"{row['ldi_thick_m']:.2f}",
                )
                for row in indices.to_dicts()
            ),
        ),
        "pyliq_steps": _table(
            ("Boring", "As PYLIQ", "1. Fines", "2. Soils", "3. Slices"),
            (
                (name, f"{aligned:.1f}", *(f"{step[name]:.1f}" for step in steps))
                for name, aligned in indices.select("borehole_id", "pl").iter_rows()
            ),
        ),
    }


def _jra(data: Path) -> dict[str, object]:
    points = jra_points.compare(data)
    rows = []
    for name, gravel in (("Sand", False), ("Gravel, D50 from 2 mm", True)):
        some = points.filter((pl.col("D50_mm") >= 2) == gravel)
        worst = max(some["difference"])
        rows.append((name, len(some), "below 1e-12" if worst < 1e-12 else f"{worst:.2%}"))
    return {"jra": _table(("Soil", "Points", "Largest relative difference"), rows)}


def _fukui(data: Path) -> dict[str, object]:
    city = fukui.load(data)
    dense = (
        ("`konno` as printed (`dense_extension` false)", fukui.dense_share(city, "konno", False)),
        ("`konno` with the dense extension", fukui.dense_share(city, "konno")),
        ("`jra2017`", fukui.dense_share(city, "jra2017")),
    )
    return {
        "fukui_dense": _table(
            ("Method", "Dense tests that liquefy"),
            ((name, f"{share:.0%}") for name, share in dense),
        ),
        "fukui_shallow": _table(
            ("`pga_g`", "Logs where `konno` finds none"),
            ((pga_g, f"{fukui.shallow_misses(city, pga_g):.0%}") for pga_g in (0.2, 0.3, 0.4)),
        ),
    }
