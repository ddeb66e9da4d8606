// Beside the map: the legend with its counts, the map's score, and the job's warnings.

import { byId, fill, h, swatch } from "./dom.js";
import { figure, message, percent, say, title, word } from "./words.js";

function legend(layer, key) {
  const counts = layer.colours.map(() => 0);
  for (const level of layer.levels) counts[level]++;
  const levels = layer.scale.levels.map((each, level) => ({ ...each, count: counts[level] })).reverse();
  const unusual = levels.filter(({ special, count }) => special && count);
  const shown = [...unusual.filter(({ worst }) => worst), ...levels.filter(({ special }) => !special), ...unusual.filter(({ worst }) => !worst)];
  const rows = shown.map(({ name, special, colour, label, meaning, count }) =>
    h(
      "tr",
      { "data-level": name ?? special ?? label },
      h("th", { scope: "row" }, swatch(colour), label, meaning && h("small", {}, meaning)),
      h("td", {}, figure(count)),
    ),
  );
  const shares = shown.map(({ colour, count }) => h("i", { style: `flex:${count};background:${colour}` }));
  const meaning = () => word("meaning", layer.quantity, "");
  return [
    h("h2", {}, () => title(layer.quantity), h("small", { class: "end" }, () => say(key))),
    h("div", { class: "shares" }, shares),
    h("table", { "data-layer": key }, rows),
    meaning() && h("small", { class: "meaning" }, meaning),
  ];
}

export function showLegend({ points, cells }, notes) {
  const lines = [() => say("blank_is_unknown"), ...notes].filter(Boolean).map((note) => h("p", {}, h("small", {}, note)));
  fill(byId("legend"), cells && legend(cells, "cells"), points && legend(points, "points"), lines);
}

/** How the map does where whole sites are left out, beside doing without a map. */
export function showScore(score) {
  if (!score) return void fill(byId("score"));
  const line = (name, text) =>
    score[name] !== null && h("tr", { "data-name": name }, h("th", { scope: "row" }, () => say(name)), h("td", {}, text(score[name])));
  const error = (value) => value.toFixed(1);
  fill(
    byId("score"),
    h("h2", {}, () => say("score")),
    h("table", {}, line("rmse", error), line("rmse_of_mean", error), line("same_class_share", percent), line("band_coverage", percent)),
    h("small", {}, () => (score.rmse === null ? say("no_score") : say("score_method", score.boreholes, score.radius_m))),
  );
}

/** A warning about a flag has the number of boreholes under it. */
function warningItem(english, coded) {
  const extent = { "warning.flagged": "extent", "warning.flagged_up_to": "extent_most" }[coded?.code];
  if (!extent) return h("li", {}, () => message(coded, english));
  const { text, count, total } = coded.values;
  return h("li", {}, () => message(text), h("small", {}, () => say(extent, count, total)));
}

/** Returns a badge that leads to them, since the legend may push them out of sight. */
export function showWarnings({ warnings, coded_warnings: codes }) {
  const items = warnings.map((english, place) => warningItem(english, codes?.[place]));
  if (!codes) items.unshift(h("li", {}, () => say("older_version")));
  const [heading, list] = [() => `${say("warnings")} (${items.length})`, h("ul", { tabindex: 0 }, items)];
  fill(byId("warnings"), items.length > 0 && [h("h2", {}, heading), list]);
  return items.length > 0 && h("button", { class: "badge warning-badge", onclick: () => list.focus() }, heading);
}
