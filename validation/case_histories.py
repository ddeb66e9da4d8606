"""The field cases of Idriss and Boulanger (2010), each screened as a borehole with one test."""

from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import sandboil
from sandboil.ground.profiles import WATER_KN_M3
from sandboil.models.registry import procedures_for
from sandboil.models.triggering.hammer import rod_factor

PROCEDURES = procedures_for("spt")
FILE = "case_histories_idriss_boulanger_2010.xlsx"
# Our column, the published one, and how near they should be.
INTERMEDIATES = (("n1_60cs", "(N1)60cs", 0.3), ("rd", "rd", 0.01), ("k_sigma", "K", 0.01))


def load(data: Path) -> pl.DataFrame:
    """The published table, with an id for each case."""
    cases = pl.read_excel(data / FILE).cast(pl.Float64)
    return cases.with_columns(borehole_id=pl.format("case-{}", pl.int_range(pl.len())))


def with_our_rods(cases: pl.DataFrame) -> pl.DataFrame:
    """The cases with Sandboil's rod correction, from the depth, in place of the published one."""
    return cases.with_columns(CR=rod_factor(cases["Avg Depth"].to_numpy()))


def _takes_n60(method: str) -> bool:
    return "n60" in PROCEDURES[method].requires


def _screen(
    cases: pl.DataFrame, methods: list[str], *, bare: bool = False, **inputs: Any
) -> sandboil.Result:
    """Methods that all take N60, or all do not, under every magnitude of the cases."""
    depth_m, blows = pl.col("Avg Depth"), pl.col("avg Nm") * pl.col("CB") * pl.col("CS")
    if _takes_n60(methods[0]):
        # A screening applies its own CR: this leaves the published one in its place.
        rods = cases["CR"] / with_our_rods(cases)["CR"]
        hammer = {"n_value": blows * rods, "energy_ratio_pct": 60 * pl.col("CE")}
    else:
        hammer = {"n_value": blows * pl.col("CE") * pl.col("CR") / 1.2}
    tests = cases.select(
        "borehole_id",
        depth_m=depth_m,
        fines_pct="FC",
        pga_g="amax",
        # This weight and water table give the published stresses.
        unit_weight_kn_m3=pl.col("Vv") / depth_m,
        water_table_m=(depth_m - (pl.col("Vv") - pl.col("V'v")) / WATER_KN_M3).clip(0),
        # Non-plastic fill is the one soil that every method assesses whatever its fines.
        plasticity_index=0.0,
        soil=pl.lit("fill"),
        **hammer,
    )
    magnitudes = cases["M"].unique().sort().to_list()
    tests = tests.drop("plasticity_index", "soil") if bare else tests
    return sandboil.screen(tests, method=methods, magnitude=magnitudes, **inputs)


def safety_factors(cases: pl.DataFrame, **how: Any) -> pl.DataFrame:
    """`fl`, `pl_upper` and `liquefied` for each case and method. `bare` hides the plasticity."""
    rows = pl.concat(
        _screen(cases, [name for name in PROCEDURES if _takes_n60(name) == n60], **how).boreholes
        for n60 in (False, True)
    )
    own = rows.join(cases, left_on=["borehole_id", "magnitude"], right_on=["borehole_id", "M"])
    fl, liquefied = pl.col("min_fl").fill_null(5), pl.col("Liq") == 1
    return own.select(
        "borehole_id",
        "method",
        "magnitude",
        "pl_upper",
        *how.keys() - {"bare"},
        fl=fl,
        liquefied=liquefied,
    )


def at_the_upper_end(factors: pl.DataFrame) -> pl.DataFrame:
    """The cases called liquefied wherever `pl_upper` is above 0."""
    return factors.with_columns(fl=pl.when(pl.col("pl_upper") > 0).then(0).otherwise("fl"))


def scores(factors: pl.DataFrame) -> pl.DataFrame:
    """How well FL <= 1 tells the outcome, best AUC first."""
    liquefied, called = pl.col("liquefied"), pl.col("fl") <= 1
    yes, no = liquefied.sum(), (~liquefied).sum()
    # Mann and Whitney's statistic: ties count half.
    rank_sum = pl.col("fl").round(9).rank().filter(~liquefied).sum()
    table = factors.group_by("method").agg(
        cases=pl.col("fl").count(),
        accuracy=(called == liquefied).mean(),
        auc=(rank_sum - no * (no + 1) / 2) / (yes * no),
        missed=(liquefied & ~called).sum(),
        false_alarms=(~liquefied & called).sum(),
    )
    return table.sort("auc", "method", descending=[True, False])


def intermediates_met(cases: pl.DataFrame) -> dict[str, int]:
    """In how many cases `boulanger_idriss2014` meets each published intermediate."""
    result = _screen(cases, ["boulanger_idriss2014"])
    magnitudes = result.boreholes.select("scenario", M="magnitude").unique()
    slices = result.slices.drop_nulls("fl").join(magnitudes, on="scenario")
    both = cases.join(
        slices.select("borehole_id", "M", pl.col("n1_60cs", "rd", "k_sigma").name.prefix("our_")),
        on=["borehole_id", "M"],
    )
    return {
        ours: int(np.sum((both[f"our_{ours}"] - both[theirs]).abs().to_numpy() <= tolerance))
        for ours, theirs, tolerance in INTERMEDIATES
    }
