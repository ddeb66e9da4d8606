"""Hazard curves that share their levels, as the features of a layer."""

from collections.abc import Sequence

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats
from sandboil.core.errors import ReadError
from sandboil.core.messages import Message
from sandboil.geo.layer import CURVE_LEVELS, CURVE_RATES, SOURCE, SOURCE_ROW, Layer
from sandboil.ground.logs import Logs
from sandboil.readers.formats.fieldwork.notes import Notes

_HIGHEST_LEVEL_G = 20  # models go far past what has been recorded, but not as far as gal would
_ROUNDING = 1.001


def curves_of(
    pga_g: Floats, rates: Floats, sites: Floats | None, rows: Sequence[int | None], notes: Notes
) -> Logs:
    """A curve for each row of annual `rates`, at the longitude and latitude in that row of `sites`.

    Rates of 0 and infinite ones have no logarithm, and are left off their curve.
    """
    import shapely

    order = np.argsort(pga_g)
    pga_g, rates = pga_g[order], rates[:, order]
    if not (len(pga_g) and (np.diff(pga_g, prepend=0) > 0).all() and pga_g[-1] <= _HIGHEST_LEVEL_G):
        raise ReadError(Message("curve.bad_levels", most=_HIGHEST_LEVEL_G))
    kept = np.isfinite(rates) & (rates > 0)
    faults = {
        "unreadable": ~(rates >= 0).all(axis=1),
        "rising": (rates[:, 1:] > _ROUNDING * rates[:, :-1]).any(axis=1),
        "short": kept.sum(axis=1) < 2,
    }
    if sites is not None:
        faults["misplaced"] = ~(np.abs(sites) <= (360, 90)).all(axis=1)
    frame = pl.DataFrame({"row": rows}, {"row": pl.Int64}).with_columns(source=pl.lit(notes.file))
    sound = np.ones(len(rates), bool)
    for fault, where in faults.items():
        found, cause = frame.filter(where & sound), Message(f"curve.{fault}")
        notes.problems.add_each(found, "error", "unusable_curve", cause, file=notes.file)
        sound &= ~where
    if sites is not None:
        points = shapely.to_wkb(shapely.points(np.nan_to_num(sites)))
        frame = frame.with_columns(geometry=pl.Series(points.tolist(), dtype=pl.Binary))
    for name, values in ((CURVE_LEVELS, pga_g), (CURVE_RATES, rates)):
        lists = pl.Series(name, np.where(kept, values, np.nan)).cast(pl.List(pl.Float64))
        frame = frame.with_columns(lists.list.eval(pl.element().drop_nans()))
    curves = frame.filter(sound).rename({"source": SOURCE, "row": SOURCE_ROW})
    return Logs(layer=Layer.of([curves]), layer_source=notes.file, problems=notes.problems)
