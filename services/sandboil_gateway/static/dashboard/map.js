// The Leaflet map: its controls, base map, tooltips and first view.

import { CanvasLayer } from "./canvas-layer.js";
import { byId, dress, h } from "./dom.js";
import { given, say } from "./words.js";

const STRAY_DEGREES = 0.5;
const STRAY_SPREADS = 8;

const median = (values) => Float64Array.from(values).sort()[values.length >> 1];

function basemapSwitch(map) {
  const { url, attribution, configured } = given.basemap;
  const tiles = L.tileLayer(url, { attribution, maxNativeZoom: 18, maxZoom: 20 });
  const onchange = ({ target }) => (target.checked ? tiles.addTo(map) : tiles.remove());
  const box = h("input", { type: "checkbox", id: "basemap", checked: configured, onchange });
  const label = h("label", { class: "tick on-map" }, box, h("span", {}, () => say(configured ? "basemap" : "gsi")));
  L.DomEvent.disableClickPropagation(label);
  Object.assign(L.control({ position: "topright" }), { onAdd: () => label }).addTo(map);
  if (configured) tiles.addTo(map);
}

export class BoreholeMap {
  /** `describe` gives a tooltip for a borehole's or a cell's place; `open` opens a borehole. */
  constructor({ describe, open }) {
    const element = dress(byId("map"), { "aria-label": () => say("map") });
    const map = L.map(element, { zoomSnap: 0.25, minZoom: 1, maxZoom: 20 });
    this.map = map;
    map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false }).addTo(map);
    for (const way of ["in", "out"]) {
      const label = () => say(`zoom_${way}`);
      dress(element.querySelector(`.leaflet-control-zoom-${way}`), { title: label, "aria-label": label });
    }
    basemapSwitch(map);
    this.layer = new CanvasLayer().addTo(map);
    this.ring = L.circleMarker([0, 0], { radius: 11, color: "#1c2733", weight: 2, fill: false, interactive: false });
    const tip = L.tooltip({ direction: "top", offset: [0, -8] });
    map.on("mousemove", ({ latlng, originalEvent }) => {
      if (originalEvent.buttons) return;
      const point = this.layer.pointAt(latlng);
      const content = describe(point, point < 0 ? this.layer.cellAt(latlng) : -1);
      element.style.cursor = point < 0 ? "" : "pointer";
      if (content) tip.setLatLng(latlng).setContent(content).openOn(map);
      else tip.close();
    });
    map.on("mouseout movestart click", () => tip.close());
    map.on("click", ({ latlng }) => {
      const point = this.layer.pointAt(latlng);
      if (point >= 0) open(point);
    });
    new ResizeObserver(() => element.clientWidth && map.invalidateSize()).observe(element);
  }

  /** Show the boreholes, but for strays, which would shrink the city to a dot. Returns their count. */
  fit(placed) {
    this.ring.remove();
    this.map.invalidateSize();
    if (!placed.length) {
      this.map.setView([0, 0], 1, { animate: false });
      return 0;
    }
    const [lon, lat] = [median(placed.map((x) => x.lon)), median(placed.map((x) => x.lat))];
    const distances = placed.map((each) => Math.hypot(each.lon - lon, each.lat - lat));
    const limit = Math.max(STRAY_DEGREES, STRAY_SPREADS * median(distances));
    const near = placed.filter((_, place) => distances[place] <= limit);
    const bounds = L.latLngBounds(near.map((each) => [each.lat, each.lon]));
    this.map.fitBounds(bounds, { padding: [30, 30], maxZoom: 17, animate: false });
    return placed.length - near.length;
  }

  mark({ lon, lat }) {
    if (lon === null) return void this.ring.remove();
    this.ring.setLatLng([lat, lon]).addTo(this.map);
    this.map.panInside([lat, lon], { padding: [30, 30], animate: false });
  }
}
