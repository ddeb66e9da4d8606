// Beside the map: the legend with its counts, and the job's warnings.

import { byId, fill, h, swatch } from "./dom.js";
import { figure, message, say, title } from "./words.js";

function legend(layer, key) {
  const counts = layer.colours.map(() => 0);
  for (const level of layer.levels) counts[level]++;
  const levels = layer.scale.levels.map((each, level) => ({ ...each, count: counts[level] })).reverse();
  const unusual = levels.filter(({ special, count }) => special && count);
  const shown = [...levels.filter(({ special }) => !special), ...unusual];
  const rows = shown.map(({ colour, label, count }) =>
    h("tr", {}, h("th", { scope: "row" }, swatch(colour), label), h("td", {}, figure(count))),
  );
  const shares = shown.map(({ colour, count }) =>
    h("i", { style: `flex:${count};background:${colour}` }),
  );
  return [
    h("h2", {}, () => title(layer.quantity), h("small", { class: "end" }, () => say(key))),
    h("div", { class: "shares" }, shares),
    h("table", { "data-layer": key }, rows),
  ];
}

export function showLegend({ points, cells }, notes) {
  const lines = notes.filter(Boolean).map((note) => h("p", {}, h("small", {}, note)));
  fill(byId("legend"), cells && legend(cells, "cells"), points && legend(points, "points"), lines);
}

/** A warning about a flag has the number of boreholes under it. */
function warningItem(english, coded) {
  const extent = { "warning.flagged": "extent", "warning.flagged_up_to": "extent_most" }[coded?.code];
  if (!extent) return h("li", {}, () => message(coded, english));
  const { text, count, total } = coded.values;
  return h("li", {}, () => message(text), h("small", {}, () => say(extent, count, total)));
}

export function showWarnings({ warnings, coded_warnings: codes = [] }) {
  const items = warnings.map((english, place) => warningItem(english, codes[place]));
  const heading = h("h2", {}, () => `${say("warnings")} (${items.length})`);
  fill(byId("warnings"), heading, h("ul", { tabindex: 0 }, items)).hidden = !items.length;
}
