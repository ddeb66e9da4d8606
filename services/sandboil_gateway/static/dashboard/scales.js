// How a result becomes a colour. Breaks are fixed, so that scenarios can be compared.

import { figure, given, say, word } from "./words.js";

const RAMP = [given.colours.very_low, "#fff0b3", "#fdbf6f", "#f46d43", "#c51b32", "#67001f"];
// What says how much is known must not look like a hazard, nor like safety.
const NEUTRAL = ["#dcd9c8", "#c3dcc6", "#99c7b4", "#66ac9f", "#2b7f7c", "#0b4a52"];
const { pl_bounds: PL_BOUNDS, rank_crust_m: CRUST_M } = given.library;
// The bounds of classes and ranks are the library's. The other breaks only shade the map.
const PL = [...PL_BOUNDS, 2, 30].sort((a, b) => a - b);
const [METRES, SHIFT] = [[0, 1, 2, 5, 10], [0, 0.1, 0.5, 1, 2]];
const [SINKING, CHANCE] = [[0, 0.05, 0.1, 0.2, 0.4], [0.05, 0.25, 0.5, 0.75, 0.95]];
const [SHAKING, YEARS] = [[0.6, 0.4, 0.25, 0.2, 0.15], [2500, 1000, 500, 200, 100]];
// From the mildest to the worst: falling breaks mean that a small value is bad.
const THRESHOLDS = {
  pga_pl5_g: SHAKING,
  pga_first_g: SHAKING,
  pga_pl15_g: SHAKING,
  return_period_first_yr: YEARS,
  return_period_pl5_yr: YEARS,
  return_period_pl15_yr: YEARS,
};
// With one of these, the true threshold may be lower than the one that was solved.
const LOWERING_FLAGS = ["untested", "thresholds_uncertain"];
const KNOWLEDGE = {
  untested_thickness_m: METRES,
  nearest_m: [50, 100, 200, 350, 500],
  survey_priority: [0.25, 0.5, 0.75, 0.9, 0.97],
};
const BREAKS = {
  ...THRESHOLDS,
  pl: PL,
  pl_upper: PL,
  pl_max: PL,
  min_fl: [1.5, 1, 0.75, 0.5, 0.25],
  liquefied_thickness_m: METRES,
  h1_m: [...CRUST_M, 1, 2, 10].sort((a, b) => b - a),
  settlement_m: SINKING,
  lsn: [0, 10, 20, 30, 50],
  lpi_ish: PL,
  p_manifestation: CHANCE,
  ldi_m: SHIFT,
  dcy_m: SINKING,
  displacement_mine_m: SHIFT,
  displacement_hamada_m: SHIFT,
  displacement_zhang_m: SHIFT,
  p_pl_over_5: CHANCE,
  p_pl_over_15: CHANCE,
  ...Object.fromEntries(["mean", "p05", "p16", "p50", "p84", "p95"].map((x) => [`pl_${x}`, PL])),
  water_table_m: [10, 5, 3, 2, 1],
  ...KNOWLEDGE,
};
const named = (section, names, colours) =>
  names.map((name, place) => ({ name, colour: colours[place], label: () => word(section, name) }));
const CLASSES = named("class", given.library.pl_classes, given.library.pl_classes.map((x) => given.colours[x]));
const WORDS = {
  pl_class: CLASSES,
  pl_upper_class: CLASSES,
  rank: given.library.ranks.map((name, place) => ({ name, colour: RAMP[place], label: name, meaning: () => word("rank", name) })),
  landform_tendency: named("landform_tendency", ["fairly_strong", "strong"], [RAMP[2], RAMP[4]]),
};
// The last is worse than any value.
const SPECIALS = {
  skipped: [given.colours[""], () => word("class", "skipped")],
  landform_only: ["#e4dfd3", () => say("landform_only")],
  ungraded: ["#e4dfd3", () => word("landform_tendency", "ungraded")],
  no_value: ["#ffffff", () => word("class", "no_value")],
  not_reached: ["#c6dbef", () => word("class", "not_reached")],
  above_curve: ["#9ebfdf", () => say("above_curve")],
  undetermined: [given.colours.undetermined, () => word("class", "undetermined")],
  withheld: [given.colours.undetermined, () => say("withheld"), () => word("rank", "withheld")],
  below_curve: ["#30000f", () => say("below_curve")],
};
// These are drawn over safe ground, which must not hide them.
const DOUBTS = ["undetermined", "withheld"];

// A fragility study opens on its thresholds, which no other job has.
export const QUANTITIES = [...new Set([...Object.keys(THRESHOLDS), ...Object.keys(WORDS), ...Object.keys(BREAKS)])];

export const isThreshold = (quantity) => quantity in THRESHOLDS;

const accelerationOf = (threshold) => threshold.replace(/^return_period_(.+)_yr$/, "pga_$1_g");

/** The columns of `boreholes` that the level of a quantity rests on. */
export function columnsFor(quantity) {
  const more = isThreshold(quantity) ? ["flags", accelerationOf(quantity)] : [quantity === "pl_upper_class" ? "pl_upper" : "pl"];
  return [...new Set(["status", "pl_class", quantity, ...more])];
}

function steps(breaks, colours) {
  const rising = breaks[0] < breaks[1];
  const between = breaks.slice(1).map((x, place) => (rising ? [breaks[place], x] : [x, breaks[place]]));
  const labels = [
    rising ? (breaks[0] ? `≤ ${breaks[0]}` : "0") : `> ${figure(breaks[0])}`,
    ...between.map((ends) => ends.map(figure).join(" – ")),
    `${rising ? ">" : "≤"} ${breaks.at(-1)}`,
  ];
  const place = (value) => breaks.reduce((sum, x) => sum + (rising ? value > x : value <= x), 0);
  return { place, levels: labels.map((label, x) => ({ label, colour: colours[x] })) };
}

/** A return period is also null where its acceleration lies off either end of the hazard curve. */
function specialOfThreshold(quantity, row, value) {
  const has = (flag) => row.flags.includes(flag);
  const doubtful = LOWERING_FLAGS.some(has);
  if (value !== null) return doubtful && value > THRESHOLDS[quantity][0] ? "undetermined" : null;
  if (row[accelerationOf(quantity)] === null) return doubtful ? "undetermined" : "not_reached";
  const [below, above] = [has("below_hazard_curve"), has("above_hazard_curve")];
  // The flags are the hole's. If it has both, its lowest threshold is below and its highest above.
  if (below && (!above || quantity === "return_period_first_yr")) return "below_curve";
  return above && !doubtful && (!below || quantity === "return_period_pl15_yr") ? "above_curve" : "undetermined";
}

/** The key in `SPECIALS` of a row whose value says nothing, or would read as safer than is known. */
export function specialOf(quantity, row, value = row[quantity]) {
  const threshold = isThreshold(quantity);
  if (row.status === "skipped" && (value === null || !threshold)) return "skipped";
  if (threshold) return specialOfThreshold(quantity, row, value);
  // Words are counted as the column has them, so that the legend and the report agree.
  if (quantity === "rank") return value === null ? "withheld" : null;
  if (quantity === "landform_tendency") return value === null ? "ungraded" : null;
  if (value === null && "cell_id" in row && row.pl_class === null) return "landform_only";
  const known = quantity in WORDS || quantity in KNOWLEDGE || quantity === "water_table_m" || (quantity === "pl_upper" && value > 0);
  if (value === "undetermined" || (row.pl_class === "undetermined" && !known)) return "undetermined";
  return value === null ? "no_value" : null;
}

export const specialLabel = (key) => SPECIALS[key][1]();

/** Levels in the order of drawing, the worst last, and the level of a row. */
export function scaleOf(quantity, column = quantity) {
  const words = WORDS[quantity];
  const { place, levels } = words
    ? { levels: words, place: (value) => words.findIndex(({ name }) => name === value) }
    : steps(BREAKS[quantity], quantity in KNOWLEDGE ? NEUTRAL : RAMP);
  const specials = Object.entries(SPECIALS).map(([special, [colour, label, meaning]]) => ({ special, colour, label, meaning }));
  const doubts = specials.filter(({ special }) => DOUBTS.includes(special));
  const worst = Object.assign(specials.at(-1), { worst: true });
  const beneath = specials.filter((each) => each !== worst && !doubts.includes(each));
  const all = [...beneath, levels[0], ...doubts, ...levels.slice(1), worst];
  const ofSpecial = Object.fromEntries(specials.map((each) => [each.special, all.indexOf(each)]));
  const ofStep = levels.map((each) => all.indexOf(each));
  const levelOf = (row) => ofSpecial[specialOf(quantity, row, row[column])] ?? ofStep[place(row[column])];
  const sign = BREAKS[quantity]?.[0] > BREAKS[quantity]?.[1] ? -1 : 1;
  return { levels: all, levelOf, severity: (row) => (words ? (row.pl ?? row.pl_upper) : sign * row[column]) ?? 0 };
}
