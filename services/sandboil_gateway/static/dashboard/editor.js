// One borehole, which is screened again at every change. The dataset that it came from stays as it is.

import * as api from "./api.js";
import { button, byId, dress, fill, h, swatch } from "./dom.js";
import { Field, showErrors, valuesOf } from "./fields.js";
import { LogTable } from "./log-table.js";
import { firstMethod, singleFields } from "./methods.js";
import { profile } from "./profile.js";
import { specialLabel } from "./scales.js";
import { figure, given, message, say, title, word } from "./words.js";

const TYPING_PAUSE_MS = 150;
const UP_FRONT = ["method", "pga_g", "magnitude", "motion", "region", "water_table_m"];
const ELSEWHERE = ["borehole", "boreholes"];
const TEST_COLUMNS = ["depth_m", "n_value", "soil", "fines_pct", "d50_mm", "plasticity_index", "unit_weight_kn_m3"];
// Shown only where the log has them.
const OCCASIONAL_COLUMNS = ["top_m", "bottom_m"];
const SAMPLE_COLUMNS = ["depth_m", "fines_pct", "d50_mm", "d10_mm", "clay_pct", "plasticity_index", "unit_weight_kn_m3"];
const VERDICTS = ["pl", "pl_upper", "rank", "min_fl", "h1_m", "settlement_m"];
const BLANK_ROWS = 6;
let process, hooks;

/** `onOpen` is to show the editor. `onJob` is given a job that was started from it. */
export function startEditor(described, callbacks) {
  [process, hooks] = [described, callbacks];
}

/** Open a borehole of a job, under the inputs of one of its scenarios. */
export async function editBorehole(result, id, scenario) {
  const [logged, [row], { inputs: asked }] = await Promise.all([
    api.get(`datasets/${result.job.datasets.dataset}/boreholes/${encodeURIComponent(id)}`),
    result.rows("boreholes", { borehole_id: id, scenario }),
    api.get(`jobs/${result.id}/inputs`),
  ]);
  const values = result.summary.scenarios[scenario];
  const inputs = Object.fromEntries(Object.keys(asked).map((name) => [name, values[name] ?? asked[name]]));
  const log = logged.borehole;
  // What the job took from a shake map is written out.
  if (asked.shake_map) Object.assign(inputs, { pga_g: row.pga_g, pga_scale: undefined, magnitude: values.magnitude });
  if (!inputs.pga_g && !inputs.region && !log.pga_g) inputs.pga_g = row.pga_pl5_g ?? undefined;
  editLog(log, inputs, logged.coded_warnings);
  hooks.onOpen();
}

/** With no log, an empty one to type into. */
export function editLog(log, inputs = { method: firstMethod(), pga_g: 0.2 }, cautions = []) {
  const blank = { tests: Array.from({ length: BLANK_ROWS }, () => ({})) };
  fill(byId("view-editor"), new Editor(log ?? blank, inputs, cautions, Boolean(log)).element);
}

/** An import flag is about a value as it was logged, and goes when that value is corrected. */
function withStandingFlags(edited, logged) {
  const value = (holder, name) => holder[name] ?? (name === "n_value" ? holder.n60 : undefined);
  const stands = (flag) => value(edited, given.library.flag_subjects[flag]) === value(logged, given.library.flag_subjects[flag]);
  if (!logged?.flags) return edited;
  // An N that is typed over an N60 is a raw N, whose hammer is not known.
  const raw = logged.flags.includes("n60_given") && !stands("n60_given") && { energy_ratio_pct: undefined };
  return { ...edited, ...raw, flags: logged.flags.filter(stands) };
}

function verdict(row, before) {
  const text = (each, name) => figure(each[name]);
  const tile = (name) => {
    const was = before && text(before, name) !== text(row, name) && h("small", {}, () => say("was", text(before, name)));
    return h("div", { "data-name": name }, h("dt", {}, () => title(name)), h("dd", {}, h("b", {}, text(row, name)), was));
  };
  const name = row.pl_class;
  return [
    h("h3", {}, swatch(given.colours[name ?? ""]), () => (name ? word("class", name) : specialLabel("skipped"))),
    row.reason && h("p", { class: "error" }, row.reason),
    row.flags.includes("untested") && h("p", { class: "error" }, () => word("flag_warning", "untested")),
    h("dl", { class: "tiles" }, VERDICTS.map(tile)),
  ];
}

class Editor {
  #timer;
  #loggedTests;
  #latest = 0;
  #errors = h("div", { role: "alert" });
  #answer = h("div", { id: "verdict", class: "card", role: "status" });
  #notes = h("ul", { class: "flags" });

  /** With `compared`, the first answer is kept, to show how the later ones differ. */
  constructor(log, inputs, cautions, compared) {
    Object.assign(this, { log, cautions, compared });
    this.#loggedTests = new Map(log.tests?.map((test) => [test, { ...test }]));
    const onchange = () => {
      this.#answer.ariaBusy = "true";
      clearTimeout(this.#timer);
      this.#latest++;
      this.#timer = setTimeout(() => this.update(), TYPING_PAUSE_MS);
    };
    this.own = [new Field("name", { schema: { type: "string" } }), new Field("logged_water_m", { schema: {} })];
    this.own[1].name = "water_table_m";
    for (const field of this.own) Object.assign(field, { path: `borehole.${field.name}`, value: log[field.name] });
    dress(this.own[0].control, { placeholder: log.borehole_id });
    this.fields = singleFields(process, ELSEWHERE);
    for (const field of this.fields) field.value = inputs[field.name];
    // N is corrected for the water at the time of the test, so a flood is not the same as a mended log.
    const water = this.fields.find(({ name }) => name === "water_table_m");
    fill(water.element.firstChild, h("span", {}, () => title("shaken_water_m")));
    dress(water.control, { placeholder: () => say("as_logged") });
    const logged = (name) => log.tests?.some((test) => name in test);
    const usual = TEST_COLUMNS.map((name) => (name === "n_value" && logged("n60") ? "n60" : name));
    const occasional = OCCASIONAL_COLUMNS.filter(logged);
    this.tables = [
      log.tests && new LogTable({ name: "tests", rows: log.tests, columns: [...usual, ...occasional], onchange }),
      log.layers?.length && new LogTable({ name: "layers", rows: log.layers, columns: ["bottom_m", "soil"], onchange }),
      log.samples?.length && new LogTable({ name: "samples", rows: log.samples, columns: SAMPLE_COLUMNS, onchange }),
    ].filter(Boolean);
    this.element = this.#layOut(onchange);
    this.update();
  }

  #layOut(oninput) {
    const front = UP_FRONT.map((name) => this.fields.find((field) => field.name === name));
    fill(front[UP_FRONT.indexOf("motion")].hint, () => say("motion_hint"));
    const more = this.fields.filter((field) => !front.includes(field));
    const open = more.some(({ control }) => control.value) && "";
    const elements = (fields) => fields.map(({ element }) => element);
    const soils = () => given.library.soils.map((name) => h("option", { value: () => word("soil", name) }));
    return h(
      "section",
      { class: "editor" },
      h(
        "header",
        { class: "row" },
        h("div", {}, h("h2", {}, () => say("editor")), h("p", {}, () => say(this.compared ? "editor_opened" : "editor_blank"))),
        button("new_borehole", () => editLog(), { class: "end" }),
        button("keep_as_job", () => this.keep(), { class: "primary" }),
      ),
      h("div", { class: "card", oninput }, elements([...this.own, ...front]), h("details", { open }, h("summary", {}, () => say("more_inputs")), elements(more))),
      h(
        "div",
        { class: "card" },
        this.tables.length ? elements(this.tables) : h("p", {}, () => say("readings_kept", this.log.readings.length)),
        this.#errors,
        this.#notes,
        h("datalist", { id: "soil-names" }, soils()),
      ),
      this.#answer,
    );
  }

  #record() {
    const typed = Object.fromEntries([...this.own, ...this.tables].map(({ name, value }) => [name, value]));
    typed.tests &&= typed.tests.map((test) => withStandingFlags(test, this.#loggedTests.get(test)));
    return withStandingFlags({ ...this.log, ...typed }, this.log);
  }

  #showErrors(error) {
    const errors = this.tables.reduce((left, table) => table.takeErrors(left), error?.errors ?? []);
    const rest = error?.errors?.length ? errors.length > 0 && { errors } : error;
    showErrors([...this.own, ...this.fields], this.#errors, rest || undefined);
  }

  async update() {
    const turn = ++this.#latest;
    let [reply, failure] = [];
    try {
      const borehole = this.#record();
      if (borehole.tests?.length !== 0) reply = await api.execute(process.id, { borehole, ...valuesOf(this.fields) });
    } catch (error) {
      failure = error;
    }
    if (turn !== this.#latest) return;
    this.#showErrors(failure);
    this.#show(reply, failure);
    this.#answer.ariaBusy = "false";
  }

  /** With no reply nothing of the last one stays, since it would be read as this log's. */
  #show(reply, failure) {
    const before = this.first;
    if (this.compared) this.first ??= reply;
    const { boreholes: [row] = [], slices = [], problems = [] } = reply ?? {};
    this.tables[0]?.showSlices(slices);
    const notes = [
      ...this.cautions.map((coded) => () => message(coded)),
      ...problems.filter(({ severity }) => severity !== "info").map(({ coded, cause }) => () => message(coded, cause)),
      ...(row?.flags ?? []).map((flag) => () => word("flag", flag)),
    ];
    fill(this.#notes, notes.map((note) => h("li", {}, note)));
    if (!row) return fill(this.#answer, h("p", {}, () => say(failure ? "mend_first" : "type_a_test")));
    fill(this.#answer, verdict(row, before?.boreholes[0]), profile(slices, before?.slices, row.water_table_m));
  }

  /** A job has a sheet to print, and is kept. */
  async keep() {
    try {
      const log = this.#record();
      const name = say("edited", log.name ?? log.borehole_id ?? title("borehole_id"));
      hooks.onJob(await api.execute("screening", { boreholes: [log], ...valuesOf(this.fields) }, name));
    } catch (error) {
      this.#showErrors(error);
    }
  }
}
