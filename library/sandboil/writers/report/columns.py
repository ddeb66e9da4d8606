"""How each column is printed: its symbol, its decimals, and whether its value was assumed."""

from collections.abc import Mapping
from typing import Any

from sandboil.analysis.sweep.outcome import PL_BOUNDS, RANK_CRUST_M
from sandboil.core.flags import SEPARATOR, Flag

_LARGEST = 100_000  # such as the cycles that would liquefy dense sand
# In the notation of `words/en/equations.toml`. Any other column is headed by its title.
_PRINTED: dict[str, tuple[str | None, int]] = {
    "depth_m": ("z", 2),
    "n_value": ("N", 1),
    "qc_mpa": ("q_c", 2),
    "fs_kpa": ("f_s", 1),
    "u2_kpa": ("u_2", 1),
    "qt_kpa": ("q_t", 0),
    "friction_ratio_pct": ("F", 2),
    "n_exponent": ("n", 2),
    "ic": ("I_c", 2),
    "qc1n": ("q_c1N", 1),
    "qc1ncs": ("q_c1Ncs", 1),
    "kc": ("K_c", 2),
    "fines_pct": ("F_c", 1),
    "d50_mm": ("D_50", 3),
    "plasticity_index": ("I_p", 1),
    "unit_weight_kn_m3": ("γ_t", 1),
    "sigma_v_kpa": ("σ_v", 1),
    "sigma_v_eff_kpa": ("σ′_v", 1),
    "sigma_v_eff_logged_kpa": ("σ′_vb", 1),
    "n_corrected": ("N_c", 1),
    "n1": ("N_1", 2),
    "na": ("N_a", 2),
    "n60": ("N_60", 1),
    "n1_60": ("(N_1)_60", 1),
    "delta_n1_60": ("Δ(N_1)_60", 1),
    "n1_60cs": ("(N_1)_60cs", 1),
    "strain_n1_60cs": ("N_ε", 1),
    "delta_nf": ("ΔN_f", 2),
    "alpha": ("α", 2),
    "beta": ("β", 3),
    "cn": ("C_N", 3),
    "cw": ("c_w", 3),
    "rd": ("r_d", 3),
    "rn": ("r_n", 2),
    "de": ("D_E", 2),
    "crr": ("CRR", 3),
    "msf": ("MSF", 3),
    "k_sigma": ("K_σ", 3),
    "probability": ("P", 2),
    "rl20": ("R_l20", 3),
    "gamma_cy": ("γ_cy", 3),
    "gamma_l": ("γ_L", 4),
    "slope_shear_strain": ("γ_s", 4),
    "cycles_1pct": ("n_1%", 1),
    "cycles_2pct": ("n_2%", 1),
    "cycles_5pct": ("n_5%", 1),
    "relative_density_pct": ("D_r", 1),
    "resistance": ("R", 3),
    "demand": ("L", 3),
    "fl": ("F_L", 3),
    "counted_thickness_m": ("Δz", 2),
    "pl_part": ("ΔP_L", 2),
    "max_shear_strain": ("γ_max", 4),
    "volumetric_strain": ("ε_v", 4),
    "ru": ("r_u", 2),
    "post_cyclic_strength_ratio": ("s_u/s_u0", 3),
    "post_cyclic_stiffness_ratio": ("G/G_0", 3),
    "min_fl": (None, 3),
    "settlement_m": (None, 3),
    "dcy_m": (None, 3),
}
# The values at which a verdict turns.
_LIMITS: dict[str, tuple[int, ...]] = {
    **dict.fromkeys(("pl", "pl_upper", "pl_mean", "pl_max"), PL_BOUNDS),
    **dict.fromkeys(("fl", "min_fl"), (1,)),
    "h1_m": RANK_CRUST_M,
}
# Which way a borehole's results would move if its untested soil liquefied.
_BOUNDS = {
    **dict.fromkeys(("pl", "pl_upper", "liquefied_thickness_m", "settlement_m"), "≥"),
    **dict.fromkeys(("lsn", "ldi_m", "dcy_m", "lpi_ish", "p_manifestation"), "≥"),
    **dict.fromkeys(("displacement_mine_m", "displacement_hamada_m", "displacement_zhang_m"), "≥"),
    "p_pl_over_15": "≥",
    **dict.fromkeys(("min_fl", "h1_m", "pga_first_g", "pga_pl5_g", "pga_pl15_g"), "≤"),
    "return_period_pl5_yr": "≤",
}
_ASSUMED_BY = {
    "n_value": (Flag.N_BORROWED, Flag.N_REFUSAL),
    "fines_pct": (Flag.FINES_ASSUMED, Flag.FINES_INTERPOLATED),
    "d50_mm": (Flag.D50_ASSUMED, Flag.D50_INTERPOLATED),
    "unit_weight_kn_m3": (Flag.UNIT_WEIGHT_ASSUMED,),
    "water_table_m": (Flag.WATER_TABLE_ASSUMED, Flag.WATER_TABLE_DOUBTFUL),
}


def symbol(name: str, method: str = "") -> str | None:
    """A column's symbol, as the method's own document writes it."""
    if name == "rl20" and method.startswith("jra"):
        return "R_L"
    return _PRINTED.get(name, (None, 0))[0]


def figure(value: Any, decimals: int = 2) -> str:
    """A value for a table."""
    if value is None:
        return "–"
    if isinstance(value, str):
        return value
    if isinstance(value, int):
        return f"{value:,}"
    if 0 < value < 10**-decimals / 2:
        # A PL just above 0 is in another class than 0, so it must not be printed as 0.
        return f"<{10**-decimals:.{decimals}f}"
    return f"{value:,.{decimals}f}" if value <= _LARGEST else f">{_LARGEST:,}"


def printed(value: Any, name: str) -> str:
    """A value with its column's decimals. Rounding never puts it on the limit of a class."""
    usual = 3 if name.endswith("_g") else 0 if name.endswith("_yr") else 2
    decimals = _PRINTED.get(name, (None, usual))[1]
    text = figure(value, decimals)
    for limit in _LIMITS.get(name, ()):
        if value != limit and text == f"{limit:.{decimals}f}":
            return ("<" if value < limit else ">") + text
    return text


def is_bound(row: Mapping[str, Any], name: str = "pl") -> bool:
    """Whether a borehole's result leaves out untested soil, which could only make it worse."""
    return name in _BOUNDS and row[name] is not None and Flag.UNTESTED.label in flag_labels(row)


def bounded(row: Mapping[str, Any], name: str) -> str:
    """A row's number, with a sign if it is only a bound."""
    text = printed(row[name], name)
    if not is_bound(row, name):
        return text
    number = f"{row[name]:g}" if text[0] in "<>" else text  # never two signs
    return f"{_BOUNDS[name]}\N{NO-BREAK SPACE}{number}"


def flag_labels(row: Mapping[str, Any]) -> list[str]:
    """The flags of a row."""
    return [label for label in (row.get("flags") or "").split(SEPARATOR) if label]


def is_assumed(row: Mapping[str, Any], name: str) -> bool:
    """Whether a row's value was not measured there."""
    flags = _ASSUMED_BY.get(name, ())
    return row.get(name) is not None and any(each.label in flag_labels(row) for each in flags)
