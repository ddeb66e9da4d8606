// The controls above the map, and what they make it show.

import { byId, fill, h, labelled, options } from "./dom.js";
import { downloadMenu } from "./downloads.js";
import { startFinder } from "./finder.js";
import { BoreholeMap } from "./map.js";
import { showLegend, showWarnings } from "./panel.js";
import { showSheet } from "./sheet.js";
import { say, title } from "./words.js";

let map, current;

export function showResult(result) {
  map ??= new BoreholeMap({
    describe: (point, cell) => current.describe(point, cell),
    open: (place) => current.open(place),
  });
  current?.loading?.abort();
  current = new Viewer(result);
  return current.update();
}

class Viewer {
  constructor(result) {
    this.result = result;
    this.layers = {};
    const placed = result.boreholes.filter(({ lon }) => lon !== null);
    this.unplaced = result.boreholes.length - placed.length;
    fill(byId("toolbar"), this.controls(), downloadMenu(result, () => this.shown));
    fill(byId("legend"));
    showWarnings(result.summary);
    this.list = startFinder(result.boreholes, (place) => this.open(place));
    map.layer.points = map.layer.cells = null;
    this.strays = map.fit(placed);
    fill(byId("nowhere"), h("span", {}, () => say("nowhere"))).hidden = placed.length > 0;
  }

  controls() {
    const { result } = this;
    const update = () => this.update();
    const methods = result.methods.map((name, place) => [place, () => result.methodTitle(name)]);
    const layers = result.tables.includes("cells") ? ["cells", "both", "points"] : ["points"];
    const onLayer = () => {
      this.offerQuantities();
      update();
    };
    this.method = h("select", { id: "method", onchange: update }, options(methods));
    this.layer = h("select", { id: "layer", onchange: onLayer }, options(layers.map((x) => [x, () => say(x)])));
    this.quantity = h("select", { id: "quantity", onchange: update });
    this.slider = h("input", { id: "situation", type: "range", min: 0, max: result.situations - 1, value: 0, oninput: update });
    this.slider.hidden = result.situations === 1;
    this.caption = h("b", { id: "situation-label" });
    this.offerQuantities();
    const slider = labelled([() => `${title("scenario")}: `, this.caption], this.slider);
    slider.classList.add("slider");
    return [
      labelled(() => title("method"), this.method),
      layers.length > 1 && labelled(() => say("layer"), this.layer),
      labelled(() => say("colour_by"), this.quantity),
      result.named.length > 0 && slider,
    ];
  }

  offerQuantities() {
    const [kept, names] = [this.quantity.value, this.result.quantities(this.layer.value)];
    fill(this.quantity, options(names.map((name) => [name, () => title(name)])));
    this.quantity.value = names.includes(kept) ? kept : names[0];
  }

  get shown() {
    return { method: Number(this.method.value), situation: Number(this.slider.value) };
  }

  /** Until new rows are drawn the map is marked as stale, so that it is never read as theirs. */
  async update() {
    const { result, shown } = this;
    const [layer, quantity] = [this.layer.value, this.quantity.value];
    const scenario = result.scenario(shown.method, shown.situation);
    fill(this.caption, h("span", {}, () => result.situationLabel(shown.situation)));
    this.slider.ariaValueText = result.situationLabel(shown.situation);
    byId("result").ariaBusy = "true";
    // One request at a time: a slider drawn over a long sweep would start hundreds.
    this.outdated = Boolean(this.loading);
    if (this.loading) return;
    this.loading = new AbortController();
    const { signal } = this.loading;
    try {
      const [points, cells] = await Promise.all([
        result.points(scenario, result.columns.includes(quantity) ? quantity : "pl_class", signal),
        layer === "points" ? null : result.cells(scenario, quantity, signal),
      ]);
      if (!signal.aborted) this.draw(points, cells, layer, shown.situation);
    } finally {
      this.loading = null;
    }
    if (signal.aborted) return;
    if (this.outdated) await this.update();
    else byId("result").ariaBusy = "false";
  }

  draw(points, cells, layer, situation) {
    this.layers = { points: layer === "cells" ? null : points, cells };
    map.layer.show(this.layers.points, cells);
    const agreed = this.result.summary.agreement?.[situation];
    showLegend(this.layers, [
      agreed && (() => say("depends", agreed.class_depends_on_method, agreed.compared)),
      this.unplaced && (() => say("unplaced", this.unplaced)),
      this.strays && (() => say("strays", this.strays)),
    ]);
    this.list(points);
  }

  describe(point, cell) {
    const { points, cells } = this.layers;
    const tip = (name, text) => h("div", {}, h("b", {}, name), h("div", {}, text));
    if (cell >= 0) return tip(cells.rows[cell].cell_id, cells.text(cell));
    const borehole = this.result.boreholes[point];
    return borehole && tip(borehole.name || borehole.borehole_id, points.text(point));
  }

  open(place) {
    map.mark(this.result.boreholes[place]);
    return showSheet(this.result, this.result.boreholes[place], this.shown.situation);
  }
}
