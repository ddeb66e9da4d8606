// The list of datasets, and the card of the chosen one.

import * as api from "./api.js";
import { button, byId, fill, h, labelled, options } from "./dom.js";
import { figure, moment, say, title, word } from "./words.js";

const MOST_SHOWN = 3; // of the datasets that hold no boreholes
const choice = h("select", { name: "dataset", onchange: () => choose(choice.value) });
const reports = new Map();
let datasets = [];
let onChange;

export const findDataset = (id) => datasets.find((each) => each.id === id);
export const chosenDataset = () => findDataset(choice.value);
export const datasetsOf = (...kinds) =>
  datasets.filter((each) => each.status === "ready" && kinds.includes(each.kind));

const shares = (wanted, held) => !wanted.length || wanted.some((name) => held.includes(name));
/** The layers that meet what an input declares. */
export const layersFor = ({ geometries, attributes }) =>
  datasets.filter(({ status, layer }) => status === "ready" && layer && shares(geometries, layer.geometries) && shares(attributes, layer.attributes));

/** What was read and assumed. It never changes, so it is fetched once. */
export async function reportOf({ id }) {
  if (!reports.has(id)) reports.set(id, (await api.get(`datasets/${id}/problems?limit=1`)).report);
  return reports.get(id);
}

export function choose(id) {
  if (datasetsOf("boreholes").some((each) => each.id === id)) choice.value = id;
  const dataset = chosenDataset();
  const others = datasets.filter((each) => each.status === "ready" && each.kind !== "boreholes");
  byId("dataset-choice").hidden = !dataset;
  byId("drop").classList.toggle("small", Boolean(dataset));
  fill(byId("dataset"), dataset && card(dataset));
  const [items, summary] = [others.map(otherItem), h("summary", {}, () => say("older_datasets", others.length - MOST_SHOWN))];
  const older = items.length > MOST_SHOWN && h("li", {}, h("details", {}, summary, h("ul", {}, items.slice(MOST_SHOWN))));
  fill(byId("other-datasets"), items.slice(0, MOST_SHOWN), older);
  onChange();
}

function removal(dataset) {
  const remove = async () => {
    if (!confirm(say("remove_dataset", dataset.label))) return;
    await api.remove(`datasets/${dataset.id}`);
    if (location.hash === `#dataset=${dataset.id}`) location.hash = "";
    await refreshDatasets();
  };
  return button("remove", remove, { class: "link" });
}

/** When a dataset or job will be deleted, if ever. */
export const expiry = ({ expires }) => expires && h("small", { class: "expiry" }, () => say("expires", moment(expires)));

export function counts(dataset) {
  const names = dataset.kind === "boreholes" ? ["boreholes", "usable_boreholes", "tests"] : ["areas"];
  const count = (name) => h("div", {}, h("dt", {}, () => title(name)), h("dd", {}, figure(dataset[name])));
  return h("dl", { class: "counts" }, names.map(count));
}

function card(dataset) {
  const reading = h("a", { href: `#dataset=${dataset.id}` }, () => say("reading"));
  return [
    h("div", { class: "row" }, counts(dataset), removal(dataset)),
    h("div", { class: "row" }, reading, badges(dataset)),
    expiry(dataset),
  ];
}

function otherItem(dataset) {
  const link = h("a", { href: `#dataset=${dataset.id}` }, dataset.label);
  return h("li", { class: "row" }, h("span", { class: "badge" }, () => word("kind", dataset.kind)), link, badges(dataset), removal(dataset));
}

function badges(dataset) {
  return ["error", "warning"].map((severity) => {
    const count = dataset.problems?.[severity];
    const text = () => `${word("severity", severity)} ${figure(count)}`;
    return count ? h("span", { class: `badge ${severity}-badge` }, text) : null;
  });
}

export async function refreshDatasets(id = choice.value) {
  ({ datasets } = await api.get("datasets?limit=1000"));
  const seen = new Map();
  // The same files may be read twice, with other options. The later ones are numbered.
  for (const each of datasets.toReversed()) {
    const name = each.title ?? (each.files > 1 ? `${each.name} +${figure(each.files - 1)}` : each.name);
    if (each.status === "ready") seen.set(name, (seen.get(name) ?? 0) + 1);
    each.label = seen.get(name) > 1 ? `${name} (${seen.get(name)})` : name;
  }
  fill(choice, options(datasetsOf("boreholes").map((each) => [each.id, each.label])));
  choose(id);
  return datasets;
}

/** `changed` is called whenever the list or the chosen dataset may have changed. */
export function startDatasets(changed) {
  onChange = changed;
  fill(byId("dataset-choice"), labelled(() => title("dataset"), choice)).hidden = true;
  return refreshDatasets();
}
