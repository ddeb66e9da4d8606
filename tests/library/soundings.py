"""Short ways to write a made-up sounding and screen it."""

import random

import polars as pl

import sandboil
from sandboil.models.registry import procedures_for

CPT_METHODS = list(procedures_for("cpt"))
SAND, CLAY, DENSE = (4, 25), (0.6, 30), (30, 150)  # qc in MPa and fs in kPa


def sounding(*layers, step_m=0.1, name="S", **more):
    """`layers` are pairs of a bottom and a reading. The first reading is one step down."""
    rows, number = [], 1
    for bottom_m, (qc_mpa, fs_kpa) in layers:
        while (depth_m := round(number * step_m, 6)) <= bottom_m:
            rows.append({"depth_m": depth_m, "qc_mpa": qc_mpa, "fs_kpa": fs_kpa})
            number += 1
    frame = pl.DataFrame(rows, schema=dict.fromkeys(rows[0], pl.Float64))
    fixed = {"sounding_id": name, "water_table_m": 1.0} | more
    return frame.with_columns(**{key: pl.lit(value) for key, value in fixed.items()})


def made_up_soundings(seed, count):
    dice = random.Random(seed)

    def reading():
        qc_mpa = round(10 ** dice.uniform(-0.5, 1.4), 2)
        return qc_mpa, round(qc_mpa * 10 ** dice.uniform(0.5, 1.7), 1)

    def one(number):
        layers = [(bottom_m, reading()) for bottom_m in sorted(dice.sample(range(1, 25), 6))]
        water_m, predrill_m = dice.uniform(0, 3), dice.choice([0.0, 0.0, 1.5])
        return sounding(
            *layers, step_m=0.25, name=f"S{number}", water_table_m=water_m, predrill_m=predrill_m
        )

    return pl.concat(map(one, range(count)))


def screen(*frames, method="boulanger_idriss2014", pga_g=0.3, **inputs):
    return sandboil.screen(sandboil.read(*frames), method=method, pga_g=pga_g, **inputs)
