// What is typed into a field, as the API takes it, and back.

import { ApiError } from "./api.js";
import { coded, given } from "./words.js";

const NUMBER = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i;
const GRAVITY = given.library.gravity_m_s2;
const PER_G = { g: 1, gal: 100 * GRAVITY, "cm/s2": 100 * GRAVITY, "m/s2": GRAVITY };
const UNIT = /\s*(gal|g|c?m\/s2)(?![a-z])/gi;

export const inGal = (g) => Math.round(g * PER_G.gal);

/** What is not plainly a number is sent as it was typed, and the API says what is wrong. */
export function number(text) {
  const plain = text.normalize("NFKC").trim(); // a Japanese keyboard types full-width digits
  return NUMBER.test(plain) && Number.isFinite(Number(plain)) ? Number(plain) : plain;
}

/** In g, from `0.2`, `200gal` or `2m/s2`. In `2, 3m/s2` the 2 must not pass for 2 g. */
function accelerations(texts) {
  const units = texts.map((text) => text.match(UNIT)?.[0].toLowerCase());
  if (units.some(Boolean) && !units.every(Boolean)) {
    throw new ApiError(422, { errors: [{ field: "pga_g", coded: coded("mixed_units") }] });
  }
  return texts.map((text, place) => {
    const value = number(text.replace(UNIT, ""));
    return typeof value === "number" ? value / PER_G[units[place] ?? "g"] : text;
  });
}

/** One value; with `sweeps` also a list, or a range written `start:stop:count`. */
export function typedValue(name, typed, sweeps) {
  const text = typed.normalize("NFKC").replace(UNIT, "$1");
  const numbers = name === "pga_g" ? accelerations : (texts) => texts.map(number);
  const ends = text.split(":");
  if (sweeps && ends.length === 3) {
    const [start, stop] = numbers(ends.slice(0, 2));
    return { start, stop, count: number(ends[2]) };
  }
  const values = numbers(sweeps ? text.split(/[,、\s]+/).filter(Boolean) : [text]);
  return values.length === 1 ? values[0] : values;
}

/** Accelerations in the unit in which they are shortest, which is the one they were typed in. */
function accelerationTexts(values) {
  const written = ["g", "gal", "m/s2"].map((unit) =>
    values.map((g) => `${Number((g * PER_G[unit]).toPrecision(12))}${unit === "g" ? "" : unit}`),
  );
  return written.reduce((best, each) => (String(each).length < String(best).length ? each : best));
}

/** The text that gives this value again. */
export function textOf(name, value) {
  if ((value ?? null) === null) return "";
  if (typeof value[0] === "object") return JSON.stringify(value);
  const texts = name === "pga_g" ? accelerationTexts : (values) => values;
  return value.count ? [...texts([value.start, value.stop]), value.count].join(":") : texts([value].flat()).join(", ");
}
