// Starts the page, and opens the job that the address names.

import { offerDatasets, startAnalysis } from "./analysis.js";
import * as api from "./api.js";
import { startCalculators } from "./calculators.js";
import { choose, startDatasets } from "./datasets.js";
import { button, byId, errorText, fill, h, notice, relabel } from "./dom.js";
import { dismiss, openJobId, refreshJobs, unfinished } from "./jobs.js";
import { loadResult } from "./result.js";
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
  if (name === "calculators" && !byId("view-calculators").firstChild) {
    startCalculators(processes.filter((each) => "rows" in each.outputs));
  }
}

/** Something in the place of the map, or with no content the map itself. */
function showInstead(...content) {
  fill(byId("waiting"), content).hidden = !content.length;
  byId("result").hidden = content.length > 0;
}

function progressView() {
  const [bar, doing] = [h("progress", { max: 100, "aria-label": () => say("jobs") }), h("small")];
  let shown = false;
  return (job) => {
    bar.value = job.progress;
    doing.textContent = `${job.progress}% · ${message(job.coded, job.message ?? "")}`;
    if (shown) return;
    shown = true;
    const cancel = unfinished(job) && job.jobID && button("cancel", () => dismiss(job));
    showInstead(h("h2", {}, () => word("process", job.processID ?? "")), bar, doing, cancel);
  };
}

async function openJob() {
  const [id, turn, progress] = [openJobId(), ++opening, progressView()];
  const wanted = () => turn === opening;
  refreshJobs();
  if (!id) return showInstead(h("h2", {}, () => say("welcome")), h("p", {}, () => say("welcome_steps")));
  showView("map");
  try {
    const path = `jobs/${encodeURIComponent(id)}`;
    choose((await api.get(path)).datasets?.dataset);
    const job = await api.follow(path, (state) => wanted() && progress(state));
    if (!job) return;
    refreshJobs();
    if (job.status !== "successful") {
      return showInstead(h("h2", {}, () => word("status", job.status)), job.status === "failed" && errorText(job));
    }
    const process = processes.find((each) => each.id === job.processID);
    if (!("boreholes" in process.outputs)) {
      return showInstead(button("save", () => api.download(api.tablePath(id, "rows", { f: "csv" }))));
    }
    const result = await loadResult(job, process);
    if (!wanted()) return;
    showInstead();
    await showResult(result);
  } catch (error) {
    if (wanted()) showInstead(errorText(error));
  }
}

async function start() {
  showLanguage();
  byId("language").onclick = () => {
    switchLanguage();
    showLanguage();
  };
  byId("skip").onclick = () => byId("stage").focus();
  byId("change-key").hidden = !api.hasKey();
  byId("change-key").onclick = async () => (await api.askForKey(false)) && location.reload();
  const listed = (await api.get("processes")).processes;
  processes = await Promise.all(listed.map(({ id }) => api.get(`processes/${id}`)));
  for (const tab of document.querySelectorAll("[data-view]")) tab.onclick = () => showView(tab.dataset.view);
  startAnalysis(processes.filter((each) => "dataset" in each.inputs), (job) => {
    location.hash = `job=${job.jobID}`;
    byId("stage").scrollIntoView({ block: "nearest" });
  });
  addEventListener("hashchange", openJob);
  await startDatasets(offerDatasets);
  await openJob();
}

// Whatever fails with no place of its own is still shown.
addEventListener("unhandledrejection", (event) => {
  const { reason } = event;
  if (reason.name !== "AbortError") notice(() => message(reason.coded, reason.message));
  if (reason.name === "AbortError" || reason instanceof api.ApiError) event.preventDefault();
});
start();
