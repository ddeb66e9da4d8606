// A borehole's sheet. It is the API's own calculation sheet, so screen and paper cannot differ.

import * as api from "./api.js";
import { findDataset } from "./datasets.js";
import { button, byId, errorText, fill, h, openDialog } from "./dom.js";
import { paperQuery } from "./downloads.js";
import { editBorehole } from "./editor.js";
import { fragilitySheet } from "./fragility.js";
import { printPage } from "./printing.js";
import { say } from "./words.js";

/** The server escapes every text in it. A shadow root keeps its style and the page's apart. */
async function calculationSheet(path) {
  const page = new DOMParser().parseFromString(await (await api.file(path)).text(), "text/html");
  const host = h("div", { id: "sheet" });
  host.attachShadow({ mode: "open" }).append(...page.querySelectorAll("style, article"));
  return host;
}

export async function showSheet(result, borehole, scenario) {
  const { borehole_id: id, name } = borehole;
  const path = api.tablePath(result.id, "slices", { borehole_id: id, scenario: result.byMethod(scenario), ...paperQuery() });
  const sliced = result.tables.includes("slices");
  const body = h("div", {}, h("progress", { "aria-label": say("sheet") }));
  const edit = async () => {
    await editBorehole(result, id, scenario);
    byId("dialog").close();
  };
  openDialog(
    say("sheet"),
    body,
    findDataset(result.job.datasets.dataset) && button("edit_borehole", edit),
    sliced && [button("print_sheet", () => printPage(path)), button("save_sheet", () => api.download(path, `${name || id}.html`))],
  );
  try {
    fill(body, await (sliced ? calculationSheet(path) : fragilitySheet(result, id, scenario)));
  } catch (error) {
    fill(body, errorText(error));
  }
}
