// The Leaflet map: its controls, tooltips and first view.

import { CanvasLayer } from "./canvas-layer.js";
import { byId, dress } from "./dom.js";
import { Overlays } from "./overlays.js";
import { say } from "./words.js";

const STRAY_DEGREES = 0.5;
const STRAY_SPREADS = 8;

const median = (values) => Float64Array.from(values).sort()[values.length >> 1];

export class BoreholeMap {
  /** `describe` gives a tooltip for a borehole's or a cell's place; `open` opens a borehole, and `explain` gives a cell's card. */
  constructor({ describe, open, explain }) {
    const element = dress(byId("map"), { "aria-label": () => say("map") });
    const map = L.map(element, { zoomSnap: 0.25, minZoom: 1, maxZoom: 20 });
    this.map = map;
    map.attributionControl.setPrefix("Leaflet");
    L.control.scale({ imperial: false }).addTo(map);
    for (const way of ["in", "out"]) {
      const label = () => say(`zoom_${way}`);
      dress(element.querySelector(`.leaflet-control-zoom-${way}`), { title: label, "aria-label": label });
    }
    // The results have a pane of their own, under whatever lines are drawn.
    map.createPane("results").style.zIndex = 350;
    this.layer = new CanvasLayer({ pane: "results" }).addTo(map);
    this.overlays = new Overlays(map, (share) => Object.assign(map.getPane("results").style, { opacity: share }));
    this.card = L.popup({ minWidth: 260, maxWidth: 320, closeButton: false });
    this.ring = L.circleMarker([0, 0], { radius: 11, color: "#1c2733", weight: 2, fill: false, interactive: false });
    const tip = L.tooltip({ direction: "top", offset: [0, -8] });
    map.on("mousemove", ({ latlng, originalEvent }) => {
      if (originalEvent.buttons) return;
      const point = this.layer.pointAt(latlng);
      const overCard = originalEvent.target.closest?.(".leaflet-popup, .leaflet-control");
      const content = !overCard && describe(point, point < 0 ? this.layer.cellAt(latlng) : -1);
      element.style.cursor = content ? "pointer" : "";
      if (content) tip.setLatLng(latlng).setContent(content).openOn(map);
      else tip.close();
    });
    map.on("mouseout movestart click", () => tip.close());
    const choose = async ({ latlng }) => {
      const [point, cell] = [this.layer.pointAt(latlng), this.layer.cellAt(latlng)];
      if (point >= 0) return open(point);
      if (cell < 0) return;
      this.asked = latlng;
      byId("overlays").open = false;
      const content = await explain(cell);
      if (this.asked === latlng) this.card.setLatLng(latlng).setContent(content).openOn(map);
    };
    map.on("click", choose);
    // By keyboard, the arrows move the map and Enter chooses what lies at its centre.
    map.on("keypress", ({ originalEvent: { key, target } }) => key === "Enter" && target === element && choose({ latlng: map.getCenter() }));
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

  closeCard() {
    this.asked = null;
    this.card.close();
  }

  mark({ lon, lat }) {
    if (lon === null) return void this.ring.remove();
    this.ring.setLatLng([lat, lon]).addTo(this.map);
    this.map.panInside([lat, lon], { padding: [30, 30], animate: false });
  }
}
