// Uploading, and the list of datasets.

import * as api from "./api.js";
import { button, byId, errorText, fill, h, labelled, options } from "./dom.js";
import { onFiles } from "./dropping.js";
import { Field, showErrors, valuesOf } from "./fields.js";
import { showQuality } from "./quality.js";
import { figure, say, title, word } from "./words.js";

const LONG_OPTIONS = ["columns", "soil_table"];
const choice = h("select", { name: "dataset", onchange: () => choose(choice.value) });
let datasets = [];
let readerOptions = [];
let onChange;

export const chosenDataset = () => datasets.find((each) => each.id === choice.value);
export const datasetName = (id) => datasets.find((each) => each.id === id)?.label;
export const datasetsOf = (...kinds) =>
  datasets.filter((each) => each.status === "ready" && kinds.includes(each.kind));

export function choose(id) {
  if (datasetsOf("boreholes").some((each) => each.id === id)) choice.value = id;
  const dataset = chosenDataset();
  byId("dataset-choice").hidden = !dataset;
  byId("drop").classList.toggle("small", Boolean(dataset));
  fill(byId("dataset"), dataset && card(dataset));
  onChange();
}

function card(dataset) {
  const counts = ["boreholes", "usable_boreholes", "tests"].map((name) =>
    h("div", {}, h("dt", {}, () => title(name)), h("dd", {}, figure(dataset[name]))),
  );
  const remove = async () => {
    if (!confirm(say("remove_dataset", dataset.label))) return;
    await api.remove(`datasets/${dataset.id}`);
    await refresh();
  };
  return [
    h("div", { class: "row" }, h("dl", { class: "counts" }, counts), button("remove", remove, { class: "link" })),
    h("div", { class: "row" }, qualityButton(dataset), badges(dataset)),
  ];
}

const qualityButton = (dataset) => button("quality", () => showQuality(dataset), { class: "link" });

function badges(dataset) {
  return ["error", "warning"].map((severity) => {
    const count = dataset.problems?.[severity];
    const text = () => `${word("severity", severity)} ${figure(count)}`;
    return count ? h("span", { class: `badge ${severity}-badge` }, text) : null;
  });
}

async function refresh(id = choice.value) {
  ({ datasets } = await api.get("datasets?limit=1000"));
  for (const each of datasets) {
    each.label = each.files > 1 ? `${each.name} +${figure(each.files - 1)}` : each.name;
  }
  fill(choice, options(datasetsOf("boreholes").map((each) => [each.id, each.label])));
  choose(id);
}

function progress(key, value) {
  const label = () => say(key);
  fill(byId("import"), h("small", {}, label), h("progress", { max: 100, value: value || 0, "aria-label": label }));
}

async function imported(id) {
  const dataset = await api.follow(`datasets/${id}`, (x) => progress("importing", x.progress));
  await refresh(dataset.kind === "boreholes" ? id : undefined);
  if (dataset.status === "failed") {
    fill(byId("import"), errorText(dataset), qualityButton(dataset));
  } else if (dataset.kind === "boreholes") {
    fill(byId("import"));
  } else {
    const added = h("p", {}, () => say("added", dataset.name, title(dataset.kind)));
    fill(byId("import"), added, h("div", { class: "row" }, qualityButton(dataset), badges(dataset)));
  }
}

async function upload(files) {
  Object.assign(byId("read-again"), { hidden: false, onclick: () => upload(files) });
  const form = new FormData();
  for (const option of Object.entries(valuesOf(readerOptions))) form.append(...option);
  for (const [path, file] of files) form.append("file", file, path);
  showErrors(readerOptions, byId("import"));
  progress("uploading", 0);
  try {
    await imported((await api.upload(form, (percent) => progress("uploading", percent))).id);
  } catch (error) {
    showErrors(readerOptions, byId("import"), error)?.control.focus();
  }
}

async function describeOptions() {
  const { parameters } = (await api.get("openapi.json")).paths["/datasets"].post;
  readerOptions = parameters
    .filter((each) => each.in === "query" && each.name !== "filename")
    .map(({ name, description, schema }) => {
      const field = new Field(name, { title: description, schema }, { long: LONG_OPTIONS.includes(name) });
      fill(field.hint, () => word("reader_hint", name, description));
      return field;
    });
  fill(byId("reader-options"), readerOptions.map((each) => each.element));
}

/** `changed` is called whenever the list or the chosen dataset may have changed. */
export async function startDatasets(changed) {
  onChange = changed;
  fill(byId("dataset-choice"), labelled(() => title("dataset"), choice)).hidden = true;
  onFiles(upload);
  await Promise.all([describeOptions(), refresh()]);
  if (datasets[0]?.status === "importing") imported(datasets[0].id);
}
