"""Numbers in as few bytes as hold them exactly, for storing.

Logs are written with few decimals, so most of their 8-byte floats are small whole numbers over a
power of ten. Finding that out takes a fraction of the time that compressing them would.
"""

import numpy as np
import polars as pl

from sandboil.core.arrays import Floats

# For each narrowed column: its NumPy type, and what its stored numbers are to be divided by.
Widening = dict[str, tuple[str, int]]
_FEWEST_ROWS = 20_000  # a smaller frame would not repay the calls
_SAMPLE_ROWS = 200
_SCALES = 10 ** np.arange(7)


def narrowed(frame: pl.DataFrame) -> tuple[pl.DataFrame, Widening]:
    """The frame with whole numbers in place of some columns, and the way back."""
    columns, widening = frame.get_columns(), Widening()
    for place, column in enumerate(columns if len(frame) >= _FEWEST_ROWS else ()):
        if column.dtype in (pl.Float64, pl.Int64, pl.UInt64) and not column.has_nulls():
            values = column.to_numpy()
            with np.errstate(all="ignore"):
                found = _decimal(values) if column.dtype.is_float() else (_smallest(values), 1)
            if found and found[0].itemsize < values.itemsize:
                columns[place] = pl.Series(column.name, found[0])
                widening[column.name] = values.dtype.name, found[1]
    return (pl.DataFrame(columns) if widening else frame), widening


def widened(frame: pl.DataFrame, widening: Widening) -> pl.DataFrame:
    """The inverse of `narrowed`, to the last bit."""
    columns = {column.name: column for column in frame}
    for name, (kind, scale) in widening.items():
        values = columns[name].to_numpy().astype(kind)
        if scale > 1:
            values /= scale  # in NumPy, since polars would multiply by a rounded 1 / scale
        columns[name] = pl.Series(name, values)
    return pl.DataFrame([*columns.values()])


def _decimal(values: Floats) -> tuple[np.typing.NDArray[np.integer], int] | None:
    """Whole numbers and a power of ten, whose quotients have the same bits as the values."""
    sample = values[:: len(values) // _SAMPLE_ROWS | 1, None]
    fitting = _SCALES[(np.rint(sample * _SCALES) / _SCALES == sample).all(axis=0)].tolist()
    for scale in fitting[:2]:  # the sample may miss a rare further decimal
        scaled = values * scale
        whole = _smallest(np.rint(scaled, out=scaled).astype(np.int32))
        if np.array_equal(
            np.divide(whole, scale, out=scaled).view(np.int64), values.view(np.int64)
        ):
            return whole, scale
    return None


def _smallest(values: np.typing.NDArray[np.integer]) -> np.typing.NDArray[np.integer]:
    ends = np.min_scalar_type(values.min()), np.min_scalar_type(values.max())
    kind = np.result_type(*ends)
    return values.astype(kind, copy=False) if kind.itemsize < values.itemsize else values
