// A table of a log's tests, layers or samples, in which every cell can be typed over.

import { button, errorText, fill, h } from "./dom.js";
import { number } from "./typing.js";
import { say, title, word } from "./words.js";

const SHOWN_DIGITS = 4;
const ASSUMED = ["fines_pct", "d50_mm", "unit_weight_kn_m3"];
const SAME_DEPTH_M = 1e-6;

const heading = (name) => title(name, { title: word("column", name) });
const isFilled = (row) => Object.keys(row).some((name) => name !== "flags");

function safetyFactor({ fl, reason, pl_part }) {
  if (fl === null) return h("small", {}, () => word("reason", reason));
  return h("b", { class: pl_part > 0 && "liquefied" }, fl.toFixed(2));
}

export class LogTable {
  #body = h("tbody");
  #errors = h("div", { role: "alert" });
  #lines = new Map();

  /** It changes `rows` in place, so that whatever it has no column for is kept. */
  constructor({ name, rows, columns, onchange }) {
    const answers = name === "tests" ? ["fl"] : [];
    Object.assign(this, { name, rows, columns, answers, onchange });
    const head = h("tr", {}, [...columns, ...answers].map((column) => h("th", { scope: "col" }, () => heading(column))), h("td"));
    const add = () => this.#show(rows.push({})).at(-1).querySelector("input").focus();
    const table = h("table", { id: `edit-${name}`, class: "log" }, h("thead", {}, head), this.#body);
    this.element = h("div", {}, h("h3", {}, () => say(`edit_${name}`)), h("div", { class: "scroll" }, table), this.#errors, button("add_row", add, { class: "link" }));
    this.#show();
  }

  /** The rows that are not blank. */
  get value() {
    return this.rows.filter(isFilled);
  }

  #set(row, column, text) {
    if (!text.trim()) delete row[column];
    else row[column] = column === "soil" ? text.trim() : number(text);
  }

  #input(row, column) {
    const value = typeof row[column] === "number" ? Number(row[column].toPrecision(SHOWN_DIGITS)) : row[column];
    const oninput = ({ target }) => {
      this.#set(row, column, target.value);
      this.onchange();
    };
    const kind = column === "soil" ? { list: "soil-names" } : { inputmode: "decimal" };
    const label = () => `${heading(column)}, ${say("row", this.rows.indexOf(row) + 1)}`;
    const onpaste = (event) => this.#paste(event, row, column);
    return h("input", { type: "text", name: column, value, autocomplete: "off", "aria-label": label, oninput, onpaste, ...kind });
  }

  /** Cells that were copied from a spreadsheet fill the table from this one on. */
  #paste(event, row, column) {
    const text = event.clipboardData.getData("text").replace(/[\r\n]+$/, "");
    if (!/[\t\n]/.test(text)) return;
    event.preventDefault();
    const [first, columns] = [this.rows.indexOf(row), this.columns.slice(this.columns.indexOf(column))];
    for (const [down, line] of text.split(/\r?\n/).entries()) {
      this.rows[first + down] ??= {};
      for (const [across, cell] of line.split("\t", columns.length).entries()) this.#set(this.rows[first + down], columns[across], cell);
    }
    this.#show();
    this.onchange();
  }

  #show() {
    const line = (row) => {
      const remove = () => {
        this.rows.splice(this.rows.indexOf(row), 1);
        this.#show();
        this.onchange();
      };
      return h(
        "tr",
        {},
        this.columns.map((column) => h("td", {}, this.#input(row, column))),
        this.answers.map((name) => h("td", { "data-name": name })),
        h("td", {}, h("button", { type: "button", class: "link", "aria-label": () => say("remove"), onclick: remove }, "×")),
      );
    };
    this.#lines = new Map(this.rows.map((row) => [row, line(row)]));
    fill(this.#body, [...this.#lines.values()]);
    return [...this.#lines.values()];
  }

  /** Each test's FL; and in its empty cells, in grey, what was taken from its layer or assumed. */
  showSlices(slices) {
    for (const [row, line] of this.#lines) {
      const slice = slices.find(({ depth_m }) => Math.abs(depth_m - row.depth_m) < SAME_DEPTH_M);
      const input = (column) => line.querySelector(`[name=${column}]`);
      for (const column of ASSUMED) input(column).placeholder = slice?.[column] ? Number(slice[column].toPrecision(3)) : "";
      input("soil").placeholder = slice?.soil_name ?? "";
      fill(line.querySelector("[data-name=fl]"), slice && safetyFactor(slice));
    }
  }

  /** Mark the cells that these errors name, and return the other errors. */
  takeErrors(errors) {
    for (const input of this.#body.querySelectorAll("input")) input.ariaInvalid = "false";
    const own = errors.filter(({ field }) => field.startsWith(`inputs.borehole.${this.name}.`));
    const lines = own.map((error) => {
      const [place, column] = error.field.split(".").slice(3);
      const input = this.#lines.get(this.value[place])?.querySelector(`[name=${column}]`);
      input?.setAttribute("aria-invalid", "true");
      return errorText({ coded: { code: "text.field", values: { name: input?.ariaLabel ?? error.field, causes: error.coded } } });
    });
    fill(this.#errors, lines);
    return errors.filter((error) => !own.includes(error));
  }
}
