"""Short ways to write a made-up log and screen it."""

from functools import cache

import sandboil
from sandboil.models.registry import procedures_for
from tests.library.analysis.scalar_ground import made_up_logs
from tests.library.soundings import made_up_soundings

SPT_METHODS = list(procedures_for("spt"))


def spt(depth_m, n_value, **more):
    return {"depth_m": depth_m, "n_value": n_value, **more}


def borehole(*tests, layers=(), water_table_m=1.0, **more):
    """`layers` are pairs of bottom and soil name."""
    logged = [{"bottom_m": bottom_m, "soil": soil} for bottom_m, soil in layers]
    record = {"borehole_id": "B", "water_table_m": water_table_m, "tests": list(tests)}
    return record | {"layers": logged} | more


def screen(*records, method="jra2017", pga_g=0.3, **inputs):
    return sandboil.screen(list(records), method=method, pga_g=pga_g, **inputs)


def row_of(record, **inputs):
    return screen(record, **inputs).boreholes.row(0, named=True)


def flags(row):
    return set(row["flags"].split(";")) - {""}


@cache
def made_up_ground(test_type):
    """A small made-up dataset of that kind of test."""
    return sandboil.read(
        {"spt": made_up_logs, "cpt": made_up_soundings}[test_type]("any method", 12)
    )
