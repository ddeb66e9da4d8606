"""Imported files: boreholes to screen, or a layer such as a shake map."""

from typing import Any

import polars as pl

from sandboil.core.flags import flag_names
from sandboil.core.messages import column_in_language
from sandboil.ground.insitu.registry import kind_names
from sandboil.ground.stored import StoredDataset
from sandboil.writers.report import notebook

_BOREHOLE_COLUMNS = (
    *("borehole_id", "name", "source", "lon", "lat", "water_table_m", "pga_g", "slope_pct"),
    *("logged_depth_m", "tests", "reason", "flags", "test_type"),
)


class Dataset:
    """What `read` returns. It serves any number of screenings."""

    def __init__(self, stored: StoredDataset) -> None:
        self._stored = stored

    @property
    def report(self) -> dict[str, Any]:
        """What was read and what was assumed: counts, bounding box, options and hash."""
        return self._stored.report

    @property
    def boreholes(self) -> pl.DataFrame:
        """A row per borehole, with the `reason` if it cannot be screened."""
        chunks = range(len(self._stored.sizes))
        frame = pl.concat(self._stored.boreholes(chunk) for chunk in chunks)
        return frame.with_columns(
            flag_names(frame), kind_names(frame), column_in_language(frame["reason"])
        ).select(_BOREHOLE_COLUMNS)

    @property
    def problems(self) -> pl.DataFrame:
        """A row per skipped or doubtful item: file, row, column, value and cause."""
        return pl.concat(self._stored.problems()).drop("message")

    def _repr_html_(self) -> str:
        return notebook.dataset_summary(self.report)

    def __repr__(self) -> str:
        report = self.report
        if layer := report.get("layer"):
            return f"<Dataset of a layer with {', '.join(layer['attributes']) or 'no attributes'}>"
        return f"<Dataset of {report['boreholes']:,} boreholes and {report['tests']:,} tests>"


def stored_form(dataset: Dataset) -> StoredDataset:
    """The stored form behind a dataset, for Sandboil's own modules."""
    return dataset._stored
