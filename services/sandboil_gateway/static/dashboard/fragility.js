// A borehole in a fragility study: its thresholds, and its curves against acceleration.

import { h } from "./dom.js";
import { plot } from "./plot.js";
import { isThreshold, specialLabel, specialOf } from "./scales.js";
import { along, valueLabel } from "./sweep.js";
import { figure, given, language, say, title, word } from "./words.js";

const [NONE, ...LEVELS] = given.library.pl_bounds;

const points = (rows, column) =>
  rows.filter((row) => row.pga_g !== null && specialOf(column, row) === null).map((row) => [row.pga_g, row[column]]);

/** `rows` differ in acceleration alone. Each threshold is a point of the curve of PL too. */
function curves(rows, row) {
  const solved = [[row.pga_first_g, NONE], ...LEVELS.map((level) => [row[`pga_pl${level}_g`], level])].filter(([x]) => x !== null);
  const line = (column, more = []) => ({ label: title(column), points: [...points(rows, column), ...more].sort((a, b) => a[0] - b[0]) });
  const xTitle = () => title("pga_g");
  const spread = rows.length > 1 ? [line("pl_p95"), line("pl_p05")] : [];
  const chances = LEVELS.map((level) => line(`p_pl_over_${level}`));
  return [
    plot({ lines: [line("pl", solved), ...spread], marks: solved, xTitle, yTitle: () => title("pl") }),
    chances[0].points.length > 1 ? plot({ lines: chances, xTitle, yTitle: () => say("chance") }) : h("small", {}, say("no_curve")),
  ];
}

function cell(row, name) {
  const special = specialOf(name, row);
  if (special) return h("td", {}, specialLabel(special), typeof row[name] === "number" && ` (${figure(row[name])})`);
  return h("td", {}, typeof row[name] === "string" ? word("class", row[name]) : figure(row[name]));
}

export async function fragilitySheet(result, id, scenario) {
  const shaking = result.axes.findLast(({ name }) => ["pga_g", "pga_scale"].includes(name));
  const [compared, swept] = [result.byMethod(scenario), shaking ? along(shaking, scenario) : [scenario]];
  const found = await result.rows("boreholes", { borehole_id: id, scenario: [...new Set([...compared, ...swept])], language });
  const among = (numbers) => found.filter((row) => numbers.includes(row.scenario));
  const [rows, [own]] = [among(compared), among([scenario])];
  const names = result.quantities("points");
  const thresholds = names.filter(isThreshold).sort((a, b) => result.columns.indexOf(a) - result.columns.indexOf(b));
  const heads = h("tr", {}, h("td"), rows.map((row) => h("td", {}, h("b", {}, result.methodTitle(row.method)))));
  const line = (name) => h("tr", { "data-name": name }, h("th", { scope: "row" }, title(name)), rows.map((row) => cell(row, name)));
  const flags = [...new Set(rows.flatMap((row) => row.flags))];
  return [
    h("h3", {}, own.name || id),
    [...new Set(rows.map((row) => row.reason))].filter(Boolean).map((reason) => h("p", { class: "error" }, reason)),
    h("table", {}, heads, thresholds.map(line)),
    h("h3", {}, say("curves", result.methodTitle(own.method))),
    h("div", { class: "curves" }, curves(among(swept), own)),
    own.pga_g !== null && [
      h("h3", {}, say("at_shaking", valueLabel("pga_g", own.pga_g))),
      h("table", {}, heads.cloneNode(true), names.filter((name) => !isThreshold(name)).map(line)),
    ],
    h("ul", { class: "flags" }, flags.map((flag) => h("li", {}, word("flag", flag)))),
    h("small", {}, say("no_sheet")),
  ];
}
