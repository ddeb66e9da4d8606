// English and Japanese. Whatever has no entry is shown in the API's English.

export const given = JSON.parse(document.getElementById("given").textContent);
const FLAG_WARNING = /^(\w+) \((up to )?([\d,]+) of ([\d,]+) boreholes\): (.*)$/;
const UNITS = { "m2/min": "m²/min", "kN/m3": "kN/m³", "%/m2": "%/m²", blows: "" };

export let language =
  localStorage.getItem("sandboil-language") ?? (navigator.language.startsWith("ja") ? "ja" : "en");

export function switchLanguage() {
  language = language === "ja" ? "en" : "ja";
  localStorage.setItem("sandboil-language", language);
}

export function word(section, key, english) {
  const entry = Object.hasOwn(given.words[section], key) && given.words[section][key];
  if (Array.isArray(entry)) return entry[language === "ja" ? 1 : 0];
  return (language === "ja" && entry) || (english ?? key);
}

function filled(text, values) {
  return text.replace(/\{(\d)\}/g, (_, place) => figure(values[place]));
}

export const say = (key, ...values) => filled(word("page", key), values);

/** An input or column with its unit. `about` is what the API says of it, if anything. */
export function title(name, about = {}) {
  const unit = about.unit ?? given.units.find(([ending]) => name.endsWith(ending))?.[1];
  const [text, shown] = [word("name", name, about.title), UNITS[unit] ?? unit];
  return shown ? `${text} (${shown})` : text;
}

export function figure(value) {
  if (typeof value !== "number") return value ?? "–";
  if (value !== 0 && Math.abs(value) < 1e-3) return Number(value.toPrecision(4)).toExponential();
  return value.toLocaleString("en", Number.isInteger(value) ? {} : { maximumSignificantDigits: 4 });
}

export function sentence(english) {
  if (language !== "ja") return english;
  for (const [pattern, japanese] of Object.entries(given.words.sentence)) {
    const found = english.match(`^${pattern}$`);
    if (found) return filled(japanese, found.slice(1));
  }
  return english;
}

/** A summary's warning, and how many boreholes it is about. */
export function warning(english) {
  const [, flag, varies, count, total, text] = english.match(FLAG_WARNING) ?? [];
  if (!flag) return { text: sentence(english), extent: "" };
  return {
    text: word("flag_warning", flag, word("flag", flag, text)),
    extent: filled(word("report", varies ? "extent_most" : "extent"), [count, total]),
  };
}
