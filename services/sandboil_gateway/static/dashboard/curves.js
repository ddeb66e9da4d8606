// What each calculator starts with, and what it plots. Every point comes from the API.
// A plot sweeps `x` without the inputs in `without`, and has a line for each of `lines`.

const STEPS = Array.from({ length: 81 }, (_, place) => place / 80);
const evenly = (to) => STEPS.map((share) => share * to);
const decades = (first, last) => STEPS.map((share) => 10 ** (first + share * (last - first)));

export const CURVES = {
  "cyclic-strength": {
    start: { method: "konno", n_value: 10, sigma_v_eff_kpa: 60, d50_mm: 0.2, fines_pct: 10 },
    plots: [
      {
        x: "n_value",
        y: "rl20",
        values: (inputs) => evenly(Math.max(25, inputs.n_value)),
        without: ["measured_rl20", "delta_n1"],
        lines: (_, choices) => choices("method").map((method) => ({ method })),
      },
    ],
  },
  "strength-curve": {
    start: { rl20: 0.25, cycles: 20 },
    plots: [
      {
        x: "cycles",
        y: "stress_ratio",
        logarithmic: true,
        values: () => decades(0, 2),
        without: ["stress_ratio"],
        lines: (_, choices) => choices("strain_pct").map((strain_pct) => ({ strain_pct })),
      },
    ],
  },
  "partial-drainage": {
    start: { strain_rate_pct_min: 0.1, cv_m2_min: 0.00001, undrained_strength_kpa: 50 },
    plots: [
      {
        x: "strain_rate_pct_min",
        y: "strength_ratio",
        logarithmic: true,
        values: ({ cv_m2_min: cv }) => decades(Math.round(Math.log10(cv)) + 2, Math.round(Math.log10(cv)) + 7),
      },
    ],
  },
  "post-liquefaction": {
    start: { gamma_l: 0.3, shear_strain: 0.35 },
    plots: [
      {
        x: "shear_strain",
        y: "shear_stress_kpa",
        values: (_, row) => evenly(Math.max(1.5 * row.gamma_l, 1.1 * row.shear_strain)),
        without: ["shear_stress_kpa", "thickness_m", "crust_m", "unit_weight_kn_m3", "slope_pct"],
      },
    ],
  },
  "post-cyclic": {
    start: { soil: "arakawa_silt", ru: 0.5, strength_kpa: 50, modulus_kpa: 5000, shear_strain: 0.02 },
    plots: [
      {
        x: "shear_strain",
        y: "shear_stress_kpa",
        values: (inputs) => evenly(Math.max(0.1, inputs.shear_strain ?? 0)),
        lines: ({ ru }) => [{ ru }, { ru: 0 }],
      },
      { x: "ru", y: "strength_ratio", values: () => evenly(1) },
      { x: "ru", y: "stiffness_ratio", values: () => evenly(1) },
    ],
  },
};
