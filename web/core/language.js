// Each file in words/ gives its phrases in every language, side by side, and exports a `t` for them.
// In a phrase, {name} is a value, and {n:record|records} is the word that agrees with the number n.

import { preference } from "./preferences.js";

export const LANGUAGES = { en: "English", es: "Español", pt: "Português" };
const CODES = Object.keys(LANGUAGES);

/** @typedef {[en: string, es: string, pt: string]} Phrase */

export function language() {
  const wishes = [preference("language"), ...navigator.languages.map((tag) => tag.split("-")[0])];
  return wishes.find((code) => CODES.includes(code)) ?? "en";
}

/** @template {string} Key @param {Record<Key, Phrase>} phrases */
export function translator(phrases) {
  /** A phrase whose values may be elements. @param {Key} key @param {Record<string, View>} values @returns {View[]} */
  const rich = (key, values) =>
    phrases[key][CODES.indexOf(language())]
      .split(/\{(.+?)\}/)
      .map((part, i) => (i % 2 ? filled(part, values) : part));
  /** @param {Key} key @param {Record<string, string | number>} values */
  const t = (key, values = {}) => rich(key, values).join("");
  /** For a key that the server chose, which a newer server may have added. @param {string} key */
  const maybe = (key, values = {}) =>
    Object.hasOwn(phrases, key) ? t(/** @type {Key} */ (key), values) : undefined;
  return Object.assign(t, { rich, maybe, phrases });
}

/** @param {string} slot @param {Record<string, View>} values */
function filled(slot, values) {
  const [name, forms] = slot.split(":");
  const value = values[name];
  if (forms) return forms.split("|")[value === 1 ? 0 : 1];
  return typeof value === "number" ? number(value) : value;
}

/** @type {Map<string, Json>} */
const formats = new Map();

/** Making a formatter takes far longer than using it. @template T @param {string} name @param {(locale: string) => T} make @returns {T} */
function format(name, make) {
  const code = language();
  const locale = navigator.languages.find((tag) => new RegExp(`^${code}-\\w+$`).test(tag)) ?? code;
  if (!formats.has(name + locale)) formats.set(name + locale, make(locale));
  return formats.get(name + locale);
}

/** @param {number} value */
export function number(value) {
  return format("number", (locale) => new Intl.NumberFormat(locale)).format(value);
}

/** @param {string[]} names */
export function listed(names) {
  return format("list", (locale) => new Intl.ListFormat(locale)).format(names);
}

/** @param {string} text */
export function quoted(text) {
  return language() === "es" ? `«${text}»` : `“${text}”`;
}

/** @param {string} iso */
export function dateAndTime(iso) {
  const style = /** @type {const} */ ({ dateStyle: "medium", timeStyle: "short" });
  return format("date", (locale) => new Intl.DateTimeFormat(locale, style)).format(new Date(iso));
}

/** @type {[Intl.RelativeTimeFormatUnit, number][]} */
const UNITS = [
  ["year", 31_536_000],
  ["month", 2_592_000],
  ["day", 86_400],
  ["hour", 3600],
  ["minute", 60],
];

/** "3 hours ago", "in 2 days". Undefined within the last minute. @param {string} iso */
export function fromNow(iso) {
  const seconds = (Date.parse(iso) - Date.now()) / 1000;
  if (seconds > -60 && seconds < 10) return undefined;
  const [unit, size] = UNITS.find(([, size]) => Math.abs(seconds) >= size) ?? ["second", 1];
  const words = format("relative", (locale) => new Intl.RelativeTimeFormat(locale, { numeric: "auto" }));
  return words.format(Math.round(seconds / size), unit);
}

/** The name of a language, or its tag if the browser does not know it. @param {string} tag */
export function languageName(tag) {
  try {
    return format("language", (locale) => new Intl.DisplayNames(locale, { type: "language" })).of(tag) ?? tag;
  } catch {
    return tag;
  }
}

/** Text without case or accents, for comparing. @param {string} text */
export function fold(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase();
}
