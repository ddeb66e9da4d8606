// The papers' calculators: a form from each one's description, its answer, and live plots.

import * as api from "./api.js";
import { CURVES } from "./curves.js";
import { byId, fill, h } from "./dom.js";
import { choiceLabel, showErrors, valuesOf } from "./fields.js";
import { methodTitle, singleFields } from "./methods.js";
import { plot } from "./plot.js";
import { figure, say, title, word } from "./words.js";

const TYPING_PAUSE_MS = 150;

function titleIn(process, name) {
  return title(name, process.columns.find((each) => each.name === name) ?? process.inputs[name]);
}

function answer(process, row) {
  const lines = process.columns.filter(({ name }) => (row[name] ?? null) !== null).map(({ name }) => {
    const value = () => (typeof row[name] === "string" ? choiceLabel(row[name]) : figure(row[name]));
    return h("tr", { "data-name": name }, h("th", {}, () => titleIn(process, name)), h("td", {}, value));
  });
  const flags = row.flags.map((flag) => h("li", {}, () => word("flag", flag, process.flags[flag])));
  return [h("h3", {}, () => say("results")), h("table", {}, lines), h("ul", { class: "flags" }, flags)];
}

async function curve(process, spec, inputs, row) {
  const { x, y, without = [], lines = () => [{}] } = spec;
  if ((row[y] ?? null) === null) return null;
  const kept = Object.fromEntries(Object.entries(inputs).filter(([name]) => !without.includes(name)));
  const line = async (changed) => {
    // A line whose method needs an input that is not given is left out.
    const { rows } = await api.execute(process.id, { ...kept, ...changed, [x]: spec.values(inputs, row) }).catch((error) => {
      if (error.status !== 422) throw error;
      return { rows: [] };
    });
    const [name, value] = Object.entries(changed)[0] ?? [];
    return {
      label: () => (name === "method" ? methodTitle(process, value) : `${titleIn(process, name)} ${figure(value)}`),
      points: rows.filter((each) => each[y] !== null).map((each) => [each[x], each[y]]),
    };
  };
  return plot({
    lines: await Promise.all(lines(inputs, (name) => process.inputs[name].schema.oneOf[0].enum).map(line)),
    marks: typeof row[x] === "number" ? [[row[x], row[y]]] : [],
    xTitle: () => titleIn(process, x),
    yTitle: () => titleIn(process, y),
    logarithmic: spec.logarithmic,
  });
}

function calculator(process) {
  const { start, plots } = CURVES[process.id] ?? { start: {}, plots: [] };
  const fields = singleFields(process, ["combine"]);
  fields.sort((a, b) => (b.name in start) - (a.name in start));
  const [errors, numbers, figures] = [h("div", { role: "alert" }), h("div", { class: "answer", role: "status" }), h("div", { class: "plots" })];
  let [timer, latest] = [null, 0];

  async function update() {
    const [turn, inputs] = [++latest, valuesOf(fields)];
    let [failure, table, drawn] = [];
    try {
      const [row] = (await api.execute(process.id, inputs)).rows;
      [table, drawn] = [answer(process, row), await Promise.all(plots.map((x) => curve(process, x, inputs, row)))];
    } catch (error) {
      failure = error;
    }
    if (turn !== latest) return;
    showErrors(fields, errors, failure);
    fill(numbers, table);
    fill(figures, drawn);
  }

  for (const field of fields) field.control.value = start[field.name] ?? "";
  const oninput = () => {
    clearTimeout(timer);
    timer = setTimeout(update, TYPING_PAUSE_MS);
  };
  update();
  return h(
    "section",
    { class: "calculator" },
    h("header", {}, h("h2", {}, () => word("process", process.id, process.title)), h("p", {}, () => word("about", process.id, process.description))),
    h("div", { class: "inputs", oninput }, fields.map((each) => each.element), errors),
    h("div", {}, numbers, figures, h("small", {}, process.citation)),
  );
}

export function startCalculators(processes) {
  const [made, shown] = [new Map(), h("div")];
  const tabs = processes.map((process) =>
    h("button", { value: process.id, onclick: () => show(process) }, () => word("process", process.id, process.title)),
  );
  function show(process) {
    if (!made.has(process)) made.set(process, calculator(process));
    for (const tab of tabs) tab.ariaPressed = String(tab.value === process.id);
    fill(shown, made.get(process));
  }
  fill(byId("view-calculators"), h("nav", { "aria-label": () => say("calculators") }, tabs), shown);
  show(processes[0]);
}
