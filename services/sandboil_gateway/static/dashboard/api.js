// Calls to the public API, with the key if the server wants one.

import { byId, notice } from "./dom.js";
import { coded, language, say } from "./words.js";

const KEY = "sandboil-key";
const PASSING = [0, 502, 503, 504];
const MOST_RETRIES = 5;
let asking = null;

export class ApiError extends Error {
  constructor(status, problem = {}) {
    super(problem.detail ?? (status ? `HTTP ${status}` : say("unreachable")));
    this.status = status;
    this.coded = status ? problem.coded : coded("unreachable");
    this.errors = problem.errors ?? [];
  }
}

export const pause = (seconds) => new Promise((done) => setTimeout(done, seconds * 1000));
export const hasKey = () => sessionStorage.getItem(KEY) !== null;

function authorization() {
  // A header holds bytes, so a key beyond ASCII goes as UTF-8.
  const bytes = new TextEncoder().encode(sessionStorage.getItem(KEY));
  return hasKey() ? { Authorization: `Bearer ${String.fromCharCode(...bytes)}` } : {};
}

/** Resolves to whether a key was given. Calls that are refused together share one prompt. */
export function askForKey(refused) {
  asking ??= new Promise((resolve) => {
    const dialog = byId("key-dialog");
    byId("key-wrong").hidden = !refused;
    byId("change-key").hidden = false;
    dialog.returnValue = "";
    dialog.onclose = () => {
      if (dialog.returnValue) sessionStorage.setItem(KEY, byId("key").value.trim());
      [byId("key").value, asking] = ["", null];
      resolve(Boolean(dialog.returnValue));
    };
    dialog.showModal();
  });
  return asking;
}

async function answered(attempt, method) {
  for (let busy = 0; ; ) {
    const key = sessionStorage.getItem(KEY);
    const reply = await attempt().catch((error) => {
      throw error.name === "AbortError" ? error : new ApiError(0);
    });
    if (reply.ok) return reply;
    // A server that has many downloads under way says when to ask again.
    if (reply.status === 503 && reply.headers.has("Retry-After") && busy++ < MOST_RETRIES && method === "GET") {
      await pause(Number(reply.headers.get("Retry-After")));
      continue;
    }
    const keyed = async () => key !== sessionStorage.getItem(KEY) || askForKey(hasKey());
    if (reply.status !== 401 || !(await keyed())) {
      throw new ApiError(reply.status, await reply.json().catch(() => undefined));
    }
  }
}

function send(path, { headers, ...rest } = {}) {
  return answered(() => fetch(path, { headers: { ...headers, ...authorization() }, ...rest }), rest.method ?? "GET");
}

export const get = async (path) => (await send(path)).json();
export const remove = (path) => send(path, { method: "DELETE" });

export async function execute(process, inputs, title) {
  const request = { method: "POST", headers: { "Content-Type": "application/json" } };
  const body = JSON.stringify({ inputs, title });
  const query = process === "borehole" ? `?language=${language}` : "";
  return (await send(`processes/${process}/execution${query}`, { ...request, body })).json();
}

/** Unlike `fetch`, XMLHttpRequest tells how much has been sent. */
export async function upload(form, onProgress) {
  const attempt = () =>
    new Promise((resolve, reject) => {
      const request = new XMLHttpRequest();
      request.open("POST", "datasets");
      for (const header of Object.entries(authorization())) request.setRequestHeader(...header);
      request.upload.onprogress = (event) => onProgress((100 * event.loaded) / event.total);
      request.onload = () => resolve(new Response(request.response, { status: request.status }));
      request.onerror = () => reject(new ApiError(0));
      request.send(form);
    });
  return (await answered(attempt, "POST")).json();
}

/** Whether an error is worth waiting out, as while the server restarts. */
export const isPassing = (error) => PASSING.includes(error.status);

/** A dataset or job once its work has ended. `onState` may return false to stop following. */
export async function follow(path, onState) {
  for (let seconds = 0.1; ; seconds = Math.min(seconds * 1.3, 2)) {
    const state = await get(path).catch((error) => {
      if (!isPassing(error)) throw error;
      return { status: "accepted", progress: 0, message: error.message, coded: error.coded };
    });
    if (onState(state) === false) return null;
    if (!["importing", "accepted", "running"].includes(state.status)) return state;
    await pause(seconds);
  }
}

export function tablePath(jobId, table, query) {
  return `jobs/${encodeURIComponent(jobId)}/results/${table}?${new URLSearchParams(query)}`;
}

/** A file's reply, once the server has built it. */
export async function file(path, signal) {
  for (;;) {
    const reply = await send(path, { signal });
    if (reply.status !== 202) return reply;
    await pause(Number(reply.headers.get("Retry-After") ?? 1));
  }
}

/** A link could not carry the key, so the file is fetched and then handed to the browser. */
export async function download(path, name) {
  notice(() => say("preparing"));
  const reply = await file(path);
  const link = document.createElement("a");
  link.download = name ?? reply.headers.get("Content-Disposition").match(/"(.*)"/)[1];
  link.href = URL.createObjectURL(await reply.blob());
  link.click();
  notice();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
}
