// Starts the page, and opens the job or dataset that the address names.

import { offerDatasets, restoreInputs, startAnalysis } from "./analysis.js";
import * as api from "./api.js";
import { startCalculators } from "./calculators.js";
import { choose, startDatasets } from "./datasets.js";
import { button, byId, dress, errorText, fill, h, notice, relabel } from "./dom.js";
import { editLog, startEditor } from "./editor.js";
import { dismiss, jobName, refreshJobs, unfinished } from "./jobs.js";
import { datasetPage } from "./quality.js";
import { loadResult } from "./result.js";
import { followImport, startUploading } from "./uploading.js";
import { showResult } from "./viewer.js";
import { language, message, say, switchLanguage, word } from "./words.js";

let processes = [];
let opening = 0;

function showLanguage() {
  document.documentElement.lang = language;
  const [lang, textContent] = language === "ja" ? ["en", "English"] : ["ja", "日本語"];
  Object.assign(byId("language"), { lang, textContent });
  relabel();
}

function showView(name) {
  for (const tab of document.querySelectorAll("[data-view]")) {
    tab.ariaPressed = String(tab.dataset.view === name);
    byId(`view-${tab.dataset.view}`).hidden = tab.dataset.view !== name;
  }
  if (byId(`view-${name}`).firstChild) return;
  if (name === "calculators") startCalculators(processes.filter((each) => "rows" in each.outputs));
  if (name === "editor") editLog();
}

/** One of the parts of the stage, with new content unless it is the map. */
function showOnStage(id, ...content) {
  for (const part of byId("stage").children) part.hidden = part.id !== id;
  if (content.length) fill(byId(id), content);
}

function progressView() {
  const [bar, doing] = [h("progress", { max: 100, "aria-label": () => say("jobs") }), h("small")];
  let shown = false;
  return (job) => {
    bar.value = job.progress;
    fill(doing, h("span", {}, () => `${job.progress}% · ${message(job.coded, job.message ?? "")}`));
    if (shown) return;
    shown = true;
    const cancel = unfinished(job) && job.jobID && button("cancel", () => dismiss(job));
    showOnStage("waiting", h("h2", {}, () => jobName(job)), bar, doing, cancel);
  };
}

async function openJob(id, wanted) {
  const [path, progress] = [`jobs/${encodeURIComponent(id)}`, progressView()];
  const first = await api.get(path);
  if (wanted()) await restoreInputs(first);
  const job = await api.follow(path, (state) => wanted() && progress(state));
  if (!job) return;
  refreshJobs();
  if (job.status !== "successful") {
    return showOnStage("waiting", h("h2", {}, () => word("status", job.status)), job.status === "failed" && errorText(job));
  }
  const process = processes.find((each) => each.id === job.processID);
  if (!process.methods.length) {
    const table = Object.keys(process.outputs).find((name) => name !== "summary");
    return showOnStage("waiting", button("save", () => api.download(api.tablePath(id, table, { f: "csv" }))));
  }
  const result = await loadResult(job, process);
  if (!wanted()) return;
  showOnStage("result");
  byId("result").dataset.id = id;
  await showResult(result);
}

async function openDataset(id, wanted) {
  const content = await datasetPage(id);
  if (!wanted()) return;
  choose(id);
  showOnStage("reading", content);
  byId("reading").dataset.id = id;
}

function showWelcome() {
  const steps = ["logs", "run", "deliver"].map((step) => h("li", {}, () => say(`welcome_${step}`)));
  showOnStage("waiting", h("h2", {}, () => say("welcome")), h("ol", {}, steps), h("small", {}, () => say("welcome_terms")));
}

async function openAddress() {
  const [named, turn] = [new URLSearchParams(location.hash.slice(1)), ++opening];
  const wanted = () => turn === opening;
  refreshJobs();
  if (named.size) showView("map");
  try {
    if (named.get("job")) await openJob(named.get("job"), wanted);
    else if (named.get("dataset")) await openDataset(named.get("dataset"), wanted);
    else showWelcome();
  } catch (error) {
    if (wanted()) showOnStage("waiting", errorText(error));
  }
}

function showJob(job) {
  location.hash = `job=${job.jobID}`;
  byId("stage").scrollIntoView({ block: "nearest" });
}

async function start() {
  showLanguage();
  byId("language").onclick = () => {
    switchLanguage();
    showLanguage();
  };
  dress(byId("template"), { href: () => `dashboard/template.xlsx?language=${language}` });
  byId("skip").onclick = () => byId("stage").focus();
  byId("change-key").hidden = !api.hasKey();
  byId("change-key").onclick = async () => (await api.askForKey(false)) && location.reload();
  const listed = (await api.get("processes")).processes;
  processes = await Promise.all(listed.map(({ id }) => api.get(`processes/${id}`)));
  for (const tab of document.querySelectorAll("[data-view]")) tab.onclick = () => showView(tab.dataset.view);
  startAnalysis(processes.filter((each) => "dataset" in each.inputs && each.methods.length), showJob);
  startEditor(processes.find((each) => each.id === "borehole"), { onOpen: () => showView("editor"), onJob: showJob });
  const [[newest]] = await Promise.all([startDatasets(offerDatasets), startUploading()]);
  addEventListener("hashchange", openAddress);
  if (newest?.status === "importing" && !location.hash) followImport(newest.id);
  await openAddress();
}

// Whatever fails with no place of its own is still shown.
addEventListener("unhandledrejection", (event) => {
  const { reason } = event;
  if (reason.name !== "AbortError") notice(() => message(reason.coded, reason.message));
  if (reason.name === "AbortError" || reason instanceof api.ApiError) event.preventDefault();
});
start();
