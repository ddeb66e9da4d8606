// The form that starts a job, built from the descriptions of the processes.

import * as api from "./api.js";
import { choose, chosenDataset, findDataset, layersFor, reportOf } from "./datasets.js";
import { byId, dress, fill, h } from "./dom.js";
import { Field, showErrors, valuesOf } from "./fields.js";
import { MethodField, firstMethod } from "./methods.js";
import { coded, given, say, word } from "./words.js";

const UP_FRONT = [
  ...["pga_g", "motion", "region", "magnitude", "water_table_m", "shake_map", "hazard_curve"],
  ...["interpolation", "mesh_m", "grid_m", "districts", "outlines", "landforms"],
];
const ELSEWHERE = ["dataset", "boreholes", "method"];
const SUGGESTED_PGA = { fragility: "0.1:0.6:11", other: "0.2, 0.35" };
const SUGGESTED_GRID_M = "250";

const fields = new Map(); // by name, so that a value survives a change of process
const layerInputs = new Map(); // what each input that takes a layer declares
const edited = new Set(); // the fields whose values are the user's, not suggestions
const [about, common, folded] = [h("small"), h("div", { class: "pairs" }), h("div")];
const [errors, gone] = [h("div", { role: "alert" }), h("div", { role: "status" })];
const jobTitle = new Field("title", { schema: { type: "string" } });
let processes, process, methods, submitted;
let shown = [];

function makeField(name, described) {
  if (described.layer) layerInputs.set(name, described.layer);
  const field = new Field(name, { ...described, ...(described.layer && { schema: { enum: [] } }) }, { sweeps: true });
  if (["mesh_m", "motion", "region"].includes(name)) fill(field.hint, () => say(`${name}_hint`));
  if (name === "water_table_m") dress(field.control, { placeholder: () => say("as_logged") });
  field.element.classList.toggle("whole", name === "pga_g");
  field.control.oninput = () => edited.add(name);
  if (["pga_g", "shake_map", "motion", "region", "mesh_m"].includes(name)) field.control.onchange = suggest;
  return field;
}

function showProcess(chosen) {
  process = chosen;
  byId("analysis").elements.process.value = chosen.id;
  const place = ({ name }) => UP_FRONT.indexOf(name);
  shown = Object.keys(process.inputs).filter((name) => !ELSEWHERE.includes(name)).map((name) => fields.get(name));
  fill(common, shown.filter((x) => place(x) >= 0).sort((a, b) => place(a) - place(b)).map((x) => x.element));
  fill(folded, shown.filter((x) => place(x) < 0).map((x) => x.element));
  fill(about, h("span", {}, () => word("about", chosen.id, chosen.description)));
  return offerDatasets();
}

const tickedMethods = () => process.methods.filter(({ name }) => methods.value.includes(name));

/** What a first run needs. It must not replace shaking that the data or the user gives. */
function suggestions(report = {}) {
  const isSet = (name) => Boolean(fields.get(name).control.value.trim());
  const isOwn = (name) => edited.has(name) && isSet(name);
  const [west, south, east, north] = given.library.mesh_bounds;
  const box = report.bbox ?? [west, south, east, north];
  const onMesh = box[0] >= west && box[1] >= south && box[2] <= east && box[3] <= north;
  const mapped = report.with_pga > 0 || isSet("shake_map");
  // Level 2 at the usual suggestion, a fraction of its own acceleration, would make the ground look safe.
  const byRegion = tickedMethods().map(({ uses }) => uses.includes("region"));
  const motions = byRegion.includes(true) && !(process.id in SUGGESTED_PGA) ? [fields.get("motion").value ?? []].flat() : [];
  const region = motions.length && !byRegion.includes(false) && !mapped && !isOwn("pga_g") ? given.library.strongest_region : "";
  const designed = motions.map((motion) => given.library.strongest_pga_g[motion]).join(", ");
  const shaken = mapped || (edited.has("region") ? isSet("region") : region);
  return {
    region,
    pga_g: shaken ? "" : designed || (SUGGESTED_PGA[process.id] ?? SUGGESTED_PGA.other),
    interpolation: "kriging",
    grid_m: onMesh || isSet("mesh_m") ? "" : SUGGESTED_GRID_M,
  };
}

/** A field is hidden only while it is empty, so that nothing unseen is ever sent. */
function hideIdleFields() {
  const heeded = tickedMethods().flatMap(({ uses }) => uses);
  const idle = (name) => (layerInputs.has(name) ? !layersFor(layerInputs.get(name)).length : !heeded.includes(name));
  for (const { name, element, control } of shown) {
    element.hidden = (layerInputs.has(name) || ["motion", "region"].includes(name)) && idle(name) && !control.value;
  }
}

async function suggest() {
  const dataset = chosenDataset();
  const report = dataset && (await reportOf(dataset));
  const [magnitude, shakeMap] = [fields.get("magnitude"), fields.get("shake_map").value];
  magnitude.control.placeholder = (shakeMap && (await reportOf({ id: shakeMap })).magnitude) || magnitude.fallback;
  if (dataset?.id !== chosenDataset()?.id) return;
  if (!methods.edited) methods.value = firstMethod(report);
  const suggested = suggestions(report);
  for (const [name, text] of Object.entries(suggested)) if (!edited.has(name)) fields.get(name).control.value = text;
  fill(fields.get("pga_g").hint, h("span", {}, () => say(suggested.pga_g ? "sweep_hint" : "own_pga")));
  hideIdleFields();
}

export async function offerDatasets() {
  for (const [name, declared] of layerInputs) {
    fields.get(name).offer(layersFor(declared).map((each) => [each.id, each.label]));
  }
  await suggest();
}

/** Put a job's inputs back into the form, unless they have just come from it. */
export async function restoreInputs(job) {
  const own = processes.find((each) => each.id === job.processID);
  if (!own || job.jobID === submitted || job.status === "dismissed") return;
  submitted = null;
  const { inputs } = await api.get(`jobs/${job.jobID}/inputs`);
  choose(inputs.dataset);
  await showProcess(own);
  const report = chosenDataset() && (await reportOf(chosenDataset()));
  for (const field of fields.values()) field.value = inputs[field.name];
  [methods.value, jobTitle.value] = [inputs.method, job.title];
  methods.edited = String(inputs.method) !== firstMethod(report);
  edited.clear();
  for (const [name, text] of Object.entries(suggestions(report))) {
    if (fields.get(name).control.value !== text) edited.add(name);
  }
  if (shown.some((x) => folded.contains(x.element) && x.control.value)) folded.parentElement.open = true;
  const lost = ["dataset", ...layerInputs.keys()].some((name) => inputs[name] && findDataset(inputs[name])?.status !== "ready");
  fill(gone, lost && h("p", { class: "error" }, () => say("dataset_gone")));
  showErrors([methods, ...shown], errors);
  await suggest();
}

async function submit(onJob) {
  const all = [methods, jobTitle, ...shown];
  try {
    if (!chosenDataset()) throw new api.ApiError(422, { coded: coded("need_data") });
    if (!methods.value.length) {
      throw new api.ApiError(422, { errors: [{ field: "method", coded: coded("need_method") }] });
    }
    await suggest();
    const { title, ...inputs } = valuesOf(all);
    const job = await api.execute(process.id, { dataset: chosenDataset().id, ...inputs }, title);
    submitted = job.jobID;
    showErrors(all, errors);
    fill(gone);
    onJob(job);
  } catch (error) {
    showErrors(all, errors, error)?.control.focus();
  }
}

export function startAnalysis(offered, onJob) {
  processes = offered;
  for (const [name, described] of processes.flatMap(({ inputs }) => Object.entries(inputs))) {
    if (!fields.has(name) && !ELSEWHERE.includes(name)) fields.set(name, makeField(name, described));
  }
  const kinds = processes.map((each) => {
    const input = h("input", { type: "radio", name: "process", value: each.id, onchange: () => showProcess(each) });
    return h("label", {}, input, h("span", {}, () => word("process", each.id, each.title)));
  });
  const run = h("button", { id: "run", class: "primary" }, () => say("run"));
  methods = new MethodField(processes[0], suggest);
  fill(
    byId("analysis"),
    gone,
    h("div", { class: "segments", role: "radiogroup", "aria-label": () => say("process") }, kinds),
    about,
    methods.element,
    common,
    h("details", {}, h("summary", {}, () => say("more_inputs")), folded),
    jobTitle.element,
    h("div", { class: "submit" }, errors, run),
  ).onsubmit = async (event) => {
    event.preventDefault();
    if (run.ariaDisabled === "true") return;
    run.ariaDisabled = "true";
    await submit(onJob);
    run.ariaDisabled = "false";
  };
  showProcess(processes[0]);
}
