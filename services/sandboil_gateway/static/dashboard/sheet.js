// A borehole's sheet. It is the API's own calculation sheet, so screen and paper cannot differ.

import * as api from "./api.js";
import { button, errorText, fill, h, openDialog } from "./dom.js";
import { QUANTITIES } from "./scales.js";
import { figure, language, say, title, word } from "./words.js";

/** The server escapes every text in it. A shadow root keeps its style and the page's apart. */
async function calculationSheet(path) {
  const page = new DOMParser().parseFromString(await (await api.file(path)).text(), "text/html");
  const host = h("div", { id: "sheet" });
  host.attachShadow({ mode: "open" }).append(...page.querySelectorAll("style, article"));
  return host;
}

/** A fragility job has no slices, so its rows stand in. */
function rowsSheet(result, rows) {
  const cell = (row, name) => h("td", {}, name === "pl_class" && row[name] ? word("class", row[name]) : figure(row[name]));
  const lines = QUANTITIES.filter((name) => result.quantities("points").includes(name)).map((name) =>
    h("tr", {}, h("th", {}, title(name)), rows.map((row) => cell(row, name))),
  );
  const heads = h("tr", {}, h("td"), rows.map((row) => h("td", {}, h("b", {}, result.methodTitle(row.method)))));
  const flags = [...new Set(rows.flatMap((row) => row.flags))];
  return [
    h("h3", {}, rows[0].name || rows[0].borehole_id),
    [...new Set(rows.map((row) => row.reason))].filter(Boolean).map((x) => h("p", { class: "error" }, x)),
    h("table", {}, heads, lines),
    h("ul", { class: "flags" }, flags.map((flag) => h("li", {}, word("flag", flag, result.process.flags[flag])))),
    h("small", {}, say("no_sheet")),
  ];
}

export async function showSheet(result, borehole, situation) {
  const scenario = result.methods.map((_, method) => result.scenario(method, situation));
  const query = { borehole_id: borehole.borehole_id, scenario };
  const path = api.tablePath(result.id, "slices", { ...query, f: "html", language });
  const sliced = result.tables.includes("slices");
  const body = h("div", {}, h("progress", { "aria-label": say("sheet") }));
  const save = () => api.download(path, `${borehole.name || borehole.borehole_id}.html`);
  openDialog(say("sheet"), body, sliced && button("save_sheet", save));
  try {
    fill(body, sliced ? await calculationSheet(path) : rowsSheet(result, await result.rows("boreholes", { ...query, language })));
  } catch (error) {
    fill(body, errorText(error));
  }
}
