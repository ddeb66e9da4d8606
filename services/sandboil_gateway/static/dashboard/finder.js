// A searchable list of the boreholes: the way in by keyboard, and to those with no position.

import { byId, fill, h, swatch } from "./dom.js";
import { say } from "./words.js";

const MOST = 50;

const folded = (text) => text.normalize("NFKC").toLowerCase();

/** Returns a function that lists the boreholes in the colours of a layer of points. */
export function startFinder(boreholes, open) {
  let points, names;
  // Under a long legend only the search box shows, until it is used.
  const onfocus = () => byId("panel").scrollTo({ top: byId("panel").scrollHeight });
  const search = h("input", { type: "search", id: "search", placeholder: () => say("find_hint"), oninput: list, onfocus });
  const unplaced = h("input", { type: "checkbox", id: "only-unplaced", onchange: list });
  const [count, items] = [h("small", { role: "status" }), h("ul", { id: "found", class: "boreholes" })];

  function item(place) {
    const { borehole_id: id, name } = boreholes[place];
    const label = h("span", {}, name || id, Boolean(name) && name !== id && h("small", { title: id }, id));
    const layer = points;
    const parts = [swatch(layer.colours[layer.levels[place]]), label, h("b", {}, () => layer.text(place))];
    return h("li", {}, h("button", { onclick: () => open(place) }, parts));
  }

  function list() {
    if (!points) return;
    const wanted = folded(search.value.trim());
    if (wanted) names ??= boreholes.map((each) => folded(`${each.borehole_id} ${each.name ?? ""}`));
    const { levels, rows, scale } = points;
    const worse = (a, b) => levels[b] - levels[a] || scale.severity(rows[b]) - scale.severity(rows[a]);
    let [worst, matched, bar] = [[], 0, null];
    // Only the worst are kept as it goes, since sorting a whole city would stall the slider.
    boreholes.forEach(({ lon }, place) => {
      if ((wanted && !names[place].includes(wanted)) || (unplaced.checked && lon !== null)) return;
      matched++;
      if (bar !== null && worse(place, bar) >= 0) return;
      if (worst.push(place) < 4 * MOST) return;
      worst = worst.sort(worse).slice(0, MOST);
      bar = worst.at(-1);
    });
    fill(items, worst.sort(worse).slice(0, MOST).map(item));
    fill(count, h("span", {}, () => say("listed", Math.min(matched, MOST), matched)));
  }

  byId("finder").onkeydown = (event) => {
    const stops = [search, ...items.querySelectorAll("button")];
    const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
    if (event.key === "Enter" && event.target === search && !event.isComposing) stops[1]?.click();
    else if (step) stops[stops.indexOf(event.target) + step]?.focus();
    else return;
    event.preventDefault();
  };
  const only = h("label", { class: "tick" }, unplaced, h("span", {}, () => say("only_unplaced")));
  const heading = h("h2", {}, h("label", { for: "search" }, () => say("find")));
  fill(byId("finder"), heading, search, boreholes.some(({ lon }) => lon === null) && only, count, items);
  return (layer) => {
    points = layer;
    list();
  };
}
