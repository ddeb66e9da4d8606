// What a click on a cell shows: its value, band and chances, and the boreholes behind it.

import { h, swatch } from "./dom.js";
import { specialLabel } from "./scales.js";
import { figure, given, percent, say, title, word } from "./words.js";

const MOST_LISTED = 30;
// Leaflet measures on a sphere and the library on the ellipsoid. That must not drop the farthest borehole.
const SPHERE_SLACK = 1.006;
const MARGIN_DEGREES = 1e-6;

function lines(cell, quantity) {
  const has = (name) => (cell[name] ?? null) !== null;
  const line = (name, text = () => figure(cell[name]), label = () => title(name)) =>
    has(name) && h("tr", { "data-name": name }, h("th", { scope: "row" }, label), h("td", {}, text));
  return [
    line("pl"),
    line("pl_p05", `${figure(cell.pl_p05)} – ${figure(cell.pl_p95)}`, () => say("band")),
    line("p_pl_over_5", percent(cell.p_pl_over_5)),
    line("p_pl_over_15", percent(cell.p_pl_over_15)),
    line("pl_upper"),
    !["pl", "pl_upper"].includes(quantity) && line("value", undefined, () => title(quantity)),
    line("survey_priority", cell.survey_priority?.toFixed(2)),
    line("landform", () => word("landform", cell.landform)),
    has("landform") && line("landform", () => word("landform_tendency", cell.landform_tendency ?? "ungraded"), () => title("landform_tendency")),
  ];
}

/** The boreholes within reach of the cell's centre, the nearest first. */
function boreholesNear(result, cell, points, open) {
  const centre = L.latLng(cell.lat, cell.lon);
  const reach = (cell.farthest_m ?? result.summary.settings.max_distance_m) * SPHERE_SLACK;
  const near = result.boreholes
    .map(({ lon, lat }, place) => ({ place, metres: lon === null ? Infinity : centre.distanceTo([lat, lon]) }))
    .filter(({ place, metres }) => metres <= reach && points.rows[place].status !== "skipped")
    .sort((a, b) => a.metres - b.metres);
  const item = ({ place, metres }) => {
    const { name, borehole_id: id } = result.boreholes[place];
    const parts = [swatch(points.colours[points.levels[place]]), h("span", {}, name || id), h("b", {}, () => points.text(place))];
    return h("li", {}, h("button", { onclick: () => open(place) }, parts, h("small", {}, `${figure(10 * Math.round(metres / 10))} m`)));
  };
  if (!near.length) return h("small", {}, () => say("none_in_reach"));
  const heading = h("h4", {}, () => say("behind_cell", Math.min(near.length, MOST_LISTED), near.length));
  return [heading, h("ul", { class: "boreholes" }, near.slice(0, MOST_LISTED).map(item))];
}

export async function cellCard(result, scenario, { cell_id: id, lon, lat }, points, open) {
  const bbox = [lon - MARGIN_DEGREES, lat - MARGIN_DEGREES, lon + MARGIN_DEGREES, lat + MARGIN_DEGREES];
  const cell = (await result.rows("cells", { scenario, bbox })).find((each) => each.cell_id === id);
  const verdict = () => (cell.pl_class ? word("class", cell.pl_class) : specialLabel("landform_only"));
  return h(
    "div",
    { id: "cell" },
    h("small", {}, () => say("cell", id)),
    h("h3", {}, cell.pl_class && swatch(given.colours[cell.pl_class]), verdict),
    h("table", {}, lines(cell, result.summary.settings.quantity)),
    cell.pl_class !== null && boreholesNear(result, cell, points, open),
  );
}
