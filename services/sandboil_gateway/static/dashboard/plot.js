// A line plot as SVG.

import { h, svg } from "./dom.js";
import { figure } from "./words.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [640, 340, 66, 20, 12, 50];
const INKS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#1c2733"];
const DASHES = ["", "7 3", "2 3", "9 3 2 3", "4 4"];

function axis(values, logarithmic, from, to) {
  const [low, high] = [Math.min(...values), Math.max(...values)];
  if (logarithmic) {
    const [first, last] = [Math.floor(Math.log10(low) + 1e-9), Math.ceil(Math.log10(high) - 1e-9)];
    const ticks = Array.from({ length: last - first + 1 }, (_, place) => Number(`1e${first + place}`));
    return { ticks, at: (value) => from + ((to - from) * (Math.log10(value) - first)) / (last - first || 1) };
  }
  const span = high - Math.min(low, 0) || 1;
  const power = 10 ** Math.floor(Math.log10(span / 5));
  const step = [1, 2, 5, 10].find((each) => span / (each * power) <= 7) * power;
  const [first, last] = [Math.floor(Math.min(low, 0) / step), Math.ceil(high / step - 1e-9) || 1];
  const ticks = Array.from({ length: last - first + 1 }, (_, place) => (first + place) * step);
  return { ticks, at: (value) => from + ((to - from) * (value / step - first)) / (last - first) };
}

/** `lines` have a label and points as [x, y]. `marks` are points to ring. */
export function plot({ lines, marks = [], xTitle, yTitle, logarithmic }) {
  const all = [...lines.flatMap((line) => line.points), ...marks];
  if (!all.length) return null;
  const x = axis(all.map(([value]) => value), logarithmic, LEFT, WIDTH - RIGHT);
  const y = axis(all.map(([, value]) => value), false, HEIGHT - BOTTOM, TOP);
  const stroke = (place) => ({ fill: "none", stroke: INKS[place], "stroke-width": 2, "stroke-dasharray": DASHES[place] });
  const text = (left, top, anchor, content, more) => svg("text", { x: left, y: top, "text-anchor": anchor, ...more }, content);
  const grid = [
    ...x.ticks.map((tick) => `M${x.at(tick)} ${TOP}V${HEIGHT - BOTTOM}`),
    ...y.ticks.map((tick) => `M${LEFT} ${y.at(tick)}H${WIDTH - RIGHT}`),
  ];
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": () => `${yTitle()} / ${xTitle()}` },
    svg("path", { d: grid.join(""), stroke: "#e3e8ed" }),
    x.ticks.map((tick) => text(x.at(tick), HEIGHT - BOTTOM + 18, "middle", figure(tick))),
    y.ticks.map((tick) => text(LEFT - 8, y.at(tick) + 4, "end", figure(tick))),
    text((LEFT + WIDTH - RIGHT) / 2, HEIGHT - 8, "middle", xTitle),
    text(-(TOP + HEIGHT - BOTTOM) / 2, 16, "middle", yTitle, { transform: "rotate(-90)" }),
    lines.map(({ points }, place) =>
      svg("polyline", { ...stroke(place), points: points.map(([a, b]) => `${x.at(a)},${y.at(b)}`).join(" ") }),
    ),
    marks.map(([a, b]) => svg("circle", { cx: x.at(a), cy: y.at(b), r: 5, fill: "#fff", stroke: "#1c2733", "stroke-width": 2 })),
  );
  const keys = () => lines.map(({ label, points }, place) =>
    points.length > 0 && h("span", {}, svg("svg", { width: 28, height: 8 }, svg("path", { d: "M0 4h24", ...stroke(place) })), label),
  );
  return h("figure", { class: "plot" }, drawing, lines.length > 1 && h("figcaption", {}, keys()));
}
