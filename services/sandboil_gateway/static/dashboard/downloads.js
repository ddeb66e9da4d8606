// The menu of reports and downloads.

import * as api from "./api.js";
import { button, fill, h, labelled, options } from "./dom.js";
import { printPage } from "./printing.js";
import { language, say, title, word } from "./words.js";

const PLAIN = { csv: "CSV", xlsx: "Excel", parquet: "Parquet" };
const PLACED = { gpkg: "GeoPackage", shp: "Shapefile (zip)", kml: "KML", geojson: "GeoJSON", fgb: "FlatGeobuf" };
const RASTER = { tif: "GeoTIFF", qml: () => say("raster_style") };
const heading = { title: h("input", { type: "text", id: "report-title" }), date: h("input", { type: "text", id: "report-date" }) };

/** What heads a report or a sheet. Where nothing is typed, the server takes the job's own title. */
export function paperQuery() {
  const typed = Object.entries(heading).map(([name, { value }]) => [name, value.trim()]);
  return { f: "html", language, ...Object.fromEntries(typed.filter(([, text]) => text)) };
}

/** `shown` gives the scenario on the map. */
export function downloadMenu(result, shown) {
  const main = result.tables.includes("cells") ? "cells" : "boreholes";
  const format = h("select", { id: "format" });
  const table = h("select", { id: "table", onchange: offerFormats }, options(result.tables.map((x) => [x, () => word("table", x)])));
  const only = h("input", { type: "checkbox", id: "only-shown" });

  function offerFormats() {
    const kept = format.value;
    const formats = { ...PLAIN, ...(table.value !== "scenarios" && PLACED), ...(table.value === "cells" && RASTER) };
    fill(format, options(Object.entries(formats)));
    format.value = kept in formats ? kept : "csv";
  }

  function path(name, query) {
    // The agreement of the methods is numbered by the first one's scenarios.
    const scenario = name === "agreement" ? result.byMethod(shown())[0] : shown();
    menu.open = false;
    return api.tablePath(result.id, name, { ...query, ...(only.checked && { scenario }) });
  }

  Object.assign(heading.title, { value: "", placeholder: result.job.title ?? "" });
  const body = h(
    "div",
    {},
    h("label", { class: "tick" }, only, h("span", {}, () => say("this_scenario"))),
    h("h3", {}, () => say("report")),
    labelled(() => title("title"), heading.title),
    labelled(() => say("date"), heading.date),
    h(
      "div",
      { class: "row" },
      button("print_report", () => printPage(path(main, paperQuery())), { class: "primary" }),
      button("save_report", () => api.download(path(main, paperQuery()), "report.html")),
    ),
    h("h3", {}, () => say("tables")),
    labelled(() => say("table"), table),
    labelled(() => say("format"), format),
    button("save", () => api.download(path(table.value, { f: format.value, language }))),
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
