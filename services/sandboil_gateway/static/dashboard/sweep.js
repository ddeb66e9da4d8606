// The inputs that a job sweeps: which scenario has which values, and a control for each.

import { fill, h, labelled, options } from "./dom.js";
import { choiceLabel } from "./fields.js";
import { inGal } from "./typing.js";
import { figure, given, say, title } from "./words.js";

export const valueLabel = (name, value) => (name === "pga_g" ? `${figure(Number(value.toPrecision(3)))} g (${inGal(value)} gal)` : choiceLabel(value));

/** Each input that has several values, and the method. `stride` is the scenarios between two of them. */
export function axesOf({ settings, scenarios }) {
  const axes = [];
  let stride = 1;
  for (const name of given.library.swept.toReversed()) {
    const set = settings[name];
    const values = set?.count ? Array.from({ length: set.count }, (_, x) => scenarios[x * stride][name]) : [set].flat();
    if (values.length > 1 || name === "method") axes.unshift({ name, values, stride });
    stride *= values.length;
  }
  return axes;
}

export const placeOn = ({ values, stride }, scenario) => Math.floor(scenario / stride) % values.length;

/** The scenarios that differ from this one only along an axis. */
export const along = (axis, scenario) =>
  axis.values.map((_, place) => scenario + (place - placeOn(axis, scenario)) * axis.stride);

/** A slider for numbers, and a drop-down for words. Its value is a place on the axis. */
export class AxisControl {
  #caption = h("b");

  constructor(result, axis, onchange) {
    const { name, values } = axis;
    this.axis = axis;
    this.label = (place) => (name === "method" ? result.methodTitle(values[place]) : valueLabel(name, values[place]));
    const heading = () => (name === "pga_g" ? say("acceleration") : title(name, result.process.inputs[name]));
    const id = `sweep-${name}`;
    if (typeof values[0] === "number") {
      this.control = h("input", { id, type: "range", min: 0, max: values.length - 1, value: 0, oninput: onchange });
      this.element = labelled([heading, ": ", this.#caption], this.control);
      this.element.classList.add("slider");
    } else {
      this.control = h("select", { id, onchange }, options(values.map((_, place) => [place, () => this.label(place)])));
      this.element = labelled(heading, this.control);
    }
  }

  get offset() {
    return Number(this.control.value) * this.axis.stride;
  }

  show(scenario) {
    const place = placeOn(this.axis, scenario);
    this.control.value = place;
    if (this.control.type === "range") this.control.ariaValueText = this.label(place);
    fill(this.#caption, this.label(place));
  }
}
