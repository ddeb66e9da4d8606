"""The validation page: the template beside this file, filled with what the comparisons give."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from string import Template

import polars as pl

from validation import case_histories, cone_cases, fukui, jra_points, maps, pyliq

PATH = Path(__file__).parents[1] / "docs" / "validation.md"
FILES = (
    case_histories.FILE,
    jra_points.FILE,
    pyliq.INPUT,
    pyliq.OUTPUT,
    fukui.FILE,
    maps.DELIVERIES,
    cone_cases.FILE,
)


def render(data: Path) -> str:
    """The page, as Markdown."""
    template = Template(Path(__file__).with_name("template.md").read_text(encoding="utf-8"))
    return template.substitute(
        _field(data) | _as_run(data) | _soundings(data) | _pyliq(data) | _jra(data) | _fukui(data)
    )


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


def _as_run(data: Path) -> dict[str, object]:
    cases, scores = case_histories.load(data), case_histories.scores
    bare = case_histories.safety_factors(cases, bare=True)
    both = scores(bare).join(
        scores(case_histories.at_the_upper_end(bare)), "method", maintain_order="left"
    )
    inland = case_histories.safety_factors(cases, motion=["level1", "level2_type2"])
    inland = inland.filter(pl.col("method").str.starts_with("jra")).with_columns(
        method=pl.format("`{}`, `{}`", "method", "motion")
    )
    moderate = inland.filter(pl.col("magnitude") <= 7)
    motions = scores(inland).join(scores(moderate), "method").sort("method")
    unlikely, liquefied = cone_cases.unlikely_cases(data)
    counts = ("missed", "false_alarms", "missed_right")
    return {
        "bare_scores": _table(
            (
                "Method",
                "Accuracy",
                "AUC",
                "Missed",
                "False alarms",
                "Missed, upper",
                "False alarms, upper",
            ),
            (
                (f"`{x['method']}`", *_rates(x), *(x[y] for y in (*counts, "false_alarms_right")))
                for x in both.to_dicts()
            ),
        ),
        "motion_scores": _table(
            ("Method and motion", "Accuracy", "AUC", "Missed", "False alarms", "Missed, M ≤ 7"),
            ((x["method"], *_rates(x), *(x[y] for y in counts)) for x in motions.to_dicts()),
        ),
        "moderate": len(cases.filter(pl.col("M") <= 7, Liq=1)),
        "unlikely": unlikely,
        "unlikely_liquefied": liquefied,
    }


def _rates(score: Mapping[str, float]) -> tuple[str, str]:
    return f"{score['accuracy']:.3f}", f"{score['auc']:.3f}"


def _soundings(data: Path) -> dict[str, object]:
    surface, events = cone_cases.surface_outcomes(data), cone_cases.christchurch(data)
    tests = {
        "The CRR curve of `boulanger_idriss2014`, on critical layers": cone_cases.critical_layers(
            data
        ),
        "PL ≥ 5, on signs at the surface": surface,
    }
    methods = events.columns[events.columns.index("manifestation_code") + 1 :]
    return {
        "cone_scores": _table(
            ("Test", "Cases", "Accuracy", "AUC", "Missed", "False alarms"),
            ((k, x["cases"], *_rates(x), x["missed"], x["false_alarms"]) for k, x in tests.items()),
        ),
        "foretold": f"{surface['foretold']:.0%}",
        "seen": f"{surface['seen']:.0%}",
        "christchurch": _table(
            ("Earthquake", "Seen", *(f"`{name}`" for name in methods)),
            (
                (
                    f"{x['event_date']}, M {x['mw']}, {x['pga_g']:.2f} g",
                    ("Nothing", "Minor signs")[x["manifestation_code"]],
                    *(f"{x[name]:.1f}" for name in methods),
                )
                for x in events.to_dicts()
            ),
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
        **{name: _table(*table) for name, table in maps.tables(data, city).items()},
        "fukui_dense": _table(
            ("Method", "Dense tests that liquefy"),
            ((name, f"{share:.0%}") for name, share in dense),
        ),
        "fukui_shallow": _table(
            ("`pga_g`", "Logs where `konno` finds none"),
            ((pga_g, f"{fukui.shallow_misses(city, pga_g):.0%}") for pga_g in (0.2, 0.3, 0.4)),
        ),
    }
