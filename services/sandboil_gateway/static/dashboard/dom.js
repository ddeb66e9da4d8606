// Elements are built from text, never from markup, so that a borehole's name cannot be HTML.
// A text or attribute given as a function is worked out again when the language changes.

import { language, message, say } from "./words.js";

const updates = new WeakMap();

export const byId = (id) => document.getElementById(id);

function live(element, value, show) {
  if (typeof value !== "function") return show(value);
  element.dataset.live ??= language;
  updates.set(element, [...(updates.get(element) ?? []), () => show(value())]);
  return show(value());
}

function asNode(parent, child) {
  if (child instanceof Node) return child;
  const text = new Text();
  live(parent, child, (data) => Object.assign(text, { data }));
  return text;
}

const present = (child) => child !== false && child !== null && child !== undefined;

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter(present).map((x) => asNode(element, x)));
  return element;
}

export function dress(element, attributes) {
  for (const [name, value] of Object.entries(attributes)) {
    if (name.startsWith("on")) element.addEventListener(name.slice(2), value);
    else if (present(value)) live(element, value, (x) => element.setAttribute(name, x));
  }
  return element;
}

export function h(tag, attributes = {}, ...children) {
  return fill(dress(document.createElement(tag), attributes), children);
}

export function svg(tag, attributes = {}, ...children) {
  const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
  return fill(dress(element, attributes), children);
}

function catchUp() {
  for (const each of document.querySelectorAll(`[data-live]:not([data-live=${language}])`)) {
    each.dataset.live = language;
    for (const update of updates.get(each) ?? []) update();
  }
}

// What was kept off the page, such as another analysis's fields, may have missed a change of language.
new MutationObserver(catchUp).observe(document.body, { childList: true, subtree: true });

export function relabel() {
  for (const each of document.querySelectorAll("[data-say]")) each.textContent = say(each.dataset.say);
  catchUp();
}

export const button = (key, onclick, attributes = {}) =>
  h("button", { type: "button", onclick, ...attributes }, () => say(key));

/** `choices` are pairs of a value and its label. */
export const options = (choices) => choices.map(([value, label]) => h("option", { value }, label));

export const labelled = (label, control) => h("label", { class: "field" }, h("span", {}, label), control);

export const swatch = (colour) => h("i", { class: "swatch", style: `background:${colour}` });

/** Of an error, one of its fields' errors, a failed job or a failed import. */
export const errorText = (error) => h("p", { class: "error" }, () => message(error.coded, error.message));

/** A line at the foot of the page, until it is closed or replaced. With no text, none. */
export function notice(text) {
  fill(byId("notice"), text && [h("span", {}, text), button("close", () => notice())]);
}

export function openDialog(heading, body, ...actions) {
  const dialog = byId("dialog");
  const close = button("close", () => dialog.close(), { autofocus: "" });
  const head = h("header", {}, h("h2", { id: "dialog-title" }, heading), actions, close);
  fill(dialog, head, h("div", { class: "body", tabindex: 0 }, body)).showModal();
}
