// A GeoTIFF has no headers to choose over. Where its band or unit is not known, they are asked for here.

import { h, labelled, options } from "./dom.js";
import { given, say } from "./words.js";

const QUESTIONS = ["shaking.which_band", "shaking.which_unit"];
const UNITS = [...Object.fromEntries(given.library.columns).pga_g, "ln(g)"];

/** Nothing unless one of the problems asks. `again` is given the entry of the reader option `columns`. */
export function bandChoice(problems, label, again) {
  const asked = problems.map(({ coded }) => coded?.values.question ?? coded).find((coded) => QUESTIONS.includes(coded?.code))?.values;
  if (!asked) return null;
  // Neither has a default, since a wrong unit would change the shaking a hundredfold.
  const select = (name, choices) => h("select", { name, required: "" }, options(choices.length > 1 ? [["", "–"], ...choices] : choices));
  const [known] = Object.keys(JSON.parse(asked.example));
  const band = select("band", asked.bands?.map((text) => [`band ${Number.parseInt(text, 10)}`, text]) ?? [[known, known.split(" ")[1]]]);
  const unit = select("unit", UNITS.map((each) => [each, each]));
  const onsubmit = (event) => {
    event.preventDefault();
    again({ [band.value]: `pga_g:${unit.value}` });
  };
  const fields = [labelled(() => say("band_of_pga"), band), labelled(() => say("unit"), unit)];
  return h("form", { id: "band", class: "pending-bar", onsubmit }, fields, h("button", { class: "primary" }, () => say(label)));
}
