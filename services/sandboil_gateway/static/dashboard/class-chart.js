// The share of each PL class against acceleration, or against whatever number the job sweeps.

import { h, svg } from "./dom.js";
import { along } from "./sweep.js";
import { figure, given, say, title, word } from "./words.js";

const [WIDTH, HEIGHT, LEFT, TOP, BOTTOM] = [282, 140, 34, 6, 32];
const MOST_LABELS = 6;
// From the foot of a bar upwards. What is unknown stands next to what is bad, not among the safe.
const [SAFEST, ...WORSE] = given.library.pl_classes;
const STACK = [...WORSE.toReversed(), "undetermined", "skipped", SAFEST];

function bar(counts, left, width) {
  const total = STACK.reduce((sum, name) => sum + (counts[name] ?? 0), 0);
  let foot = HEIGHT - BOTTOM;
  return STACK.filter((name) => counts[name]).map((name) => {
    const height = ((HEIGHT - BOTTOM - TOP) * counts[name]) / total;
    foot -= height;
    const about = svg("title", {}, () => `${word("class", name)}: ${figure(counts[name])}`);
    const fill = given.colours[name] ?? given.colours[""];
    return svg("rect", { x: left, y: foot, width, height, fill, "data-class": name, "data-count": counts[name] }, about);
  });
}

/** Nothing if no number is swept. A click on a bar calls `choose` with its scenario. */
export function classChart({ axes, summary, process }, scenario, ofCells, choose) {
  const axis = axes.findLast(({ values }) => typeof values[0] === "number");
  if (!axis || !summary.scenarios[0].pl_class) return null;
  const steps = along(axis, scenario).map((number, place) => ({ number, value: axis.values[place] }));
  steps.sort((a, b) => a.value - b.value);
  const [pitch, every] = [(WIDTH - LEFT) / steps.length, Math.ceil(steps.length / MOST_LABELS)];
  const text = (x, y, anchor, content) => svg("text", { x, y, "text-anchor": anchor }, content);
  const bars = steps.map(({ number, value }, place) => {
    const { pl_class, skipped, cells_by_class } = summary.scenarios[number];
    const width = Math.min(pitch * 0.84, 56);
    const middle = LEFT + pitch * (place + 0.5);
    return svg(
      "g",
      { "aria-current": String(number === scenario), onclick: () => choose(number) },
      bar(ofCells ? cells_by_class : { ...pl_class, skipped }, middle - width / 2, width),
      place % every === 0 && text(middle, HEIGHT - BOTTOM + 13, "middle", figure(Number(value.toPrecision(3)))),
    );
  });
  const heading = () => say(ofCells ? "chart_cells" : "chart_points");
  return [
    h("h2", {}, heading),
    svg(
      "svg",
      { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": heading },
      [0, 50, 100].map((share) => text(LEFT - 3, HEIGHT - BOTTOM + 4 - ((HEIGHT - BOTTOM - TOP) * share) / 100, "end", `${share}%`)),
      bars,
      text((LEFT + WIDTH) / 2, HEIGHT - 3, "middle", () => title(axis.name, process.inputs[axis.name])),
    ),
  ];
}
