// A finished job: its scenarios, and its rows in the form that the map draws.

import * as api from "./api.js";
import { projected } from "./canvas-layer.js";
import { findDataset } from "./datasets.js";
import { methodTitle } from "./methods.js";
import { QUANTITIES, columnsFor, scaleOf } from "./scales.js";
import { along, axesOf, valueLabel } from "./sweep.js";
import { figure, title } from "./words.js";

const OF_KRIGING = ["p_pl_over_5", "p_pl_over_15", "pl_p05", "pl_p95", "survey_priority"];

export async function loadResult(job, process) {
  const { summary, ...tables } = await api.get(`jobs/${job.jobID}/results?response=document`);
  const result = new Result(job, process, summary.value, Object.keys(tables));
  const boreholes = await result.rows("boreholes", { scenario: 0, columns: "borehole_id,name" });
  const [sample] = await result.rows("boreholes", { scenario: 0, borehole_id: boreholes[0].borehole_id });
  result.boreholes = boreholes;
  result.columns = Object.keys(sample);
  result.xy = projected(boreholes.flatMap(({ lon, lat }) => [lon, lat]));
  return result;
}

class Result {
  constructor(job, process, summary, tables) {
    Object.assign(this, { id: job.jobID, job, process, summary, tables, axes: axesOf(summary) });
    this.methods = this.axes[0].values;
  }

  /** The first scenario of the first design code, if the job has one. */
  get opening() {
    const isCode = (name) => this.process.methods.find((each) => each.name === name)?.source === "code";
    return Math.max(this.methods.findIndex(isCode), 0) * this.axes[0].stride;
  }

  /** The same scenario under each method. */
  byMethod(scenario) {
    return along(this.axes[0], scenario);
  }

  methodTitle(name) {
    return methodTitle(this.process, name);
  }

  /** The form may since have changed, so the map names the inputs in force that have no control. */
  conditions(scenario) {
    // The motion in force is stated even where none was chosen, since it changes the answer.
    const { motion_in_force: inForce, ...values } = this.summary.scenarios[scenario];
    if (inForce !== undefined) values.motion = inForce;
    const isFixed = (name) => (values[name] ?? null) !== null && !this.axes.some((axis) => axis.name === name);
    const sources = ["shake_map", "hazard_curve"].filter((name) => this.job.datasets[name]);
    const fixed = Object.entries(this.process.inputs)
      .filter(([name, { schema }]) => schema.oneOf && isFixed(name) && values[name] !== schema.default)
      .map(([name, about]) => `${name === "pga_g" ? "" : `${title(name, about)}: `}${valueLabel(name, values[name])}`);
    return [...sources.map((name) => `${title(name)}: ${findDataset(this.job.datasets[name])?.label ?? "–"}`), ...fixed].join(" · ");
  }

  /** What a layer can be coloured by, the most telling first. */
  quantities(layer) {
    const { settings, scenarios } = this.summary;
    const [first, { datasets }] = [scenarios[0], this.job];
    if (layer !== "points") {
      const kriged = settings.interpolation === "kriging" ? OF_KRIGING : [];
      const later = "leave_site_out" in first ? ["pl_upper", ...kriged] : [];
      const landforms = datasets.landforms ? ["landform_tendency"] : [];
      return [...new Set(["pl_class", "pl", settings.quantity, ...later, "pl_max", "nearest_m", ...landforms])];
    }
    const absent = (name) =>
      (!first.pl_class && /^(p_)?pl/.test(name)) ||
      (!first.pl_upper_class && name === "pl_upper_class") ||
      (settings.draws === 0 && /^(p_pl|pl_mean|pl_p\d)/.test(name)) ||
      (!datasets.hazard_curve && name.startsWith("return_period"));
    return QUANTITIES.filter((name) => this.columns.includes(name) && !absent(name));
  }

  async rows(table, query, signal) {
    return (await api.file(api.tablePath(this.id, table, { f: "json", ...query }), signal)).json();
  }

  async points(scenario, quantity, signal) {
    const columns = columnsFor(quantity).filter((name) => this.columns.includes(name));
    return coloured(await this.rows("boreholes", { scenario, columns }, signal), this.xy, quantity, quantity);
  }

  async cells(scenario, quantity, signal) {
    const column = quantity === this.summary.settings.quantity ? "value" : quantity;
    const query = { f: "geojson", scenario, columns: [...new Set(["cell_id", "pl_class", "pl", column])] };
    const { features } = await this.rows("cells", query, signal);
    const xy = projected(features.flatMap((each) => each.geometry.coordinates[0].slice(0, 4).flat()));
    return coloured(features.map((each) => each.properties), xy, quantity, column);
  }
}

function coloured(rows, xy, quantity, column) {
  const scale = scaleOf(quantity, column);
  const levels = Uint8Array.from(rows, scale.levelOf);
  /** A row's value, or why it has none. */
  const text = (place) => {
    const [row, { label, special, name }] = [rows[place], scale.levels[levels[place]]];
    if (special) return label();
    if (quantity === "rank") return name;
    if (!name) return figure(row[column]);
    const pl = quantity === "pl_class" ? row.pl : row.pl_upper;
    return pl === undefined ? label() : `PL ${pl === 0 ? 0 : pl.toPrecision(3)}`;
  };
  return { rows, xy, quantity, scale, levels, text, colours: scale.levels.map((each) => each.colour) };
}
