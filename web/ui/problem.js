// What went wrong, in the reader's language.

import { Problem } from "../core/api.js";
import { h } from "../core/dom.js";
import { t } from "../words/errors.js";
import { icon } from "./icons.js";

// For these a code says too little: the server's own words name the file, the field or the address.
const DETAILED = ["invalid", "bad_file", "bad_address", "bad_query", "too_large"];

/** @param {string | null | undefined} cause */
export function causeText(cause) {
  return (cause && t.maybe(`cause.${cause}`)) || "";
}

/** @param {unknown} error @returns {View} */
export function explanation(error) {
  if (!(error instanceof Problem)) return [t("unexpected"), h("span.detail", { lang: "en" }, String(error))];
  const { code, cause, message, file, line, reason } = error.details;
  const known = causeText(cause) || t.maybe(`code.${code}`);
  const place = file && (line ? t("atLine", { file, line: String(line) }) : file);
  const detail = !known || DETAILED.includes(code) ? (place && reason) || message : "";
  return [
    known ?? t("unexpected"),
    detail && h("span.detail", place && `${place}: `, h("span", { lang: "en" }, detail)),
  ];
}

/** @param {unknown} error */
export function problem(error) {
  return error ? h("div.callout.bad", { role: "alert" }, icon("warning"), h("p", explanation(error))) : null;
}
