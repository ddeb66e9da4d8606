// The menu of downloads.

import * as api from "./api.js";
import { button, fill, h, labelled, options } from "./dom.js";
import { language, say, word } from "./words.js";

const FORMATS = { csv: "CSV", xlsx: "Excel", gpkg: "GeoPackage", geojson: "GeoJSON", fgb: "FlatGeobuf", parquet: "GeoParquet" };

/** `shown` gives the method and situation on the map. */
export function downloadMenu(result, shown) {
  const main = result.tables.includes("cells") ? "cells" : "boreholes";
  const format = h("select", { id: "format" });
  const table = h("select", { id: "table", onchange: offerFormats }, options(result.tables.map((x) => [x, () => word("table", x)])));
  const only = h("input", { type: "checkbox", id: "only-shown" });

  function offerFormats() {
    const kept = format.value;
    fill(format, options(Object.entries({ ...FORMATS, ...(table.value === "cells" && { tif: "GeoTIFF" }) })));
    format.value = kept in FORMATS ? kept : "csv";
  }

  function save(name, query, fileName) {
    const { method, situation } = shown();
    // The agreement of the methods is numbered by the first one's scenarios.
    const scenario = result.scenario(name === "agreement" ? 0 : method, situation);
    menu.open = false;
    return api.download(api.tablePath(result.id, name, { ...query, ...(only.checked && { scenario }) }), fileName);
  }

  const body = h(
    "div",
    {},
    button("report", () => save(main, { f: "html", language }, "report.html"), { class: "primary" }),
    labelled(() => say("table"), table),
    labelled(() => say("format"), format),
    button("save", () => save(table.value, { f: format.value })),
    h("label", { class: "tick" }, only, h("span", {}, () => say("this_scenario"))),
  );
  const onkeydown = ({ key }) => {
    if (key !== "Escape") return;
    menu.open = false;
    menu.firstChild.focus();
  };
  const menu = h("details", { id: "downloads", onkeydown }, h("summary", {}, () => say("downloads")), body);
  table.value = main;
  offerFormats();
  return menu;
}
