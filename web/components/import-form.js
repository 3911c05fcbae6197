// Bringing records in: the form that says where from, and the report of what reading them repaired.

import { upload } from "../core/api.js";
import { h } from "../core/dom.js";
import { number } from "../core/format.js";
import { t } from "../core/i18n.js";
import { inEnglish, withPlaceTranslated } from "../ui/error-messages.js";
import { callout, progress } from "../ui/widgets.js";

const MAX_SKIPPED_NAMED = 5;

/** @param {Form} form */
export function importFields(form, { optional = false } = {}) {
  const { addresses, files, sent } = form.values;
  return [
    form.textarea("addresses", t("import.addresses"), {
      rows: 2,
      required: !(optional || files?.length),
      spellcheck: "false",
      placeholder: "repository.example.org",
      hint: t("import.addresses.hint"),
    }),
    form.files("files", t("import.files"), { multiple: true, required: false, hint: t("import.files.hint") }),
    h(
      "details",
      { open: form.values.datesInDoubt },
      h("summary", t("common.moreOptions")),
      h(
        "div.stack",
        addresses && [
          form.input("sets", t("import.sets"), { hint: t("import.sets.hint") }),
          h(
            "div.side-by-side",
            form.input("since", t("import.since"), { type: "date" }),
            form.input("until", t("import.until"), { type: "date" }),
          ),
        ],
        form.select("date_order", t("import.dateOrder"), [
          ["", t("import.dateOrder.auto")],
          ["dmy", t("import.dateOrder.dmy")],
          ["mdy", t("import.dateOrder.mdy")],
        ]),
      ),
    ),
    form.busy && files?.length > 0 && progress(t("common.uploading"), sent ?? 0),
  ];
}

/** @param {"/api/builds" | `/api/reviews/_/${"harvests" | "grafts"}`} url @param {Form} form @param {Record<string, string | File[]>} more */
export function sendImport(url, form, more = {}) {
  const { addresses = "", files = [], sets = "", since = "", until = "", date_order = "" } = form.values;
  return upload(url, { addresses, file: files, sets, since, until, date_order, ...more }, (sent) =>
    form.set("sent", sent),
  );
}

/** What reading the records repaired or left out. @param {Json} result */
export function readingReport({ report, notes = [], already_held }) {
  const counts = Object.entries({ deleted: report?.deleted, already_held, ...report?.oddities }).filter(
    ([, n]) => n,
  );
  const skipped = report?.skipped ?? [];
  if (!counts.length && !notes.length && !skipped.length) return null;
  return h(
    "details",
    h("summary", t("import.report")),
    h(
      "ul.rows",
      counts.map(([what, n]) => findingRow(t.maybe(`oddity.${what}`) ?? what, n, report.examples[what])),
      skipped.length > 0 && findingRow(t("import.skipped"), skipped.length),
      [...skipped.slice(0, MAX_SKIPPED_NAMED), ...notes].map((remark) => h("li", h("p", inEnglish(remark)))),
    ),
  );
}

/** One kind of thing that a reading found. @param {string} what @param {number} count @param {string} [example] */
export function findingRow(what, count, example) {
  return h(
    "li",
    h("span.grow", what, example && h("small.example", withPlaceTranslated(example))),
    h("span.count", number(count)),
  );
}

/** A warning about dates whose day and month could not be told apart. @param {Json} result @param {View} [remedy] */
export function dateAdvice({ report }, remedy) {
  const count = report?.oddities["ambiguous-date"];
  return count > 0 && callout("warn", t("import.ambiguousDates", { count }), remedy);
}
