// How a result becomes a colour. Breaks are fixed, so that scenarios can be compared.

import { given, word } from "./words.js";

const RAMP = ["#fff0b3", "#fdbf6f", "#f46d43", "#c51b32", "#67001f"];
const [SAFE, UNKNOWN, SKIPPED] = [given.colours.very_low, given.colours.undetermined, given.colours[""]];
const { pl_bounds: PL_BOUNDS, rank_crust_m: CRUST_M } = given.library;
// The bounds of classes and ranks are the library's. The other breaks only shade the map.
const PL = [...PL_BOUNDS, 2, 30].sort((a, b) => a - b);
const [METRES, SHIFT] = [[0, 1, 2, 5, 10], [0, 0.1, 0.5, 1, 2]];
const [SINKING, CHANCE] = [[0, 0.05, 0.1, 0.2, 0.4], [0.05, 0.25, 0.5, 0.75, 0.95]];
const SHAKING = [0.6, 0.4, 0.25, 0.2, 0.15];
// From the mildest to the worst: falling breaks mean that a small value is bad.
const BREAKS = {
  pl: PL,
  pl_upper: PL,
  pl_max: PL,
  min_fl: [1.5, 1, 0.75, 0.5, 0.25],
  liquefied_thickness_m: METRES,
  h1_m: [...CRUST_M, 1, 2, 10].sort((a, b) => b - a),
  settlement_m: SINKING,
  lsn: [0, 10, 20, 30, 50],
  ldi_m: SHIFT,
  dcy_m: SINKING,
  displacement_mine_m: SHIFT,
  displacement_hamada_m: SHIFT,
  pga_first_g: SHAKING,
  pga_pl5_g: SHAKING,
  pga_pl15_g: SHAKING,
  ...Object.fromEntries(["mean", "p05", "p16", "p50", "p84", "p95"].map((x) => [`pl_${x}`, PL])),
  p_pl_over_5: CHANCE,
  p_pl_over_15: CHANCE,
  untested_thickness_m: METRES,
  water_table_m: [10, 5, 3, 2, 1],
  nearest_m: [50, 100, 200, 350, 500],
};
const WORDS = {
  pl_class: given.library.pl_classes.map((name) => ({
    name,
    colour: given.colours[name],
    label: () => word("class", name),
  })),
  rank: given.library.ranks.map((name, place) => ({ name, colour: [SAFE, ...RAMP][place], label: name })),
};
// These are known even where the log says too little to give a class.
const ALWAYS_KNOWN = ["pl_upper", "untested_thickness_m", "water_table_m", "nearest_m"];

export const QUANTITIES = [...Object.keys(WORDS), ...Object.keys(BREAKS)];
export const isThreshold = (quantity) => BREAKS[quantity] === SHAKING;

function steps(breaks) {
  const rising = breaks[0] < breaks[1];
  const between = breaks.slice(1).map((x, place) => (rising ? [breaks[place], x] : [x, breaks[place]]));
  const labels = [
    rising ? (breaks[0] ? `≤ ${breaks[0]}` : "0") : `> ${breaks[0]}`,
    ...between.map(([low, high]) => `${low} – ${high}`),
    `${rising ? ">" : "≤"} ${breaks.at(-1)}`,
  ];
  const place = (value) => breaks.reduce((sum, x) => sum + (rising ? value > x : value <= x), 0);
  return { place, levels: labels.map((label, x) => ({ label, colour: [SAFE, ...RAMP][x] })) };
}

/** Levels in the order of drawing, the worst last, and the level of a row. */
export function scaleOf(quantity, column = quantity) {
  const words = WORDS[quantity];
  const { place, levels } = words
    ? { levels: words, place: (value) => words.findIndex(({ name }) => name === value) }
    : steps(BREAKS[quantity]);
  const special = (name, colour) => ({ label: () => word("class", name), colour, special: name });
  const empty = isThreshold(quantity) ? special("not_reached", "#c6dbef") : special("no_value", "#ffffff");
  // Unknown ground is drawn over safe ground, which must not hide it.
  const all = [special("skipped", SKIPPED), empty, levels[0], special("undetermined", UNKNOWN), ...levels.slice(1)];
  const doubts = !ALWAYS_KNOWN.includes(quantity);
  const levelOf = (row) => {
    const value = row[column];
    if (row.status === "skipped" && (value === null || !isThreshold(quantity))) return 0;
    if (isThreshold(quantity)) {
      if (value === null && row.untested_thickness_m > given.library.tolerated_untested_m) return 3;
    } else if (doubts && row.pl_class === "undetermined") return 3;
    if (value === null) return quantity === "rank" ? 3 : 1; // a rank is withheld, never absent
    const step = place(value);
    return step ? step + 3 : 2;
  };
  const sign = BREAKS[quantity]?.[0] > BREAKS[quantity]?.[1] ? -1 : 1;
  return { levels: all, levelOf, severity: (row) => (words ? row.pl : sign * row[column]) ?? 0 };
}
