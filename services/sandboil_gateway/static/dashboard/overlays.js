// The box on the map: the base map, the opacity of the results, and the lines that are drawn over them.

import * as api from "./api.js";
import { datasetsOf } from "./datasets.js";
import { fill, h, labelled, options } from "./dom.js";
import { given, say, title } from "./words.js";

const MOST_LABELS = 80; // with more names than this, each shows only under the pointer
const OPACITY_OVER_TILES = 65;
const STYLES = { districts: { color: "#1c2733", weight: 1.6 }, outlines: { color: "#1c2733", weight: 1.2, dashArray: "5 3" } };

const isRing = (line) => String(line[0]) === String(line.at(-1));

/** A job keeps an area's outline as a line. Its name belongs inside, not on its neighbour's border. */
function closed(feature) {
  const { type, coordinates } = feature.geometry ?? {};
  const lines = { LineString: [coordinates], MultiLineString: coordinates }[type];
  return lines?.every(isRing) ? { ...feature, geometry: { type: "Polygon", coordinates: lines } } : feature;
}

function linesOf(collection, style) {
  const permanent = collection.features.length <= MOST_LABELS;
  const onEachFeature = ({ properties }, layer) => {
    const name = properties.name ?? properties.district;
    // Leaflet would take a string for HTML.
    if (name) layer.bindTooltip(h("span", {}, name), { permanent, sticky: !permanent, direction: "center", className: "place-name" });
  };
  const filter = ({ geometry }) => Boolean(geometry) && !geometry.type.endsWith("Point");
  return L.geoJSON(collection.features.map(closed), { style: { ...style, fill: false }, filter, onEachFeature });
}

export class Overlays {
  #ticks = h("div");
  #group = L.layerGroup();

  /** `setOpacity` is given a share, for the results. */
  constructor(map, setOpacity) {
    this.#group.addTo(map);
    const opacity = h("input", { id: "opacity", type: "range", min: 10, max: 100, step: 5, value: 100 });
    opacity.oninput = () => setOpacity(opacity.value / 100);
    const { basemaps } = given;
    let tiles;
    const showTiles = () => {
      tiles?.remove();
      const chosen = basemaps.find(({ name }) => name === base.value);
      tiles = chosen && L.tileLayer(chosen.url, { attribution: chosen.attribution, referrerPolicy: "origin", maxNativeZoom: 18, maxZoom: 20 }).addTo(map);
      if (chosen && opacity.value === opacity.max) opacity.value = OPACITY_OVER_TILES;
      opacity.oninput();
    };
    const choices = [["", () => say("none")], ...basemaps.map(({ name }) => [name, () => say(`basemap_${name}`)])];
    const base = h("select", { id: "basemap", onchange: showTiles }, options(choices));
    const box = h(
      "details",
      { id: "overlays", class: "on-map" },
      h("summary", {}, () => say("layers")),
      labelled(() => say("basemap"), base),
      labelled(() => say("opacity"), opacity),
      this.#ticks,
    );
    L.DomEvent.disableClickPropagation(box).disableScrollPropagation(box);
    Object.assign(L.control({ position: "topright" }), { onAdd: () => box }).addTo(map);
    base.value = basemaps.find(({ name }) => name === "configured")?.name ?? "";
    showTiles();
  }

  /** The job's own districts and outlines are drawn at once. Any other uploaded shapes can be ticked. */
  offer(result) {
    this.#group.clearLayers();
    const own = Object.keys(STYLES).filter((name) => result.tables.includes(name)).map((name) => {
      const query = { f: "geojson", ...(name === "districts" && { scenario: 0 }) };
      return this.#tick(() => title(name), () => result.rows(name, query), STYLES[name], true);
    });
    const used = own.length ? Object.values(result.job.datasets) : [];
    const others = datasetsOf("districts").filter(({ id }) => !used.includes(id)).map(({ id, label }) =>
      this.#tick(label, () => api.get(`datasets/${id}/features`), STYLES.outlines, false),
    );
    fill(this.#ticks, own, others);
  }

  #tick(label, load, style, checked) {
    let loading;
    const show = async () => {
      loading ??= load().then((collection) => linesOf(collection, style));
      const lines = await loading;
      if (box.checked && box.isConnected) this.#group.addLayer(lines);
      else this.#group.removeLayer(lines);
    };
    const box = h("input", { type: "checkbox", checked, onchange: show });
    if (checked) show();
    return h("label", { class: "tick" }, box, h("span", {}, label));
  }
}
