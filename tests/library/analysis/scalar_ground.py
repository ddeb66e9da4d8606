"""From a log to slices in plain loops, and made-up logs to try it on."""

import random
from math import exp, inf, log
from types import SimpleNamespace

from tests.library.analysis.scalar_methods import interpolate

# Unit weight, fines and D50, by names that leave no doubt.
SOILS = {
    "gravel": (21, 8, 4),
    "sand": (19.5, 9, 0.35),
    "fine sand": (19, 12, 0.2),
    "silty sand": (18, 38, 0.11),
    "sandy silt": (18, 62, 0.045),
    "clay": (17, 92, 0.008),
    "peat": (12, 93, 0.004),
    "fill": (18, 30, 0.2),
    "rock": (22, None, None),
    None: (18, 10, 0.3),
}
FINES = [4, 7.6, 14, 24, 35, 49, 71, 95]
LOG_D50 = [log(d50) for d50 in (0.52, 0.47, 0.35, 0.30, 0.19, 0.077, 0.032, 0.008)]


def made_up_logs(seed, count):
    dice = random.Random(seed)
    return [_made_up_log(dice, f"B{number:03}") for number in range(count)]


def _made_up_log(dice, name):
    def sometimes(chance, **values):
        return values if dice.random() < chance else {}

    def between(low, high):
        return round(dice.uniform(low, high), 3)

    names = [soil for soil in SOILS if soil] + ["sand", "fine sand"] * 2
    layered, end = dice.random() < 0.6, dice.choice([3, 9, 16, 24, 24])
    tests, layers, depth = [], [], between(0.3, 3)
    while depth < end:
        blows = dice.choice([0, 2, 60, *(dice.randint(1, top) for top in (8, 8, 15, 15, 30, 50))])
        tests.append(
            {"depth_m": depth, "n_value": blows}
            | sometimes(0.4, fines_pct=dice.choice([0, between(0, 35), between(0, 100)]))
            | sometimes(0.3, d50_mm=round(10 ** dice.uniform(-2, 1.2), 4))
            | sometimes(0.2, plasticity_index=dice.choice([0, 6, 7, 15, 16]))
            | sometimes(0.2, clay_pct=dice.choice([5, 10, 11]))
            | sometimes(0.05, d10_mm=dice.choice([1, 1.5]))
            | sometimes(0.4, unit_weight_kn_m3=between(14, 22))
            | sometimes(0 if layered else 0.7, soil=dice.choice(names))
            | sometimes(0.05, age="Pleistocene")
            | sometimes(0.3, cv_m2_min=10 ** dice.uniform(-6, -2))
            | sometimes(0.2, gamma_l=between(0.02, 0.6))
            | sometimes(
                0.3, post_cyclic_soil=dice.choice(["keuper_marl", "arakawa_silt", "dl_silt"])
            )
        )
        depth = round(depth + dice.choice([1, 1, 1, 1, between(0.3, 3), between(3, 7)]), 3)
    bottom = 0
    while layered and bottom < end - 2:
        bottom = round(bottom + between(0.3, dice.choice([1, 7])), 3)
        layers.append({"bottom_m": bottom + 0.0003, "soil": dice.choice(names)})
    return (
        {"borehole_id": name, "tests": tests, "layers": layers, "pga_g": between(0.1, 0.5)}
        | sometimes(
            0.85, water_table_m=dice.choice([0, between(0, 3), between(0, 3), between(0, 14)])
        )
        | sometimes(0.4, energy_ratio_pct=between(45, 90))
        | sometimes(0.5, slope_pct=between(0.2, 8))
    )


def slices_of(record):
    """The slices from the surface down, each with its soil and total stress."""
    tests = sorted(record["tests"], key=lambda test: test["depth_m"])
    layers, top, slices = record["layers"] or [None], 0, []
    if layers[-1] and (end := layers[-1]["bottom_m"] + 1) < tests[-1]["depth_m"]:
        unknown = {"bottom_m": tests[-1]["depth_m"], "soil": None}
        layers = [*layers[:-1], layers[-1] | {"bottom_m": end}, unknown]
    for layer in layers:
        last = layer is layers[-1]
        bottom = layer["bottom_m"] if layer else 0
        inside = [t for t in tests if t["depth_m"] >= top and (last or t["depth_m"] < bottom)]
        if inside:
            pieces = _around_tests(inside, tests, top, bottom, last)
        else:
            pieces = _without_tests(tests, top, bottom)
        made = [_piece(layer, *piece) for piece in pieces if piece[1] - piece[0] > 1e-6]
        slices += [SimpleNamespace(**vars(each), layer_top=top) for each in made]
        top = bottom
    own = [each for each in slices if each.test]
    for each in slices:
        above = [x for x in own if each.layer_top - 2 < x.z < each.z][-1:]
        below = (
            [x for x in own if each.z < x.z < each.layer["bottom_m"] + 2][:1]
            if record["layers"]
            else []
        )
        lender = min(above + below, key=lambda x: x.n, default=each)
        each.n_from_rock = each.n is not None and not each.test and lender.name == "rock"
    above = 0
    for each in slices:
        each.total = above + each.weight * (each.z - each.top)
        above += each.weight * (each.bottom - each.top)
    return slices


def _around_tests(inside, tests, top, bottom, last):
    """Pieces as top, bottom, N, the piece's own test, and the test that it lies beside."""
    depths = [test["depth_m"] for test in inside]
    for i, (test, z) in enumerate(zip(inside, depths, strict=True)):
        start = (depths[i - 1] + z) / 2 if i else top
        if i + 1 < len(inside):
            stop = logged_to = (z + depths[i + 1]) / 2
        elif last:
            stop = z + ((z - tests[-2]["depth_m"]) / 2 if len(tests) > 1 else 0.5)
            logged_to = max(stop, bottom) if bottom > z + 2 else stop
        else:
            stop = logged_to = bottom
        upper, lower = max(start, z - 2), min(stop, z + 2)
        yield start, upper, None, {}, test
        yield upper, lower, test["n_value"], test, test
        yield lower, logged_to, None, {}, test


def _without_tests(tests, top, bottom):
    above = [t for t in tests if top - 2 < t["depth_m"] < top][-1:]
    below = [t for t in tests if bottom <= t["depth_m"] < bottom + 2][:1]
    blows = min((test["n_value"] for test in above + below), default=inf)
    down_to = min(above[0]["depth_m"] + 2, bottom) if above else top
    up_to = max(below[0]["depth_m"] - 2, top) if below else bottom
    if up_to <= down_to:
        return [(top, bottom, blows, {}, {})]
    return [
        (top, down_to, blows, {}, {}),
        (down_to, up_to, None, {}, {}),
        (up_to, bottom, blows, {}, {}),
    ]


def _piece(layer, top, bottom, blows, own, beside):
    name = layer["soil"] if layer else beside.get("soil")
    weight = beside.get("unit_weight_kn_m3", SOILS[name][0])
    if blows is None and not layer and name != "rock":
        name = None
    fines, d50 = own.get("fines_pct"), own.get("d50_mm")
    if fines is None and d50 is None:
        fines, d50 = SOILS[name][1:]
    elif d50 is None:
        d50 = exp(interpolate(fines, FINES, LOG_D50))
    elif fines is None:
        fines = interpolate(log(d50), LOG_D50[::-1], FINES[::-1])
    return SimpleNamespace(
        top=top,
        bottom=bottom,
        z=own.get("depth_m", (top + bottom) / 2),
        n=blows,
        name=name,
        layer=layer or (name, (fines or 0) > 35),
        weight=weight,
        fines=fines,
        d50=d50,
        old="age" in beside,
        test=own,
    )
