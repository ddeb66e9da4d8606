// The list of jobs, which follows them while any is unfinished.

import * as api from "./api.js";
import { expiry, findDataset } from "./datasets.js";
import { button, byId, fill, h } from "./dom.js";
import { moment, say, word } from "./words.js";

const PAGE = 8;
const items = new Map(); // kept while a job's status stays, so that polling never moves the focus
let [limit, timer, latest] = [PAGE, null, 0];

export const unfinished = (job) => ["accepted", "running"].includes(job.status);
export const jobName = (job) => job.title ?? word("process", job.processID ?? "");
/** What its name leaves unsaid. */
export const jobSubject = (job) =>
  [job.title && word("process", job.processID), findDataset(job.datasets?.dataset)?.label, moment(job.created, false)].filter(Boolean).join(" · ");
const openJobId = () => new URLSearchParams(location.hash.slice(1)).get("job");

export async function dismiss(job) {
  if (job.status === "successful" && !confirm(say("remove_job"))) return;
  await api.remove(`jobs/${job.jobID}`);
  if (job.status === "successful" && job.jobID === openJobId()) location.hash = "";
  await refreshJobs();
}

function item(job) {
  const link = h("a", { href: `#job=${job.jobID}` }, () => jobName(job), h("small", {}, () => jobSubject(job)), expiry(job));
  return h(
    "li",
    {},
    link,
    h("span", { class: `badge ${job.status}` }, () => word("status", job.status)),
    button(unfinished(job) ? "cancel" : "remove", () => dismiss(job), { class: "link" }),
    unfinished(job) && h("progress", { max: 100, "aria-label": () => word("status", job.status) }),
  );
}

function show(jobs) {
  const list = byId("jobs");
  const wanted = jobs.map((job) => {
    const key = `${job.jobID} ${job.status} ${job.expires}`;
    if (!items.has(key)) items.set(key, item(job));
    items.get(key).querySelector("progress")?.setAttribute("value", job.progress);
    items.get(key).firstChild.ariaCurrent = String(job.jobID === openJobId());
    return items.get(key);
  });
  if (!jobs.length) return fill(list, h("li", {}, h("small", {}, () => say("no_jobs"))));
  for (const old of [...list.children]) if (!wanted.includes(old)) old.remove();
  for (const [place, each] of wanted.entries()) {
    if (list.children[place] !== each) list.insertBefore(each, list.children[place]);
  }
}

export async function refreshJobs() {
  const turn = ++latest;
  clearTimeout(timer);
  const page = await api.get(`jobs?status=accepted,running,successful,failed&limit=${limit}`).catch((error) => {
    if (!api.isPassing(error)) throw error;
  });
  if (turn !== latest) return;
  if (!page || page.jobs.some(unfinished)) timer = setTimeout(refreshJobs, page ? 1000 : 5000);
  if (!page) return;
  show(page.jobs);
  byId("older-jobs").hidden = !page.links.some((link) => link.rel === "next");
  byId("older-jobs").onclick = () => {
    limit += 5 * PAGE;
    refreshJobs();
  };
}
