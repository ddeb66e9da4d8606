"""Field cases for the sounding methods, and for what the probability leaves out."""

import zipfile
from pathlib import Path

import numpy as np
import polars as pl

import sandboil
from sandboil.models.consequences.manifestation import any_manifestation
from sandboil.models.registry import procedures_for
from sandboil.models.triggering import boulanger_idriss, boulanger_idriss_cpt
from validation.case_histories import scores

FILE = "cpt/case_histories.zip"


def _load(data: Path, name: str) -> pl.DataFrame:
    with zipfile.ZipFile(data / FILE) as archive:
        return pl.read_csv(archive.read(f"{name}.csv"), infer_schema_length=None)


def _score(fl: pl.Series, liquefied: pl.Series) -> dict[str, float]:
    factors = pl.DataFrame({"fl": fl, "liquefied": liquefied}).with_columns(method=pl.lit(""))
    return scores(factors).row(0, named=True)


def critical_layers(data: Path) -> dict[str, float]:
    """The score of Boulanger and Idriss's CRR curve on the layers that it was fitted to."""
    cases = _load(data, "cpt_boulanger_idriss_2014")
    crr = boulanger_idriss_cpt.cyclic_resistance(cases["qc1N,cs"].to_numpy())
    return _score(pl.Series(crr) / cases["CSR7.5"], cases["Liq"] == "Yes")


def surface_outcomes(data: Path) -> dict[str, float]:
    """The score of PL >= 5, and the share of sites with signs at the surface, foretold and seen."""
    cases = _load(data, "cpt_global_lpi")
    foretold = float(any_manifestation(cases["LPI"].to_numpy()).mean())
    shares = {"foretold": foretold, "seen": float(cases["y"].to_numpy().mean())}
    return _score(10 / (5 + cases["LPI"]), cases["y"] == 1) | shares


def christchurch(data: Path) -> pl.DataFrame:
    """One sounding in three earthquakes: each event with a column of PL for each method."""
    readings, events = _load(data, "christchurch_sounding"), _load(data, "christchurch_events")
    methods = list(procedures_for("cpt"))
    found = [
        sandboil.screen(
            readings.with_columns(water_table_m=event["gw_depth_m"]),
            method=methods,
            pga_g=event["pga_g"],
            magnitude=event["mw"],
        ).boreholes["pl"]
        for event in events.to_dicts()
    ]
    return events.hstack(pl.DataFrame(np.array(found), methods, orient="row"))


def unlikely_cases(data: Path) -> tuple[int, int]:
    """How many of Cetin's SPT cases have a probability of 2 to 16%, and how many liquefied."""
    cases = _load(data, "spt_cetin_2018")
    n, magnitude, depth_m, total, effective, pga_g = (
        cases[name].to_numpy()
        for name in ("N1_60cs", "Mw", "crit_depth_m", "sigma_v_kpa", "sigma_eff_kpa", "amax_g")
    )
    bi = boulanger_idriss
    resistance = bi.cyclic_resistance(n)
    resistance *= bi.magnitude_scaling(bi.greatest_magnitude_scaling(n), magnitude)
    resistance *= bi.overburden_correction(bi.overburden_coefficient(n), effective)
    demand = 0.65 * pga_g * total / effective * bi.stress_reduction(depth_m, magnitude)
    chance = bi.probability(resistance / demand)
    unlikely = cases.filter((chance >= 0.02) & (chance <= 0.16))
    return len(unlikely), int(unlikely["y"].sum())
