// How each table was read, with a drop-down of column and unit over each header.

import { button, fill, h, options } from "./dom.js";
import { figure, given, say, title, word } from "./words.js";

const [IGNORE, ATTRIBUTE] = ["ignore", "attribute"];
const UNITS = Object.fromEntries(given.library.columns);

export const columnLabel = (name) => word("column", name, word("name", name));

/** One header's drop-downs. A likely column is filled in, and marked until the files are read again. */
class HeaderChoice {
  constructor(header, taken, onchange) {
    this.header = header;
    const { column, likely = [] } = header;
    this.asRead = column ?? (header.attribute ? ATTRIBUTE : IGNORE);
    this.suggested = column ? undefined : likely.find((name) => !taken.has(name));
    taken.add(this.suggested);
    const choices = (names) => options(names.map((name) => [name, () => columnLabel(name)]));
    const group = (key, names) => names.length > 0 && h("optgroup", { label: () => say(key) }, choices(names));
    const rest = [...new Set([column, ...Object.keys(UNITS)])].filter((name) => name && !likely.includes(name));
    const changed = () => {
      this.#offerUnits();
      onchange(this);
    };
    this.column = h(
      "select",
      { "aria-label": () => say("column_of", header.header), onchange: changed },
      options([[IGNORE, () => say("not_used")]]),
      header.attribute && options([[ATTRIBUTE, () => say("kept_as_attribute")]]),
      group("likely", likely),
      group("all_columns", rest),
    );
    this.unit = h("select", { "aria-label": () => say("unit_of", header.header), onchange: () => onchange(this) });
    this.note = h("small");
    this.element = h("td", { "data-header": header.header }, this.column, this.unit, this.note);
    this.column.value = this.suggested ?? this.asRead;
    this.#offerUnits();
  }

  /** With no unit chosen, the reader takes the one that the header states. */
  #offerUnits() {
    const units = UNITS[this.column.value] ?? [];
    const read = this.column.value === this.header.column && units.includes(this.header.unit);
    const unchosen = read ? [] : [["", () => say("unit_in_header")]];
    fill(this.unit, options([...unchosen, ...units.map((unit) => [unit, unit])])).hidden = !units.length;
    this.unit.value = read ? this.header.unit : "";
    this.unitAsRead = this.unit.value;
  }

  copy(other) {
    this.column.value = other.column.value === ATTRIBUTE ? this.asRead : other.column.value;
    this.#offerUnits();
    this.unit.value = other.unit.value;
  }

  get changed() {
    return this.column.value !== this.asRead || this.unit.value !== this.unitAsRead;
  }

  /** The entry of the reader option `columns`, if one is needed. A refused suggestion is one. */
  get entry() {
    const meaning = [this.column.value, this.unit.value].filter(Boolean).join(":");
    return this.changed || this.suggested ? [[this.header.key, meaning]] : [];
  }

  mark() {
    const key = this.column.value === this.suggested ? "suggested" : "changed";
    this.element.className = this.changed ? "pending" : this.asRead === IGNORE ? "unused" : "used";
    fill(this.note, this.changed && h("span", {}, () => say(key)));
  }
}

function asWritten(choices) {
  const rows = Math.max(...choices.map(({ header }) => header.cells.length));
  const row = (place) => h("tr", {}, choices.map(({ header }) => h("td", {}, header.cells[place] ?? "")));
  const head = h(
    "thead",
    {},
    h("tr", {}, choices.map(({ element }) => element)),
    h("tr", {}, choices.map(({ header }) => h("th", { scope: "col" }, header.header))),
  );
  const body = h("tbody", {}, Array.from({ length: rows }, (_, place) => row(place)));
  return h("div", { class: "scroll", tabindex: 0 }, h("table", { class: "written" }, head, body));
}

function asUnderstood(rows) {
  const order = ["row", ...Object.keys(UNITS)];
  const names = [...new Set(rows.flatMap(Object.keys))].sort((a, b) => order.indexOf(a) - order.indexOf(b));
  const heading = (name) => (name === "row" ? say("row_number") : title(name, {}, columnLabel(name)));
  const text = (name, value) => (["lon", "lat"].includes(name) ? (value?.toFixed(5) ?? "–") : figure(value));
  const head = h("tr", {}, names.map((name) => h("th", { scope: "col" }, () => heading(name))));
  const body = rows.map((row) => h("tr", {}, names.map((name) => h("td", {}, text(name, row[name])))));
  const table = h("table", { class: "understood" }, h("thead", {}, head), h("tbody", {}, body));
  return [h("h4", {}, () => say("as_understood")), h("div", { class: "scroll", tabindex: 0 }, table)];
}

/** `again` is given the changed entries of `columns`. `label` is the key of its button's words. */
export function readingView(reading, label, again) {
  const [choices, status] = [[], h("p", { role: "status" })];
  const entries = () => Object.fromEntries(choices.flatMap((each) => each.entry));
  const apply = button(label, () => again(entries()), { id: "use-columns", class: "primary" });
  const bar = h("div", { class: "pending-bar" }, status, apply);

  function update(source) {
    for (const each of choices) {
      // An entry of `columns` applies to every table that has the header.
      if (source && source !== each && source.header.key === each.header.key) each.copy(source);
      each.mark();
    }
    const count = choices.filter((each) => each.changed).length;
    fill(status, h("span", {}, () => say("pending_columns", count)));
    bar.hidden = !Object.keys(entries()).length;
  }

  const tables = reading.map((table, place) => {
    const taken = new Set([...table.headers, ...table.titles].map(({ column }) => column));
    const [headers, titles] = [table.headers, table.titles].map((some) => some.map((x) => new HeaderChoice(x, taken, update)));
    choices.push(...headers, ...titles);
    const extent = table.first_row !== null && (() => ` · ${say("rows_used", table.first_row, table.last_row)}`);
    return h(
      "details",
      { class: "card", open: (place < 3 || headers.some((each) => each.suggested)) && "" },
      h("summary", {}, h("b", {}, table.file), " · ", () => word("holds", table.holds ?? "nothing"), extent),
      headers.length > 0 && asWritten(headers),
      titles.length > 0 && [h("h4", {}, () => say("beside_table")), asWritten(titles)],
      table.first_rows.length > 0 && asUnderstood(table.first_rows),
    );
  });
  update();
  return [bar, tables];
}
