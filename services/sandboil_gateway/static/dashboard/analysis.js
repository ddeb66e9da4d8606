// The form that starts a job, built from the descriptions of the processes.

import * as api from "./api.js";
import { chosenDataset, datasetsOf } from "./datasets.js";
import { byId, dress, fill, h, options } from "./dom.js";
import { Field, showErrors, valuesOf } from "./fields.js";
import { coded, say, title, word } from "./words.js";

const TICKED = ["konno", "jra2017"];
const UP_FRONT = ["pga_g", "magnitude", "water_table_m", "mesh_m", "quantity", "shake_map", "districts"];
const ELSEWHERE = ["dataset", "boreholes", "method"];
const KINDS = { shake_map: ["shake_map"], districts: ["districts", "shake_map"] };
const SUGGESTED_PGA = "0.2, 0.35";

const fields = new Map(); // by name, so that a value survives a change of process
const [about, common, folded] = [h("small"), h("div", { class: "pairs" }), h("div")];
const errors = h("div", { role: "alert" });
let process, methods;
let shown = [];
let pgaEdited = false;

function methodField(described) {
  const box = ({ name, title: english }) =>
    h(
      "label",
      { class: "tick" },
      h("input", { type: "checkbox", name: "method", value: name, checked: TICKED.includes(name) }),
      h("span", {}, () => word("method", name, english), h("small", {}, () => word("advice", name, ""))),
    );
  const rank = ({ name, source }) => (TICKED.includes(name) ? 0 : source === "code" ? 1 : 2);
  const boxes = described.toSorted((a, b) => rank(a) - rank(b)).map(box);
  const advice = h("small", {}, () => word("advice", "all"));
  const more = h("details", {}, h("summary", {}, () => say("more_methods")), advice, boxes.slice(TICKED.length));
  const [legend, own] = [h("legend", {}, () => title("method")), h("div")];
  const element = h("fieldset", { tabindex: -1 }, legend, boxes.slice(0, TICKED.length), more, own);
  return {
    name: "method",
    element,
    control: element,
    errors: own,
    get value() {
      return [...element.querySelectorAll(":checked")].map((each) => each.value);
    },
  };
}

function fieldFor([name, described]) {
  if (!fields.has(name)) {
    const choices = name in KINDS ? { schema: { enum: [] } } : {};
    fields.set(name, new Field(name, { ...described, ...choices }, { sweeps: true }));
    if (name === "mesh_m") fill(fields.get(name).hint, () => say("mesh_hint"));
  }
  return fields.get(name);
}

function showProcess(chosen) {
  process = chosen;
  const place = ({ name }) => UP_FRONT.indexOf(name);
  shown = Object.entries(process.inputs).filter(([name]) => !ELSEWHERE.includes(name)).map(fieldFor);
  fill(common, shown.filter((x) => place(x) >= 0).sort((a, b) => place(a) - place(b)).map((x) => x.element));
  fill(folded, shown.filter((x) => place(x) < 0).map((x) => x.element));
  fill(about, h("span", {}, () => word("about", chosen.id, chosen.description)));
  offerDatasets();
}

/** A suggested acceleration must not silently replace one that the data or the user gives. */
async function suggestShaking() {
  const [pga, dataset] = [fields.get("pga_g"), chosenDataset()];
  const show = (carried) => {
    const given = carried || Boolean(fields.get("shake_map").value || fields.get("region").value);
    if (!pgaEdited) pga.control.value = given ? "" : SUGGESTED_PGA;
    fill(pga.hint, h("span", {}, () => say(given ? "own_pga" : "sweep_hint")));
  };
  if (dataset) dataset.quality ??= await api.get(`datasets/${dataset.id}/problems?limit=1`);
  if (dataset === chosenDataset()) show(dataset?.quality.report.with_pga > 0);
}

export async function offerDatasets() {
  if (!process) return;
  for (const field of shown.filter(({ name }) => name in KINDS)) {
    const [found, kept] = [datasetsOf(...KINDS[field.name]), field.value];
    field.schema.enum = found.map((each) => each.id);
    fill(field.control, options([["", () => say("none")], ...found.map((x) => [x.id, x.label])]));
    field.control.value = field.schema.enum.includes(kept) ? kept : "";
  }
  await suggestShaking();
}

async function submit(onJob) {
  const all = [methods, ...shown];
  try {
    if (!chosenDataset()) throw new api.ApiError(422, { coded: coded("need_data") });
    if (!methods.value.length) {
      throw new api.ApiError(422, { errors: [{ field: "method", coded: coded("need_method") }] });
    }
    await suggestShaking();
    const job = await api.execute(process.id, { dataset: chosenDataset().id, ...valuesOf(all) });
    showErrors(all, errors);
    onJob(job);
  } catch (error) {
    showErrors(all, errors, error)?.control.focus();
  }
}

export function startAnalysis(processes, onJob) {
  const kinds = processes.map((each, place) => {
    const radio = { type: "radio", name: "process", value: each.id, checked: !place };
    const input = h("input", { ...radio, onchange: () => showProcess(each) });
    return h("label", {}, input, h("span", {}, () => word("process", each.id, each.title)));
  });
  const run = h("button", { id: "run", class: "primary" }, () => say("run"));
  methods = methodField(processes[0].methods);
  fill(
    byId("analysis"),
    h("div", { class: "segments", role: "radiogroup", "aria-label": () => say("process") }, kinds),
    about,
    methods.element,
    common,
    h("details", {}, h("summary", {}, () => say("more_inputs")), folded),
    h("div", { class: "submit" }, errors, run),
  ).onsubmit = async (event) => {
    event.preventDefault();
    if (run.ariaDisabled === "true") return;
    run.ariaDisabled = "true";
    await submit(onJob);
    run.ariaDisabled = "false";
  };
  showProcess(processes[0]);
  dress(fields.get("water_table_m").control, { placeholder: () => say("as_logged") });
  fields.get("pga_g").element.classList.add("whole");
  fields.get("pga_g").control.oninput = () => {
    pgaEdited = true;
  };
  for (const name of ["shake_map", "region"]) fields.get(name).control.onchange = suggestShaking;
}
