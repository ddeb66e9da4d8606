// Printing a report or a sheet, from a frame that is never seen.

import * as api from "./api.js";
import { byId, h, notice } from "./dom.js";
import { say } from "./words.js";

export async function printPage(path) {
  notice(() => say("preparing"));
  const srcdoc = await (await api.file(path)).text();
  const onload = ({ target }) => {
    notice();
    target.contentWindow.print();
  };
  byId("paper")?.remove();
  // No script may run in it. An open dialog makes the rest of the page inert, so it goes inside.
  const frame = h("iframe", { id: "paper", sandbox: "allow-same-origin allow-modals", tabindex: -1, "aria-hidden": "true", srcdoc, onload });
  (document.querySelector("dialog[open]") ?? document.body).append(frame);
}
