// What was read from a scheme's file, and what had to be repaired.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { findingRow } from "./import-form.js";

/** @param {Json} report A reading's, which has a `scheme` only if one was read. */
export function schemeReport(report) {
  const { oddities = {}, examples, kept } = report?.scheme ?? {};
  const found = Object.entries(oddities);
  if (!found.length) return null;
  const row = (/** @type {[string, number]} */ [key, count]) =>
    findingRow(t.maybe(`schemeOddity.${key}`) ?? key, count, examples[key]);
  return h(
    "details",
    { open: true },
    h("summary", t("scheme.report")),
    h("ul.rows", found.map(row), kept > 0 && h("li", h("p.small-print", t("scheme.kept", { count: kept })))),
  );
}
