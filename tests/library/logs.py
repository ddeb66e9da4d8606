"""Short ways to write a made-up log and screen it."""

import sandboil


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
