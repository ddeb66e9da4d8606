// Sending files with the reader options, and sending them again with other columns.

import * as api from "./api.js";
import { refreshDatasets } from "./datasets.js";
import { byId, fill, h } from "./dom.js";
import { onFiles } from "./dropping.js";
import { Field, showErrors, valuesOf } from "./fields.js";
import { say, word } from "./words.js";

// The reading has drop-downs for `columns`.
const NOT_TYPED = ["filename", "columns"];
// These were typed for one file. Left in a folded form, they would silently cut the next one.
const OF_ONE_FILE = ["rows", "sheet", "title"];
const spent = new Set();
const held = new Map(); // by dataset, the files and options that it was read from
let readerOptions = [];
let awaited = null; // the options for files that the user is choosing again

export const holdsFiles = (id) => held.has(id);

function progress(key, value) {
  const label = () => say(key);
  fill(byId("import"), h("small", {}, label), h("progress", { max: 100, value: value || 0, "aria-label": label }));
}

export async function followImport(id) {
  const dataset = await api.follow(`datasets/${id}`, (x) => progress("importing", x.progress));
  await refreshDatasets(dataset.kind === "boreholes" ? id : undefined);
  location.hash = `dataset=${id}`;
  fill(byId("import"));
}

async function upload(files, kept = {}) {
  const again = (options) => Object.assign(byId("read-again"), { hidden: false, onclick: () => upload(files, options) });
  again({ columns: kept.columns });
  showErrors(readerOptions, byId("import"));
  progress("uploading", 0);
  try {
    const [form, options] = [new FormData(), { ...kept, ...valuesOf(readerOptions) }];
    for (const [name, value] of Object.entries(options)) {
      if ((value ?? null) !== null) form.append(name, typeof value === "object" ? JSON.stringify(value) : value);
    }
    for (const [path, file] of files) form.append("file", file, path);
    const { id } = await api.upload(form, (percent) => progress("uploading", percent));
    for (const field of readerOptions) if (OF_ONE_FILE.includes(field.name)) spent.add(field);
    held.set(id, { files, options });
    await followImport(id);
  } catch (error) {
    showErrors(readerOptions, byId("import"), error)?.control.focus();
  }
}

/** The server keeps what it read, not the files. After a reload the user must choose them again. */
export function readAgain(dataset, report, columns) {
  const { files, options = report.options ?? {} } = held.get(dataset.id) ?? {};
  const merged = { ...options.columns, ...columns };
  if (files) return upload(files, { ...options, columns: merged });
  awaited = { ...options, columns: merged };
  byId("files").click();
}

export async function startUploading() {
  onFiles((files) => {
    for (const field of spent) field.value = undefined;
    upload(files, awaited ?? {});
    awaited = null;
  });
  byId("files").oncancel = () => {
    awaited = null;
  };
  const { parameters } = (await api.get("openapi.json")).paths["/datasets"].post;
  readerOptions = parameters
    .filter((each) => each.in === "query" && !NOT_TYPED.includes(each.name))
    .map(({ name, description, schema }) => {
      const field = new Field(name, { title: description, schema }, { long: name === "soil_table" });
      fill(field.hint, () => word("reader_hint", name, description));
      field.control.oninput = () => spent.delete(field);
      return field;
    });
  fill(byId("reader-options"), readerOptions.map((each) => each.element));
}
