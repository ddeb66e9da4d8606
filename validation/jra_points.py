"""The JRA equations beside the points that w-geo computes."""

from pathlib import Path

import numpy as np
import polars as pl

from sandboil.models.registry import METHODS
from sandboil.models.spt import SptSite

FILE = "jra_points.csv"
_METHODS = {1996: "jra2012", 2017: "jra2017"}
_PEER_FL_CAP = 3


def compare(data: Path) -> pl.DataFrame:
    """The points, each with `difference`: the largest, relative, in N1, Na, RL, cw, L and FL."""
    points = pl.read_csv(data / FILE, infer_schema_length=None)
    groups = points.group_by("edition", "motion_type", maintain_order=True)
    return pl.concat(_compare(group, _METHODS[edition], kind) for (edition, kind), group in groups)


def _compare(points: pl.DataFrame, method: str, motion_type: int) -> pl.DataFrame:
    # The peer states its stresses, with water at 9.8 kN/m3, so the points enter below the log.
    given = {column.name: column.cast(pl.Float64).to_numpy() for column in points}
    unused = np.full(len(points), np.nan)
    site = SptSite(
        depth_m=given["depth_m"],
        n_value=given["N"],
        fines_pct=given["Fc"],
        d50_mm=given["D50_mm"],
        sigma_v_kpa=given["sigma_v"],
        sigma_v_eff_kpa=given["sigma_v_eff"],
        sigma_v_eff_logged_kpa=given["sigma_v_eff"],
        inputs={"motion": f"level2_type{motion_type}"},
        alluvial=np.ones(len(points), bool),
        n60=unused,
    )
    found = METHODS[method].procedures[0].assess(site)
    steps, demand = found.intermediates, found.demand.at(given["khg"])
    ours = {
        "N1": steps["n1"],
        "Na": steps["na"],
        "RL": steps["rl20"],
        "cw": steps["cw"],
        "L": demand,
        "FL_capped_at_3": np.minimum(found.resistance / demand, _PEER_FL_CAP),
    }
    relative = [abs(ours[name] - given[name]) / np.maximum(given[name], 1e-6) for name in ours]
    return points.with_columns(difference=np.max(relative, axis=0))
