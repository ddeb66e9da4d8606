"""Draw the plots of the pages in this folder: `python plots.py [FOLDER]`."""

import sys
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

import sandboil

KPA_PER_KGF_CM2 = 98.0665
# Told apart by colour-blind readers, and by their dashes in print.
STYLES = (
    {"color": "#0072b2", "linestyle": "-"},
    {"color": "#d55e00", "linestyle": "--"},
    {"color": "#009e73", "linestyle": "-."},
)
# Saitou's Table 4: rate over cv, and the measured strength ratio.
SAITOU_TESTS = {
    "S40, clay": ([1.1e6, 1.1e5, 5.3e3, 5.3e2, 1.1e2], [0.99, 1.06, 1.87, 3.28, 3.52]),
    "SK70, intermediate": (
        [8.8e4, 4.4e4, 8.8e3, 8.8e2, 4.4e2, 44],
        [0.98, 1.26, 1.33, 3.18, 3.36, 3.27],
    ),
}


def konno(left: Axes, right: Axes) -> None:
    """The envelopes of the paper's Fig. 33."""
    s = np.linspace(0.02, 2, 200)
    stress_kpa, blows = s * KPA_PER_KGF_CM2, (50 / 21) ** 2 * (s + 0.7)
    for method, style in zip(("konno", "iwasaki1978", "yokota1980"), STYLES, strict=True):
        rows = sandboil.cyclic_strength(
            method=method, n_value=blows, sigma_v_eff_kpa=stress_kpa, d50_mm=0.35, fines_pct=1
        )
        left.plot(stress_kpa, rows["rl20"], label=method, **style)
        right.plot(stress_kpa, rows["tau_l20_kpa"], label=method, **style)
    left.axvspan(0, 0.5 * KPA_PER_KGF_CM2, color="0.92", label="low_confinement")
    for axes in (left, right):
        axes.set(xlabel="Effective vertical stress (kPa)", xlim=(0, 200))
    left.set(ylabel="Rl20", ylim=(0, 0.8), title="Strength ratio at Dr* 50, Fc 1, D50 0.35")
    right.set(ylabel="τl20 (kPa)", ylim=(0, 50), title="The same, as failure envelopes")


def pwri(left: Axes, right: Axes) -> None:
    """The three curves of a loose soil, where they cross, and of a dense one."""
    cycles = np.geomspace(1, 200, 100)
    for axes, rl20 in ((left, 0.2), (right, 0.5)):
        for strain_pct, style in zip((5, 2, 1), STYLES, strict=True):
            rows = sandboil.strength_curve(rl20=rl20, cycles=cycles, strain_pct=strain_pct)
            axes.semilogx(cycles, rows["stress_ratio"], label=f"{strain_pct}% strain", **style)
        axes.set(xlabel="Cycles", ylabel="Cyclic stress ratio", title=f"Rl20 = {rl20}", ylim=0)


def saitou(left: Axes, right: Axes) -> None:
    """The fit beside the tests, and its misses."""
    rate = np.geomspace(20, 3e6, 300)
    ratio = sandboil.partial_drainage(strain_rate_pct_min=rate, cv_m2_min=1)["strength_ratio"]
    left.axvspan(1e3, 1e5, color="0.92")
    left.text(1e4, 0.2, "partial", ha="center")
    left.semilogx(rate, ratio, label="Sandboil", **STYLES[0])
    for (soil, (x, measured)), style, mark in zip(
        SAITOU_TESTS.items(), STYLES[1:], "os", strict=True
    ):
        fitted = sandboil.partial_drainage(strain_rate_pct_min=x, cv_m2_min=1)["strength_ratio"]
        left.plot(x, measured, mark, color=style["color"], label=soil)
        right.plot(measured, fitted, mark, color=style["color"], label=soil)
    right.plot([0, 4], [0, 4], color="0.5", linewidth=0.8)
    left.set(xlabel="Strain rate / cv (%/m²)", ylabel="Strength ratio", ylim=(0, 5))
    left.set(title="Eq. 1 and the tests of Table 4")
    right.set(xlabel="Measured ratio", ylabel="Sandboil's ratio", xlim=(0, 4), ylim=(0, 4))
    right.set(title="Above the line, strength is overstated")


def mine(left: Axes, right: Axes) -> None:
    """The bilinear curve and a slope's displacement, for made-up values of γL."""
    strain, slope_pct = np.linspace(0, 0.7, 141), np.linspace(0, 6, 121)
    for gamma_l, style in zip((0.1, 0.3, 0.5), STYLES, strict=True):
        curve = sandboil.post_liquefaction(gamma_l=gamma_l, shear_strain=strain)
        left.plot(strain, curve["shear_stress_kpa"], label=f"γL = {gamma_l}", **style)
        slope = sandboil.post_liquefaction(
            gamma_l=gamma_l, slope_pct=slope_pct, thickness_m=5, crust_m=2, unit_weight_kn_m3=18
        )
        right.plot(slope_pct, slope["displacement_m"], label=f"γL = {gamma_l}", **style)
    right.plot(slope_pct, slope["displacement_hamada_m"], "k:", label="Hamada")
    left.set(xlabel="Shear strain", ylabel="Shear stress (kPa)", xlim=(0, 0.9), ylim=(0, 15))
    left.set(title="Liquefied sand")
    right.set(xlabel="Slope (%)", ylabel="Displacement (m)", xlim=(0, 6), ylim=(0, 4))
    right.set(title="5 m liquefied under 2 m of crust")


def song(left: Axes, right: Axes) -> None:
    """Both ratios for the three soils of Table 1."""
    ru = np.linspace(0, 1, 401)
    for soil, style in zip(("keuper_marl", "arakawa_silt", "dl_silt"), STYLES, strict=True):
        rows = sandboil.post_cyclic(soil=soil, ru=ru)
        left.plot(ru, rows["strength_ratio"], label=soil, **style)
        right.plot(ru, rows["stiffness_ratio"], label=soil, **style)
    for axes, name in ((left, "Strength"), (right, "Stiffness")):
        axes.set(xlabel="Excess pore pressure ratio ru", ylabel="After / before", title=name)


def draw(folder: Path) -> None:
    """Write a PNG for each paper."""
    for paper in (konno, pwri, saitou, mine, song):
        figure = Figure(figsize=(9, 3.6), layout="constrained")
        pair = figure.subplots(1, 2)
        paper(*pair)
        for axes in pair:
            axes.legend(frameon=False, fontsize=9)
            axes.spines[["top", "right"]].set_visible(False)
        figure.savefig(folder / f"{paper.__name__}.png", dpi=90, metadata={"Software": None})


if __name__ == "__main__":
    draw(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parent)
