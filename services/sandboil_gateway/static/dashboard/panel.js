// Beside the map: the legend with its counts, and the job's warnings.

import { byId, fill, h, swatch } from "./dom.js";
import { figure, say, title, warning, word } from "./words.js";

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

export function showWarnings(warnings) {
  const items = warnings.map((each) =>
    h("li", {}, () => warning(each).text, h("small", {}, () => warning(each).extent)),
  );
  const heading = h("h2", {}, () => `${word("report", "warnings")} (${items.length})`);
  fill(byId("warnings"), heading, h("ul", { tabindex: 0 }, items)).hidden = !items.length;
}
