// FL against depth, beside the FL that the log had before it was changed.

import { h, svg } from "./dom.js";
import { figure, given, say, title } from "./words.js";

const [WIDTH, HEIGHT, LEFT, RIGHT, TOP, BOTTOM] = [340, 400, 46, 14, 40, 8];
const FL_TICKS = [0, 0.5, 1, 1.5, 2];
const DEPTH_STEP_M = 5;
const MOST_DOTS = 100;

/** `slices` and `before` are rows of the table `slices`. */
export function profile(slices, before, waterM) {
  // PL counts down to the limit, so what the log does not reach is drawn too.
  const below = { top_m: Math.max(...slices.map((each) => each.bottom_m), 0), bottom_m: Infinity };
  const steps = Math.ceil(given.library.depth_limit_m / DEPTH_STEP_M);
  const x = (fl) => LEFT + (WIDTH - LEFT - RIGHT) * Math.min(fl / FL_TICKS.at(-1), 1);
  const y = (metres) => TOP + (HEIGHT - TOP - BOTTOM) * Math.min(metres / (steps * DEPTH_STEP_M), 1);
  const depths = Array.from({ length: steps + 1 }, (_, step) => step * DEPTH_STEP_M);
  const text = (left, top, anchor, content, more) => svg("text", { x: left, y: top, "text-anchor": anchor, ...more }, content);
  // The line breaks where a slice is not assessed.
  const line = (rows) =>
    rows.map((each, place) => (each.fl === null ? "" : `${(rows[place - 1]?.fl ?? null) === null ? "M" : "L"}${x(each.fl)} ${y(each.top_m)}V${y(each.bottom_m)}`)).join("");
  const band = (each, left, right, kind) =>
    svg("rect", { class: kind, x: x(left), y: y(each.top_m), width: x(right) - x(left), height: y(each.bottom_m) - y(each.top_m) });
  const assessed = slices.filter(({ fl }) => fl !== null);
  const drawing = svg(
    "svg",
    { viewBox: `0 0 ${WIDTH} ${HEIGHT}`, role: "img", "aria-label": () => `${title("fl")} / ${title("depth_m")}` },
    [...slices.filter(({ fl }) => fl === null), below].map((each) => band(each, 0, FL_TICKS.at(-1), "idle")),
    assessed.filter(({ pl_part }) => pl_part > 0).map((each) => band({ ...each, top_m: Math.max(each.top_m, waterM) }, each.fl, 1, "liquefied")),
    svg("path", { class: "grid", d: [...FL_TICKS.map((fl) => `M${x(fl)} ${TOP}V${HEIGHT - BOTTOM}`), ...depths.map((m) => `M${LEFT} ${y(m)}H${WIDTH - RIGHT}`)].join("") }),
    svg("path", { class: "unity", d: `M${x(1)} ${TOP}V${HEIGHT - BOTTOM}` }),
    FL_TICKS.map((fl) => text(x(fl), TOP - 6, "middle", figure(fl))),
    depths.map((metres) => text(LEFT - 6, y(metres) + 4, "end", metres)),
    text((LEFT + WIDTH - RIGHT) / 2, 13, "middle", () => title("fl")),
    text(-(TOP + HEIGHT) / 2, 13, "middle", () => title("depth_m"), { transform: "rotate(-90)" }),
    waterM !== null && [svg("path", { class: "water", d: `M${LEFT} ${y(waterM)}H${WIDTH - RIGHT}` }), text(LEFT + 10, y(waterM), "middle", "▽", { class: "water" })],
    before && svg("path", { class: "before", d: line(before) }),
    svg("path", { class: "now", d: line(slices) }),
    assessed.length <= MOST_DOTS && assessed.map((each) => svg("circle", { cx: x(each.fl), cy: y(each.depth_m), r: 3 })),
  );
  return h("figure", { class: "profile" }, drawing, h("figcaption", {}, h("small", {}, () => say(before ? "profile_before" : "profile"))));
}
