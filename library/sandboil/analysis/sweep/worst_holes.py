"""The section of a report that lists the holes with the worst results."""

from dataclasses import replace

import polars as pl

from sandboil.engine.tables import Section

# By the upper end, or ground that is safe only by an assumption would be left out.
_UPPER = pl.coalesce("pl_upper", "pl")

BY_PL = Section(
    name="worst",
    label="borehole_id",
    detail="name",
    columns=(
        *("pl", "pl_upper", "min_fl", "settlement_m", "rank"),
        *("pga_first_g", "pga_pl5_g", "pga_pl15_g", "p_pl_over_15", "return_period_pl5_yr"),
    ),
    ranking=(_UPPER, pl.col("pl")),
    shortlist=_UPPER > 0,
    notes=("about_worst",),
    most_rows=15,
)
BY_THRESHOLD = replace(
    BY_PL, ranking=(-pl.col("pga_pl5_g"),), shortlist=pl.col("pga_pl5_g").is_not_null(), notes=()
)
