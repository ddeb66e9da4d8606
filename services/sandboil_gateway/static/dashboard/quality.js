// A dataset's quality report: what was left out, what is doubtful, and what was assumed.

import * as api from "./api.js";
import { button, h, openDialog } from "./dom.js";
import { figure, message, say, word } from "./words.js";

const MOST = 200;

function problemItem({ file, row, borehole_id, column, value, cause, coded }) {
  const place = [file ?? borehole_id, row && say("row", row), column, value && `“${value}”`];
  return h("li", {}, message(coded, cause), h("small", {}, place.filter(Boolean).join(" · ")));
}

function severitySection(severity, { problems, numberMatched }) {
  const groups = [...new Set(problems.map((each) => each.code))].map((code) => {
    const own = problems.filter((each) => each.code === code);
    const name = word("problem", code, code[0].toUpperCase() + code.slice(1).replaceAll("_", " "));
    return h("details", {}, h("summary", {}, `${name} (${own.length})`), h("ul", {}, own.map(problemItem)));
  });
  const cut = numberMatched > MOST && h("small", {}, say("first_problems", MOST, numberMatched));
  const heading = `${word("severity", severity)}: ${figure(numberMatched)}`;
  return numberMatched > 0 && [h("h3", {}, heading), cut, groups];
}

function assumptions(report, meanings) {
  const lists = [
    ["unused_columns", report.unused_columns ?? []],
    ["unknown_soils", Object.keys(report.unknown_soil_names ?? {})],
  ].map(([key, names]) => names.length > 0 && [h("h3", {}, say(key)), h("p", {}, names.join(", "))]);
  const rows = Object.entries(report.borehole_flags ?? {}).map(([flag, count]) =>
    h("tr", {}, h("th", {}, word("flag", flag, meanings[flag])), h("td", {}, figure(count))),
  );
  const heading = `${say("assumptions")} (${word("name", "boreholes")})`;
  return [...lists, rows.length > 0 && [h("h3", {}, heading), h("table", {}, rows)]];
}

export async function showQuality(dataset) {
  const [path, severities] = [`datasets/${dataset.id}/problems`, ["error", "warning", "info"]];
  const [{ flags }, ...pages] = await Promise.all([
    api.get("processes/screening"),
    ...severities.map((severity) => api.get(`${path}?severity=${severity}&limit=${MOST}`)),
  ]);
  const clean = pages.every((page) => !page.numberMatched);
  const body = h(
    "div",
    { class: "quality" },
    clean && h("p", {}, say("no_problems")),
    pages.flatMap((page, place) => severitySection(severities[place], page)),
    assumptions(pages[0].report, flags).flat(),
  );
  const save = !clean && button("all_problems", () => api.download(`${path}?f=csv`));
  openDialog(`${say("quality")}: ${dataset.name}`, body, save);
}
