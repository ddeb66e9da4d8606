// Words by code, from the library's catalogue. Whatever has no entry is shown in the API's English.

export const given = JSON.parse(document.getElementById("given").textContent);
const COMMAS = { en: ", ", ja: "、" };
const UNITS = { "m2/min": "m²/min", "kN/m3": "kN/m³", "%/m2": "%/m²", blows: "" };

export let language =
  localStorage.getItem("sandboil-language") ?? (navigator.language.startsWith("ja") ? "ja" : "en");

export function switchLanguage() {
  language = language === "ja" ? "en" : "ja";
  localStorage.setItem("sandboil-language", language);
}

export function word(section, key, english) {
  const entries = given.words[language][section] ?? {};
  return Object.hasOwn(entries, key) ? entries[key] : (english ?? key);
}

/** Blanks are filled by the rules of `sandboil.core.messages`. */
function filled(template, values) {
  const blank = (whole, name, style = "") => (name ? shown(values[name], style) : whole[0]);
  return template.replace(/\{\{|\}\}|\{(\w+)(?::([^}]*))?\}/g, blank);
}

function shown(value, style) {
  if (Array.isArray(value)) return value.map((each) => shown(each, "")).join(style || COMMAS[language]);
  if (typeof value === "object") return message(value);
  if (typeof value !== "number") return value;
  const digits = Number.isInteger(value) ? {} : { maximumSignificantDigits: 10 };
  return value.toLocaleString("en", { useGrouping: style === ",", ...digits });
}

/** The text of `{code, values}`. Version 0.1.0 stored no codes, only the English. */
export function message(coded, english) {
  if (!coded) return english;
  const [section, ...key] = coded.code.split(".");
  return filled(word("on_page", coded.code, word(section, key.join("."), english)), coded.values);
}

export const say = (key, ...values) => filled(word("page", key), values.map(figure));

/** One of the page's own sentences, in the form that the API gives its messages. */
export const coded = (key) => ({ code: `page.${key}`, values: {} });

/** An input or column with its unit. `about` is what the API says of it, if anything. */
export function title(name, about = {}, text = word("name", name, about.title)) {
  const unit = about.unit ?? given.units.find(([ending]) => name.endsWith(ending))?.[1];
  const written = UNITS[unit] ?? unit;
  return written ? `${text} (${written})` : text;
}

/** A chance that is not 0 is never shown as 0%. */
export const percent = (share) => (share > 0 && share < 0.01 ? "< 1%" : `${Math.round(100 * share)}%`);

/** An ISO time as the reader's own. */
export const moment = (time, year = "numeric") =>
  new Date(time).toLocaleString(language, { year: year || undefined, month: "short", day: "numeric", hour: "2-digit", minute: "2-digit", hourCycle: "h23" });

export function figure(value) {
  if (typeof value !== "number") return value ?? "–";
  if (value !== 0 && Math.abs(value) < 1e-3) return Number(value.toPrecision(4)).toExponential();
  return value.toLocaleString("en", Number.isInteger(value) ? {} : { maximumSignificantDigits: 4 });
}
