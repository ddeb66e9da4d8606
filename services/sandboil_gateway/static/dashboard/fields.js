// Form fields made from the API's descriptions of its inputs.

import { errorText, fill, h, options } from "./dom.js";
import { textOf, typedValue } from "./typing.js";
import { figure, say, title, word } from "./words.js";

let count = 0;

function json(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function choiceLabel(value) {
  if (Array.isArray(value)) return say("compare", value.map(choiceLabel).join(" / "));
  if (typeof value === "number") return figure(value);
  const text = String(value);
  return word("choice", text, word("name", text, word("method", text)));
}

export class Field {
  /** `about` has a title, unit and schema. With `sweeps`, it may hold several values. */
  constructor(name, about, { sweeps = false, long = false, labelOf = choiceLabel } = {}) {
    this.name = name;
    this.schema = about.schema.oneOf?.[0] ?? about.schema;
    this.fallback = about.schema.default;
    this.sweeps = sweeps && "oneOf" in about.schema;
    const id = `field-${++count}`;
    this.control = this.#control(long);
    Object.assign(this.control, { id, name });
    this.control.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
    this.hint = h("small", { id: `${id}-hint` });
    this.errors = h("div", { id: `${id}-error` });
    const label = h("label", { for: id }, () => title(name, about));
    this.element = h("div", { class: "field" }, label, this.control, this.hint, this.errors);
    const choices = this.schema.enum;
    if (choices) this.offer([...choices, ...(this.sweeps ? [choices] : [])].map((x) => [x, () => labelOf(x)]));
  }

  #control(long) {
    if (this.schema.enum) return h("select");
    if (long || this.schema.type === "array") return h("textarea", { rows: 2, spellcheck: "false" });
    return h("input", { type: "text", autocomplete: "off", placeholder: this.fallback });
  }

  /** Fill a drop-down with pairs of a value and its label. Its value stays if it is among them. */
  offer(choices) {
    const kept = this.control.value;
    const unset = () => (this.fallback === undefined ? say("not_set") : say("default", choiceLabel(this.fallback)));
    this.choices = choices;
    fill(this.control, options([["", unset], ...choices.map(([value, label]) => [String(value), label])]));
    this.control.value = choices.some(([value]) => String(value) === kept) ? kept : "";
  }

  /** Undefined if it is empty. */
  get value() {
    const typed = this.control.value.trim();
    if (!typed) return undefined;
    if (this.choices) return this.choices.find(([value]) => String(value) === typed)[0];
    if (this.schema.type === "array") return json(typed);
    return this.schema.type === "string" ? typed : typedValue(this.name, typed, this.sweeps);
  }

  set value(value) {
    if (Array.isArray(value) && this.choices?.every(([each]) => String(each) !== String(value))) {
      this.offer([...this.choices, [value, () => choiceLabel(value)]]);
    }
    this.control.value = this.choices ? String(value ?? "") : textOf(this.name, value);
  }
}

export function valuesOf(fields) {
  return Object.fromEntries(fields.map((x) => [x.name, x.value]).filter(([, x]) => x !== undefined));
}

/** Put each error at its field, and the rest in `elsewhere`. Returns the first bad field. */
export function showErrors(fields, elsewhere, error) {
  const left = new Set(error?.errors ?? []);
  let first;
  for (const field of fields) {
    const path = (each) => `${each.field.replace(/^inputs\./, "")}.`;
    const own = [...left].filter((each) => path(each).startsWith(`${field.path ?? field.name}.`));
    for (const each of own) left.delete(each);
    fill(field.errors, own.map(errorText));
    field.control.setAttribute("aria-invalid", own.length > 0);
    if (!own.length) continue;
    field.element.closest("details")?.setAttribute("open", "");
    first ??= field;
  }
  const rest = [...left].map((each) => ({
    coded: { code: "text.field", values: { name: each.field, causes: each.coded ?? each.message } },
  }));
  fill(elsewhere, (error && !error.errors?.length ? [error] : rest).map(errorText));
  return first;
}
