"""`boulanger_idriss2014` beside PYLIQ's results for its twelve example borings."""

from dataclasses import dataclass
from pathlib import Path

import polars as pl

import sandboil

INPUT, OUTPUT = "pyliq_input.xlsx", "pyliq_output.xlsx"
_INPUTS = {
    "Depth (m)": "depth_m",
    "NSPT": "n_value",
    "FC (%)": "fines_pct",
    "Unit weight (kN/m3)": "unit_weight_kn_m3",
    "D50 (mm)": "d50_mm",
    "PI": "plasticity_index",
}
# PYLIQ's columns, by the names of ours.
QUANTITIES = {
    "sigma_v_kpa": "Total stress (kPa)",
    "sigma_v_eff_kpa": "Effective stress (kPa)",
    "n60": "N60",
    "cn": "Cn",
    "n1_60cs": "N160CS",
    "rd": "rd",
    "msf": "MSF",
    "demand": "CSR",
    "resistance": "CRR",
    "fl": "FS_liq",
    "max_shear_strain": "γ_max",
    "volumetric_strain": "ξ_v",
}
INDICES = {"pl": "LPI", "lsn": "LSN", "settlement_m": "Sv-1D (m)", "ldi_m": "LDI (m)"}
# The logs' Spanish words: shale, siltstone, sandstone; pavement, fill, loose material.
_WORDS = dict.fromkeys(("LUT", "LUT+LIMLTS", "ARENIS"), "rock") | dict.fromkeys(
    ("PAV", "RELLENO", "MAT SUELT"), "fill"
)
_PEER_CAP = 2
_PEER_THINNEST_M = 1
_SAND = pl.col("soil").str.contains("^S[MCPW]")


@dataclass(frozen=True)
class Borings:
    """The logs, and PYLIQ's results by row and by boring."""

    logs: pl.DataFrame
    rows: pl.DataFrame
    indices: pl.DataFrame


def load(data: Path) -> Borings:
    """Read both workbooks."""
    summary = pl.read_excel(data / OUTPUT, sheet_name="SUMMARY")
    given, found = (
        pl.read_excel(
            data / name,
            sheet_name=summary["Sheet"].to_list(),
            columns=columns,
            infer_schema_length=None,
        )
        for name, columns in (
            (INPUT, [*_INPUTS, "Soil type (USCS)"]),
            (OUTPUT, [*QUANTITIES.values(), "Depth (m)"]),
        )
    )
    logs, rows = [], []
    for boring in summary.iter_rows(named=True):
        name = boring["Sheet"]
        logs.append(
            given[name].select(
                *(pl.col(old).cast(pl.Float64).alias(new) for old, new in _INPUTS.items()),
                borehole_id=pl.lit(name),
                soil=pl.col("Soil type (USCS)").replace(_WORDS),
                water_table_m=float(boring["Water table (m)"]),
                pga_g=float(boring["PGA (g)"]),
                energy_ratio_pct=float(boring["ER (%)"]),
            )
        )
        rows.append(
            found[name].select(
                pl.col(*QUANTITIES.values()).cast(pl.Float64).name.prefix("peer "),
                borehole_id=pl.lit(name),
                depth_m=pl.col("Depth (m)").cast(pl.Float64),
            )
        )
    indices = summary.select(*INDICES.values(), "H1 (m)", "Mw", borehole_id="Sheet")
    return Borings(pl.concat(logs), pl.concat(rows), indices)


def _screen(
    borings: Borings, *, carry_fines: bool, sand_only: bool, rows_as_slices: bool
) -> sandboil.Result:
    """The logs, under whichever of PYLIQ's conventions are asked for."""
    logs, fines = borings.logs, pl.col("fines_pct")
    if carry_fines:
        carried = fines.forward_fill().backward_fill().over("borehole_id")
        logs = logs.with_columns(fines_pct=pl.when(_SAND).then(carried).otherwise(fines))
    # Rock has weight but is never assessed, as are the rows that PYLIQ passes over.
    passed_over = pl.col("n_value").is_null() | (~_SAND & sand_only)
    if sand_only:
        logs = logs.with_columns(plasticity_index=0.0)
    if rows_as_slices:
        logs = logs.with_columns(
            soil=pl.when(passed_over).then(pl.lit("rock")).otherwise("soil"),
            n_value=pl.col("n_value").fill_null(100),
            top_m=pl.col("depth_m").shift(fill_value=0).over("borehole_id"),
            bottom_m="depth_m",
        )
    return sandboil.screen(
        logs.drop_nulls("n_value"),
        method="boulanger_idriss2014",
        magnitude=borings.indices["Mw"].unique().item(),
    )


def aligned(borings: Borings) -> sandboil.Result:
    """Sandboil given the slices and soils that PYLIQ works with."""
    return _screen(borings, carry_fines=True, sand_only=True, rows_as_slices=True)


def by_slice(borings: Borings, result: sandboil.Result) -> pl.DataFrame:
    """Every row of both programs, ours under PYLIQ's caps of rd at 1 and of CRR and FS at 2."""
    rd = pl.col("rd").clip(upper_bound=1)
    capped = result.slices.with_columns(
        rd=rd,
        demand=pl.col("demand") * rd / pl.col("rd"),
        resistance=pl.col("resistance").clip(upper_bound=_PEER_CAP),
        fl=pl.col("fl").clip(upper_bound=_PEER_CAP),
    )
    return capped.join(borings.rows, on=["borehole_id", "depth_m"])


def largest_differences(slices: pl.DataFrame) -> dict[str, float]:
    """For each quantity, over the slices that Sandboil assesses."""
    gaps = {ours: pl.col(ours) - pl.col(f"peer {peer}") for ours, peer in QUANTITIES.items()}
    assessed = slices.drop_nulls("fl")
    return assessed.select(**{name: gap.abs().max() for name, gap in gaps.items()}).row(
        0, named=True
    )


def by_index(borings: Borings, result: sandboil.Result) -> pl.DataFrame:
    """Both programs' indices, and `ldi_thick_m`: our LDI without sand beds thinner than 1 m."""
    beds = borings.logs.select("borehole_id", "depth_m", bed=_SAND.rle_id())
    slices = result.slices.join(beds, on=["borehole_id", "depth_m"])
    bed_m = (pl.col("bottom_m") - pl.col("top_m")).sum().over("borehole_id", "bed").round(6)
    share = pl.col("max_shear_strain") * pl.col("counted_thickness_m") * (bed_m >= _PEER_THINNEST_M)
    thick = slices.with_columns(share=share).group_by("borehole_id")
    return borings.indices.join(
        result.boreholes.select("borehole_id", *INDICES, "h1_m"),
        on="borehole_id",
        maintain_order="left",
    ).join(thick.agg(ldi_thick_m=pl.col("share").sum()), on="borehole_id", maintain_order="left")


def steps_to_our_reading(borings: Borings) -> list[dict[str, float]]:
    """PL by boring, as PYLIQ's conventions give way to Sandboil's one after another."""
    results = (
        _screen(borings, carry_fines=False, sand_only=True, rows_as_slices=True),
        _screen(borings, carry_fines=False, sand_only=False, rows_as_slices=True),
        _screen(borings, carry_fines=False, sand_only=False, rows_as_slices=False),
    )
    return [dict(each.boreholes.select("borehole_id", "pl").iter_rows()) for each in results]
