"""One borehole under one scenario, in plain loops: the rows that the library should give."""

from math import atan, cos, erfc, isnan, log, nan, sin, sqrt
from types import SimpleNamespace

from tests.library.analysis import scalar_methods as m

DEFAULTS = {
    "magnitude": 7.5,
    "pga_scale": 1,
    "dense_extension": True,
    "k_sigma_exponent": 0.7,
    "borehole_factor": 1,
    "sampler_factor": 1,
    "motion": None,
}


def fine_grained(method, piece):
    """`no`, `yes`, or `doubtful`."""
    ip, clay = piece.test.get("plasticity_index"), piece.test.get("clay_pct")
    if piece.fines <= 35:
        return "no"
    if method in m.AIJ and "fines_pct" in piece.test:
        lean = (ip is not None and ip <= 15) or (clay is not None and clay <= 10)
        if piece.name == "fill" and lean:
            return "no"
        plastic = piece.name in ("clay", "peat") and piece.fines > 50 if ip is None else ip > 15
        return "yes" if plastic else "doubtful"
    if ip is not None:
        plastic = "yes" if "fines_pct" in piece.test or piece.fines > 50 else "doubtful"
        return plastic if (ip >= 7 if method in m.AMERICAN else ip > 15) else "no"
    if piece.fines <= 50:
        return "no"
    return "yes" if piece.name in ("clay", "peat") else "doubtful"


def reasons_of(method, piece, water):
    code = method in m.JRA
    reasons = {
        "deeper_than_20m": piece.top >= 20,
        "dry": min(piece.bottom, 20) <= water + 1e-9,
        "rock": piece.name == "rock",
        "d50_above_10mm": (piece.d50 or 0) > 10,
        "water_below_10m": code and water > 10,
        "d10_above_1mm": code and piece.test.get("d10_mm", 0) > 1,
        "older_than_holocene": code and piece.old,
    }
    return [reason for reason, holds in reasons.items() if holds]


def cohesive(piece):
    return (piece.fines or 0) > 50


def firm(piece):
    return piece.name == "rock" if piece.n is None else piece.n >= (25 if cohesive(piece) else 50)


def is_base(pieces):
    """Whether these pieces begin with 5 m of firm ground, or are firm to their end."""
    for above, piece in zip([None, *pieces], pieces, strict=False):
        goes_on = above and firm(above) and piece.n is None and piece.layer == above.layer
        if not (firm(piece) or goes_on):
            return piece.top - pieces[0].top > 5 - 1e-9
    return True


def ground_type(pieces):
    lowest, period = min(piece.n for piece in pieces if piece.n is not None), 0
    for i, piece in enumerate(pieces):
        if is_base(pieces[i:]):
            break
        n = lowest if piece.n is None else piece.n
        speed = (100 if cohesive(piece) else 80) * n ** (1 / 3) if n else 50
        period += 4 * (piece.bottom - piece.top) / speed
    return 0 if period < 0.2 else 1 if period < 0.6 else 2


def acceleration(record, pieces, method, given):
    if "pga_g" in given:
        return given["pga_g"]
    if method not in m.JRA or "region" not in given:
        return record["pga_g"]
    standard = {
        "level1": (0.12, 0.15, 0.18),
        "level2_type1": (0.50, 0.45, 0.40),
        "level2_type2": (0.80, 0.70, 0.60),
    }[given["motion"]][ground_type(pieces)]
    cz = {"A1": (1, 1.2), "A2": (1, 1), "B1": (0.85, 1.2), "B2": (0.85, 1), "C": (0.7, 0.8)}
    return standard * cz[given["region"]][given["motion"] == "level2_type1"]


def point(piece, case):
    rod = piece.z + 1.5
    cr = 0.75 if rod < 3 else 0.8 if rod < 4 else 0.85 if rod < 6 else 0.95 if rod < 10 else 1
    equipment = cr * case.borehole_factor * case.sampler_factor
    return SimpleNamespace(
        z=piece.z,
        n=piece.n * (case.energy or 72) / 72,
        n60=piece.n * (case.energy or 60) / 60 * equipment,
        fines=piece.fines,
        d50=piece.d50,
        total=piece.total,
        effective=piece.total - 9.80665 * max(piece.z - case.water, 0),
        logged=piece.total - 9.80665 * max(piece.z - case.logged_water, 0),
        **{name: getattr(case, name) for name in DEFAULTS},
    )


def assess(piece, case):
    p = point(piece, case)
    resistance, per_g, row = m.trigger(case.method, p)
    demand = per_g * case.pga
    fl = min(resistance / demand, 5)
    shear, volumetric = m.yoshimine(m.clean_sand(p.n60, p.fines, p.logged)[0], fl)
    row |= {"fl": fl, "demand": demand, "sigma_v_eff_kpa": p.effective}
    row |= {"max_shear_strain": shear, "volumetric_strain": volumetric}
    row["ru"] = 1 if fl <= 1 else fl**-7
    if "rl20" in row:
        row |= m.pwri_cycles(
            row["rl20"], demand * row["rl20"] / resistance if resistance else demand
        )
    if case.method in m.JRA:
        row["de"] = m.jra_de(fl, resistance, p.z)
    if case.method in m.AIJ:
        row["gamma_cy"] = m.aij_strain(row["na"], demand) if fl < 1 else 0
    if case.method == "boulanger_idriss2014":
        row["probability"] = erfc((log(fl) + 0.13) / 0.13 / sqrt(2)) / 2
    if case.slope and fl <= 1:
        angle = atan(case.slope / 100)
        low, high = (
            (piece.total + piece.weight * (z - piece.z)) * sin(angle) * cos(angle)
            for z in counted(piece, case)
        )
        row["gamma_l"] = piece.test.get("gamma_l") or case.given.get("gamma_l") or max(shear, 0.005)
        row["slope_shear_strain"] = m.mine_mean_strain(low, high, row["gamma_l"])
    return row


def counted(piece, case):
    return max(piece.top, case.water), min(piece.bottom, 20)


def slice_row(piece, case):
    """The row, and the FL that counts towards `pl_upper`: NaN if that needs a test."""
    reasons, upper_fl = reasons_of(case.method, piece, case.water), None
    reason = reasons[0] if reasons else None
    verdict = "no" if piece.fines is None else fine_grained(case.method, piece)
    row = dict.fromkeys(("fl", "ru", "gamma_l", "slope_shear_strain"))
    if set(reasons) <= {"d50_above_10mm", "d10_above_1mm"} and verdict != "yes":
        found = {} if piece.n is None else assess(piece, case)
        upper_fl = found.get("fl", nan)
        row |= found if verdict == "no" and not reason else {}
    if verdict != "no" and reason != "dry":
        row["ru"] = case.given.get("ru")
    reason = reason or ("fine_grained" if verdict != "no" else "untested" * (piece.n is None))
    ratios = drainage = None, None
    if "post_cyclic_soil" in piece.test and row["ru"] is not None:
        ratios = m.song(piece.test["post_cyclic_soil"], row["ru"])
    if "cv_m2_min" in piece.test and "strain_rate_pct_min" in case.given:
        drainage = m.saitou(case.given["strain_rate_pct_min"] / piece.test["cv_m2_min"])
    row["post_cyclic_strength_ratio"], row["post_cyclic_stiffness_ratio"] = ratios
    row["drainage_regime"], row["drainage_strength_ratio"] = drainage
    row |= {"top_m": piece.top, "bottom_m": piece.bottom, "depth_m": piece.z, "n_value": piece.n}
    row |= {"fines_pct": piece.fines, "d50_mm": piece.d50, "sigma_v_kpa": piece.total}
    return row | {"reason": reason or None}, upper_fl


def screen(record, pieces, method, given):
    """The borehole's row, and its slices' rows."""
    logged = record.get("water_table_m", given.get("water_table_m", 1.0))
    case = SimpleNamespace(**DEFAULTS | given, method=method, given=given, logged_water=logged)
    case.water = given.get("water_table_m", max(logged - given.get("water_table_rise_m", 0), 0))
    case.pga = case.pga_scale * acceleration(record, pieces, method, given)
    case.energy = record.get("energy_ratio_pct", given.get("energy_ratio_pct"))
    case.slope = given.get("slope_pct", record.get("slope_pct"))
    sums = dict.fromkeys(("pl", "pl_upper", "settlement_m", "lsn", "ldi_m", "dcy_m"), 0)
    sums |= {"liquefied_thickness_m": 0, "displacement_mine_m": 0}
    rows, gaps, tops, upper_tops = [], [], [], []
    for piece in pieces:
        row, upper_fl = slice_row(piece, case)
        rows.append(row)
        lo, hi = counted(piece, case)
        weight = 10 * (hi - lo) - 0.25 * (hi**2 - lo**2)
        if upper_fl is not None and (isnan(upper_fl) or piece.n_from_rock):
            gaps.append((lo, hi))
        if upper_fl is not None and not isnan(upper_fl):
            sums["pl_upper"] += max(1 - upper_fl, 0) * weight
            upper_tops += [lo] * (upper_fl <= 1)
        if row["fl"] is None:
            continue
        sums["pl"] += max(1 - row["fl"], 0) * weight
        sums["settlement_m"] += row["volumetric_strain"] * (hi - lo)
        sums["lsn"] += 1000 * row["volumetric_strain"] * (hi - lo) / ((lo + hi) / 2)
        sums["ldi_m"] += row["max_shear_strain"] * (hi - lo)
        sums["dcy_m"] += row.get("gamma_cy", 0) * (hi - lo)
        sums["displacement_mine_m"] += (row["slope_shear_strain"] or 0) * (hi - lo)
        if row["fl"] <= 1:
            sums["liquefied_thickness_m"] += hi - lo
            tops.append(lo)
    last_n = max(record["tests"], key=lambda test: test["depth_m"])["n_value"]
    closed = pieces[-1].name == "rock" or (last_n >= 50 and pieces[-1].name != "fill")
    if not closed and max(pieces[-1].bottom, case.water) < 20:
        gaps.append((max(pieces[-1].bottom, case.water), 20))
    sums["min_fl"] = min((row["fl"] for row in rows if row["fl"] is not None), default=None)
    return sums | verdicts(sums, case, pieces, gaps, min(tops, default=None), upper_tops), rows


def class_of(pl, unknown):
    if pl == 0:
        return "undetermined" if unknown else "very_low"
    return "low" if pl <= 5 else "high" if pl <= 15 else "very_high"


def firm_crust(pieces, depth):
    soft = [each for each in pieces if cohesive(each) and (each.n or 0) <= 2]
    return depth - sum(max(min(each.bottom, depth) - each.top, 0) for each in soft)


def verdicts(sums, case, pieces, gaps, h1, upper_tops):
    pl, untested = sums["pl"], sum(hi - lo for lo, hi in gaps)
    if h1 is None or h1 > 5:
        soil = any(each.top < 20 and each.name != "rock" for each in pieces)
        unknown = soil and not any(each.test and each.z < 20 for each in pieces)
        unknown |= any(lo < 5 for lo, _ in gaps)
        rank = None if unknown or any(firm_crust(pieces, z) <= 5 for z in upper_tops) else "A"
    else:
        rank = ("B1" if pl < 5 else "B2") if h1 > 3 else ("B3" if pl < 5 else "C")
    hamada = 0.75 * sums["liquefied_thickness_m"] ** 0.5 * (case.slope or 0) ** (1 / 3)
    return {
        "pga_g": case.pga,
        "water_table_m": case.water,
        "untested_thickness_m": untested,
        "pl_class": class_of(pl, untested > 1 or sums["pl_upper"] > 0),
        "pl_upper_class": class_of(sums["pl_upper"], untested > 1),
        "h1_m": h1,
        "rank": rank,
        "dcy_m": sums["dcy_m"] if case.method in m.AIJ else None,
        "ground_type": ("I", "II", "III")[ground_type(pieces)] if case.method in m.JRA else None,
        "displacement_mine_m": sums["displacement_mine_m"] if case.slope else None,
        "displacement_hamada_m": hamada if case.slope else None,
    }
