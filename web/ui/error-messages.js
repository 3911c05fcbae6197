// What went wrong, in the reader's language.

import { Problem } from "../core/api.js";
import { h } from "../core/dom.js";
import { language, t } from "../core/i18n.js";
import { icon } from "./icons.js";

// For these codes the server's message is shown too, since it names the field, the limit or the place in a query.
const DETAILED = ["invalid", "bad_query", "too_large"];

/** @param {string | null | undefined} cause */
export function causeText(cause) {
  return (cause && t.maybe(`cause.${cause}`)) || "";
}

/** @param {unknown} error @returns {View} */
export function explanation(error) {
  if (!(error instanceof Problem)) return [t("error.unexpected"), h("span.detail", inEnglish(String(error)))];
  const { code, cause, message, step } = error.details;
  const general = t.maybe(`error.code.${code}`);
  if (code === "bad_file" || code === "bad_address") return [general, h("span.detail", fault(error.details))];
  const known = causeText(cause) || general;
  const detailed = !known || DETAILED.includes(code);
  const place = typeof step === "number" && `${t("error.step", { number: step + 1 })} `;
  return [place, known ?? t("error.unexpected"), detailed && message && h("span.detail", inEnglish(message))];
}

/** Where a file or an address went wrong, and how. @param {ErrorDetails} details */
function fault({ file, address, sheet, line, cause, values, reason = "", message = "" }) {
  const place = placeInFile(file ?? address, sheet, line);
  if (!place) return inEnglish(message);
  return [`${place}: `, t.maybe(`inputError.${cause}`, values) ?? inEnglish(reason)];
}

/** @param {string | null} [file] @param {string | null} [sheet] @param {string | number | null} [line] */
function placeInFile(file, sheet, line) {
  const parts = [
    file,
    sheet && t("error.sheet", { sheet }),
    line && t(sheet ? "error.row" : "error.line", { number: String(line) }),
  ];
  return parts.filter(Boolean).join(", ");
}

/** A report's example, such as "a.xlsx, sheet 2019, line 12: value", with its place translated. @param {string} example */
export function withPlaceTranslated(example) {
  return example
    .replace(/^(.+?)(?:, sheet (.+?))?, line (\d+)(?=:|$)/, (_, file, sheet, line) =>
      placeInFile(file, sheet, line),
    )
    .replace(/, record (\d+)(?=:|$)/, (_, number) => `, ${t("error.record", { number })}`);
}

/** The server's own words, marked for a reader of another language. @param {string} text */
export function inEnglish(text) {
  return [language() !== "en" && `${t("error.inEnglish")} `, h("span", { lang: "en" }, text)];
}

/** @param {unknown} error */
export function problem(error) {
  return error ? h("div.callout.bad", { role: "alert" }, icon("warning"), h("p", explanation(error))) : null;
}
