// The tick boxes of the methods.

import { fill, h } from "./dom.js";
import { Field } from "./fields.js";
import { given, say, title, word } from "./words.js";

// A first run is by a design code. Konno's method can miss shallow liquefaction, so it is only offered.
const [FOR_BOREHOLES, FOR_SOUNDINGS, OFFERED] = ["jra2017", "boulanger_idriss2014", "konno"];

export const firstMethod = (report) => (given.library.soundings.some((kind) => report?.test_types?.[kind]) ? FOR_SOUNDINGS : FOR_BOREHOLES);

export const methodTitle = (process, name) =>
  word("method", name, process.methods.find((each) => each.name === name)?.title);

/** Fields that each hold one value. A method is offered by its title. */
export function singleFields(process, omitted) {
  const options = (name) => (name === "method" ? { labelOf: (method) => methodTitle(process, method) } : {});
  return Object.entries(process.inputs).filter(([name]) => !omitted.includes(name)).map(([name, about]) => new Field(name, about, options(name)));
}

export class MethodField {
  name = "method";
  errors = h("div");
  edited = false;
  #front = h("div");
  #folded = h("div");

  constructor(process, onchange) {
    const codesFirst = process.methods.toSorted((a, b) => (b.source === "code") - (a.source === "code"));
    this.boxes = codesFirst.map(({ name }) => {
      const input = h("input", { type: "checkbox", name: "method", value: name });
      const advice = h("small", {}, () => word("advice", name, ""));
      return { name, input, label: h("label", { class: "tick" }, input, h("span", {}, () => methodTitle(process, name), advice)) };
    });
    const advice = h("small", {}, () => word("advice", "all"));
    const more = h("details", {}, h("summary", {}, () => say("more_methods")), advice, this.#folded);
    const changed = () => {
      this.edited = true;
      onchange();
    };
    this.element = h("fieldset", { tabindex: -1, onchange: changed }, h("legend", {}, () => title("method")), this.#front, more, this.errors);
    this.control = this.element;
    this.value = firstMethod();
  }

  get value() {
    return this.boxes.filter(({ input }) => input.checked).map(({ name }) => name);
  }

  /** Whatever is ticked from outside is moved to where it is seen. */
  set value(names) {
    const ticked = [names].flat();
    if (String(ticked) === String(this.value)) return;
    for (const { name, input } of this.boxes) input.checked = ticked.includes(name);
    const inFront = ({ name, input }) => input.checked || (name === OFFERED && !ticked.includes(FOR_SOUNDINGS));
    fill(this.#front, this.boxes.filter(inFront).map(({ label }) => label));
    fill(this.#folded, this.boxes.filter((each) => !inFront(each)).map(({ label }) => label));
  }
}
