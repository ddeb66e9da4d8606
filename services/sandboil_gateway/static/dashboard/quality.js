// A dataset's page: how it was read, what was left out, what is doubtful, and what was assumed.

import * as api from "./api.js";
import { bandChoice } from "./band.js";
import { counts, expiry, findDataset, reportOf } from "./datasets.js";
import { button, errorText, h } from "./dom.js";
import { choiceLabel } from "./fields.js";
import { columnLabel, readingView } from "./reading.js";
import { holdsFiles, readAgain } from "./uploading.js";
import { figure, language, message, say, title, word } from "./words.js";

const MOST = 200;
const SEVERITIES = ["error", "warning", "info"];

function problemItem({ file, row, borehole_id, column, value, cause, coded }) {
  const place = () => [file ?? borehole_id, row && say("row", row), column && columnLabel(column), value && `“${value}”`].filter(Boolean).join(" · ");
  return h("li", {}, () => message(coded, cause), h("small", {}, place));
}

function severitySection(severity, { problems, numberMatched }) {
  const groups = [...Map.groupBy(problems, ({ code }) => code)].map(([code, own]) => {
    const name = () => word("problem", code, code[0].toUpperCase() + code.slice(1).replaceAll("_", " "));
    const open = severity !== "info" && numberMatched <= 5 && "";
    return h("details", { open }, h("summary", {}, name, ` (${own.length})`), h("ul", {}, own.map(problemItem)));
  });
  const cut = numberMatched > MOST && h("small", {}, () => say("first_problems", MOST, numberMatched));
  return numberMatched > 0 && [h("h4", {}, () => word("severity", severity), `: ${figure(numberMatched)}`), cut, groups];
}

function assumptions(report) {
  const lists = [
    ["unused_columns", report.unused_columns ?? []],
    ["unknown_soils", Object.keys(report.unknown_soil_names ?? {})],
  ].map(([key, names]) => names.length > 0 && [h("h4", {}, () => say(key)), h("p", {}, names.join(", "))]);
  const rows = Object.entries(report.borehole_flags ?? {}).sort((a, b) => b[1] - a[1]).map(([flag, count]) =>
    h("tr", {}, h("th", { scope: "row" }, () => word("flag", flag)), h("td", {}, figure(count))),
  );
  const table = [h("h4", {}, () => `${say("assumptions")} (${title("boreholes")})`), h("table", {}, rows)];
  return [...lists, rows.length > 0 && table];
}

function optionsInForce({ options = {} }) {
  const short = Object.entries(options).filter(([name, value]) => value !== null && !["columns", "soil_table"].includes(name));
  const text = () => short.map(([name, value]) => `${title(name)}: ${choiceLabel(value)}`).join(" · ");
  return short.length > 0 && h("small", { id: "options-in-force" }, text);
}

export async function datasetPage(id) {
  const path = `datasets/${encodeURIComponent(id)}`;
  const dataset = await api.get(path);
  const [report, ...pages] = await Promise.all([
    reportOf(dataset),
    ...SEVERITIES.map((severity) => api.get(`${path}/problems?severity=${severity}&limit=${MOST}`)),
  ]);
  const clean = pages.every((page) => !page.numberMatched);
  const next = () => (dataset.kind === "boreholes" ? say("check_then_run") : say("added", word("kind", dataset.kind)));
  const [label, again] = [holdsFiles(id) ? "use_columns" : "use_columns_choose", (columns) => readAgain(dataset, report, columns)];
  const save = button("all_problems", () => api.download(`${path}/problems?f=csv&language=${language}`), { class: "end" });
  return [
    h("h2", {}, () => say("reading"), h("small", {}, findDataset(id)?.label ?? dataset.name)),
    dataset.status === "failed" ? errorText(dataset) : [h("p", {}, next), counts(dataset), expiry(dataset)],
    dataset.layer?.attributes.length > 0 && h("p", { id: "attributes" }, () => say("attributes", dataset.layer.attributes.join(", "))),
    optionsInForce(report),
    bandChoice(pages.flatMap(({ problems }) => problems), label, again),
    readingView(report.reading ?? [], label, again),
    h(
      "section",
      { class: "card quality" },
      h("h3", { class: "row" }, () => say("quality"), !clean && save),
      clean && h("p", {}, () => say("no_problems")),
      !clean && report.reading?.length > 0 && h("small", {}, () => say("columns_are_above")),
      pages.flatMap((page, place) => severitySection(SEVERITIES[place], page)),
      assumptions(report),
    ),
  ];
}
