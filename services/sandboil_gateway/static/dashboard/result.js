// A finished job: its scenarios, and its rows in the form that the map draws.

import * as api from "./api.js";
import { projected } from "./canvas-layer.js";
import { choiceLabel } from "./fields.js";
import { QUANTITIES, isThreshold, scaleOf } from "./scales.js";
import { figure, given, title, word } from "./words.js";

export async function loadResult(job, process) {
  const { summary, ...tables } = await api.get(`jobs/${job.jobID}/results`);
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
    Object.assign(this, { id: job.jobID, process, summary, tables });
    const { scenarios, settings } = summary;
    this.methods = [...new Set(scenarios.map((each) => each.method))];
    // Scenarios that differ in method alone share a situation.
    this.situations = scenarios.length / this.methods.length;
    // The form may since have changed, so the map names every input that is not at its default.
    const isSet = (name) => scenarios.some((each) => each[name] !== process.inputs[name]?.schema.default);
    this.named = Object.keys(settings).filter((name) => name !== "method" && name in scenarios[0] && isSet(name));
    this.named.sort((a, b) => (b === "pga_g") - (a === "pga_g"));
  }

  scenario(method, situation) {
    return method * this.situations + situation;
  }

  methodTitle(name) {
    return word("method", name, this.process.methods.find((each) => each.name === name)?.title);
  }

  situationLabel(situation) {
    const label = (name) => {
      const value = this.summary.scenarios[situation][name];
      if (name === "pga_g") return `${figure(value)} g (${Math.round(value * given.library.gravity_m_s2 * 100)} gal)`;
      return `${title(name, this.process.inputs[name])} ${typeof value === "number" ? figure(value) : choiceLabel(value)}`;
    };
    return this.named.map(label).join(" · ");
  }

  /** What a layer can be coloured by. A cell has only what was interpolated. */
  quantities(layer) {
    const { settings, scenarios } = this.summary;
    if (layer !== "points") return [...new Set(["pl_class", "pl", settings.quantity, "pl_max", "nearest_m"])];
    const shaken = (name) => "pl_class" in scenarios[0] || !/^p_?l/.test(name);
    const drawn = (name) => settings.draws !== 0 || !/^(p_pl|pl_mean|pl_p\d)/.test(name);
    return QUANTITIES.filter((name) => this.columns.includes(name) && shaken(name) && drawn(name));
  }

  async rows(table, query, signal) {
    return (await api.file(api.tablePath(this.id, table, { f: "json", ...query }), signal)).json();
  }

  async points(scenario, quantity, signal) {
    const wanted = ["status", "pl_class", quantity, isThreshold(quantity) ? "untested_thickness_m" : "pl"];
    const rows = await this.rows("boreholes", { scenario, columns: [...new Set(wanted)] }, signal);
    return coloured(rows, this.xy, quantity, quantity);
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
    const [row, { label, special }] = [rows[place], scale.levels[levels[place]]];
    if (special) return label();
    return quantity === "pl_class" ? `PL ${row.pl === 0 ? 0 : row.pl.toPrecision(3)}` : figure(row[column]);
  };
  return { rows, xy, quantity, scale, levels, text, colours: scale.levels.map((each) => each.colour) };
}
