// The controls above the map, and what they make it show.

import { cellCard } from "./cell.js";
import { classChart } from "./class-chart.js";
import { expiry } from "./datasets.js";
import { byId, fill, h, labelled, options } from "./dom.js";
import { downloadMenu } from "./downloads.js";
import { startFinder } from "./finder.js";
import { jobName, jobSubject } from "./jobs.js";
import { BoreholeMap } from "./map.js";
import { showLegend, showScore, showWarnings } from "./panel.js";
import { showSheet } from "./sheet.js";
import { AxisControl } from "./sweep.js";
import { say, title, word } from "./words.js";

let map, current;

export function showResult(result) {
  map ??= new BoreholeMap({
    describe: (point, cell) => current.describe(point, cell),
    open: (place) => current.open(place),
    explain: (cell) => current.explain(cell),
  });
  current?.loading?.abort();
  current = new Viewer(result);
  map.overlays.offer(result);
  return current.update(result.opening);
}

class Viewer {
  constructor(result) {
    this.result = result;
    this.layers = {};
    const placed = result.boreholes.filter(({ lon }) => lon !== null);
    this.unplaced = result.boreholes.length - placed.length;
    this.conditions = h("span", { id: "conditions" });
    const about = h("small", {}, () => jobSubject(result.job), this.conditions);
    const heading = h("div", {}, h("h2", {}, () => jobName(result.job), expiry(result.job)), about);
    fill(byId("heading"), heading, showWarnings(result.summary), downloadMenu(result, () => this.scenario));
    fill(byId("toolbar"), this.controls());
    for (const id of ["legend", "chart", "score"]) fill(byId(id));
    this.list = startFinder(result.boreholes, (place) => this.open(place));
    map.layer.points = map.layer.cells = null;
    this.strays = map.fit(placed);
    fill(byId("nowhere"), h("span", {}, () => say("nowhere"))).hidden = placed.length > 0;
  }

  controls() {
    const { result } = this;
    const update = () => this.update(this.sweep.reduce((sum, { offset }) => sum + offset, 0));
    const layers = result.tables.includes("cells") ? ["cells", "both", "points"] : ["points"];
    const onLayer = () => {
      this.offerQuantities();
      update();
    };
    this.sweep = result.axes.map((axis) => new AxisControl(result, axis, update));
    this.layer = h("select", { id: "layer", onchange: onLayer }, options(layers.map((x) => [x, () => say(x)])));
    this.quantity = h("select", { id: "quantity", onchange: update });
    this.offerQuantities();
    const [method, ...others] = this.sweep.map(({ element }) => element);
    return [
      method,
      layers.length > 1 && labelled(() => say("layer"), this.layer),
      labelled(() => say("colour_by"), this.quantity),
      others.toReversed(),
    ];
  }

  offerQuantities() {
    const [kept, names] = [this.quantity.value, this.result.quantities(this.layer.value)];
    fill(this.quantity, options(names.map((name) => [name, () => title(name)])));
    this.quantity.value = names.includes(kept) ? kept : names[0];
  }

  /** Until new rows are drawn the map is marked as stale, so that it is never read as theirs. */
  async update(scenario) {
    const { result } = this;
    const [layer, quantity] = [this.layer.value, this.quantity.value];
    this.scenario = scenario;
    for (const control of this.sweep) control.show(scenario);
    fill(this.conditions, result.conditions(scenario) && h("span", {}, () => ` · ${result.conditions(scenario)}`));
    fill(byId("chart"), classChart(result, scenario, layer !== "points", (chosen) => this.update(chosen)));
    map.closeCard();
    byId("result").ariaBusy = "true";
    // One request at a time: a slider drawn over a long sweep would start hundreds.
    this.outdated = Boolean(this.loading);
    if (this.loading) return;
    this.loading = new AbortController();
    const { signal } = this.loading;
    try {
      // Where the cells alone are shown, the list gives each borehole's class.
      const own = layer !== "cells" && result.columns.includes(quantity) ? quantity : "pl_class";
      const [points, cells] = await Promise.all([
        result.points(scenario, own, signal),
        layer === "points" ? null : result.cells(scenario, quantity, signal),
      ]);
      if (!signal.aborted) this.draw(points, cells, layer, scenario);
    } finally {
      this.loading = null;
    }
    if (signal.aborted) return;
    if (this.outdated) await this.update(this.scenario);
    else byId("result").ariaBusy = "false";
  }

  draw(points, cells, layer, scenario) {
    const { summary, process } = this.result;
    this.points = points;
    this.layers = { points: layer === "cells" ? null : points, cells };
    map.layer.show(this.layers.points, cells);
    const { method } = summary.scenarios[scenario];
    const agreed = summary.agreement?.[this.result.byMethod(scenario)[0]];
    const isCode = process.methods.find(({ name }) => name === method)?.source === "code";
    showLegend(this.layers, [
      !isCode && (() => word("advice", method, "")),
      agreed && (() => say("depends", agreed.class_depends_on_method, agreed.compared)),
      this.unplaced && (() => say("unplaced", this.unplaced)),
      this.strays && (() => say("strays", this.strays)),
    ]);
    showScore(cells && summary.scenarios[scenario].leave_site_out);
    this.list(points);
  }

  describe(point, cell) {
    const { points, cells } = this.layers;
    const tip = (name, text) => h("div", {}, h("b", {}, name), h("div", {}, text));
    if (cell >= 0) return tip(cells.rows[cell].cell_id, cells.text(cell));
    const borehole = this.result.boreholes[point];
    return borehole && tip(borehole.name || borehole.borehole_id, points.text(point));
  }

  explain(cell) {
    return cellCard(this.result, this.scenario, this.layers.cells.rows[cell], this.points, (place) => this.open(place));
  }

  open(place) {
    map.mark(this.result.boreholes[place]);
    return showSheet(this.result, this.result.boreholes[place], this.scenario);
  }
}
