"""Monte Carlo draws whether a silt of unknown Ip is plastic."""

import re
import zipfile

import pytest

import sandboil
from sandboil.analysis.fragility import monte_carlo
from sandboil.ground.insitu.spt.draws import PLASTICITY_COUNTS
from tests.library.logs import borehole, spt
from tests.outside import shared

STILL = {each.name: 0 for each in monte_carlo.SETTINGS if "sigma" in each.name}


def chance(soils, method="jra2017", level=15, **inputs):
    """Of PL over the level, in layers 10 m thick that each give more than 15 if they liquefy."""
    layers = [(10 * (place + 1), soil) for place, soil in enumerate(soils)]
    log = borehole(*(spt(z + 0.5, 0) for z in range(20)), layers=layers, water_table_m=0)
    result = sandboil.fragility([log], method=method, pga_g=1, draws=4000, **STILL, **inputs)
    return result.boreholes[f"p_pl_over_{level}"].item()


def test_the_rates_are_those_of_fukuis_laboratory_lists():
    def number(sample, name):
        found = re.search(rf"<{name}>\s*([\d.]+)\s*<", sample)
        return float(found[1]) if found else None

    samples = {}  # a delivery may list a sample twice
    with zipfile.ZipFile(shared("fukui_deliveries.zip")) as archive:
        for name in archive.namelist():
            text = archive.read(name).decode("cp932", "replace")
            for sample in text.split("<試験情報>")[1:] if "SOILTESTLIST" in text else ():
                depth, gravel, sand, index = (
                    number(sample, each) for each in ("上端深度", "礫分", "砂分", "塑性指数")
                )
                if None not in (gravel, sand):
                    samples[name.split("/")[0], depth, gravel, sand] = 100 - gravel - sand, index
    bands = [
        [index for fines, index in samples.values() if low < fines <= high and index is not None]
        for low, high in ((50, 70), (70, 100))
    ]
    counted = [[sum(x < 7 for x in band), sum(x <= 15 for x in band), len(band)] for band in bands]
    assert PLASTICITY_COUNTS.tolist() == counted


@pytest.mark.parametrize(
    ("soils", "method", "expected"),
    [
        (["sandy silt", "clay"], "jra2017", 33 / 52),
        (["sandy silt", "clay"], "youd2001", 8 / 52),
        (["silt", "clay"], "konno", 27 / 175),
        (["sandy silt", "sandy silt"], "jra2017", 1 - (19 / 52) ** 2),  # a draw for each layer
        (["clay", "clay"], "jra2017", 0),
    ],
)
def test_a_layer_of_silt_is_non_plastic_at_the_counted_rate(soils, method, expected):
    assert chance(soils, method) == pytest.approx(expected, abs=0.025)


def test_non_plastic_turns_the_draw_off():
    assert chance(["silt", "clay"], unknown_plasticity="non_plastic") == 1
