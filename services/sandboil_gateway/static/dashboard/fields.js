// Form fields made from the API's descriptions of its inputs.

import { errorText, fill, h, options } from "./dom.js";
import { say, title, word } from "./words.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
let count = 0;

/** What is not plainly a number is sent as it was typed, and the API says what is wrong. */
function number(text) {
  return NUMBER.test(text.trim()) && Number.isFinite(Number(text)) ? Number(text) : text.trim();
}

function sweep(text) {
  const range = text.split(":").map(number);
  if (range.length === 3) return { start: range[0], stop: range[1], count: range[2] };
  const values = text.split(/[,、\s]+/).filter(Boolean).map(number);
  return values.length === 1 ? values[0] : values;
}

function json(text) {
  try {
    return JSON.parse(text);
  } catch {
    return text;
  }
}

export function choiceLabel(value) {
  const text = String(value);
  return word("choice", text, word("name", text, word("method", text)));
}

export class Field {
  /** `about` has a title, unit and schema. With `sweeps`, a number may be a list or a range. */
  constructor(name, about, { sweeps = false, long = false } = {}) {
    this.name = name;
    this.schema = about.schema.oneOf?.[0] ?? about.schema;
    this.sweeps = sweeps && "oneOf" in about.schema;
    const id = `field-${++count}`;
    this.control = this.#control(about.schema.default, long);
    Object.assign(this.control, { id, name });
    this.control.setAttribute("aria-describedby", `${id}-hint ${id}-error`);
    this.hint = h("small", { id: `${id}-hint` });
    this.errors = h("div", { id: `${id}-error` });
    const label = h("label", { for: id }, () => title(name, about));
    this.element = h("div", { class: "field" }, label, this.control, this.hint, this.errors);
  }

  #control(fallback, long) {
    if (this.schema.enum) {
      const unset = () => (fallback === undefined ? say("not_set") : say("default", choiceLabel(fallback)));
      const choices = this.schema.enum.map((value) => [String(value), () => choiceLabel(value)]);
      return h("select", {}, options([["", unset], ...choices]));
    }
    if (long || this.schema.type === "array") return h("textarea", { rows: 2, spellcheck: "false" });
    return h("input", { type: "text", autocomplete: "off", placeholder: fallback });
  }

  /** Undefined if it is empty. */
  get value() {
    const typed = this.control.value.trim();
    if (!typed) return undefined;
    if (this.schema.enum) return this.schema.enum.find((value) => String(value) === typed);
    if (this.schema.type === "array") return json(typed);
    if (this.schema.type === "string") return typed;
    const plain = typed.normalize("NFKC"); // a Japanese keyboard types full-width digits
    return this.sweeps ? sweep(plain) : number(plain);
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
    const own = [...left].filter((x) => x.field.replace(/^inputs\./, "").split(".")[0] === field.name);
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
