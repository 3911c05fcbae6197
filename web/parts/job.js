// Bringing records in: the form that says where from, and the server's job that fetches and reads them.

import { Problem, request, upload } from "../core/api.js";
import { h } from "../core/dom.js";
import { number } from "../core/language.js";
import { redraw } from "../core/redraw.js";
import { reload, remote } from "../core/remote.js";
import { callout, progress } from "../ui/pieces.js";
import { problem } from "../ui/problem.js";
import { t } from "../words/building.js";

const POLL = 700;

/**
 * @typedef {object} Job
 * @property {string} id
 * @property {string} kind
 * @property {string | null} review
 * @property {string} created
 * @property {"running" | "done" | "failed" | "cancelled"} status
 * @property {string[]} about
 * @property {{ step: string, records?: number, expected?: number, done?: number, note?: string } | null} progress
 * @property {Json} result
 * @property {Json} error
 */

/** @param {Form} form */
export function intakeFields(form) {
  const { addresses, files, sent } = form.values;
  return [
    form.textarea("addresses", t("addresses"), {
      rows: 2,
      required: !files?.length,
      spellcheck: "false",
      placeholder: "repository.example.org",
      hint: t("addresses.hint"),
    }),
    form.files("files", t("files"), { multiple: true, required: false, hint: t("files.hint") }),
    h(
      "details",
      h("summary", t("moreOptions")),
      h(
        "div.stack",
        addresses && [
          form.input("sets", t("sets"), { hint: t("sets.hint") }),
          h(
            "div.side-by-side",
            form.input("since", t("since"), { type: "date" }),
            form.input("until", t("until"), { type: "date" }),
          ),
        ],
        form.select("date_order", t("dateOrder"), [
          ["", t("dateOrder.auto")],
          ["dmy", t("dateOrder.dmy")],
          ["mdy", t("dateOrder.mdy")],
        ]),
      ),
    ),
    form.busy && files?.length > 0 && progress(t("uploading"), sent ?? 0),
  ];
}

/** @param {string} url @param {Form} form @param {Record<string, string>} more @returns {Promise<Job>} */
export function sendIntake(url, form, more = {}) {
  const { addresses = "", files = [], sets = "", since = "", until = "", date_order = "" } = form.values;
  return upload(url, { addresses, file: files, sets, since, until, date_order, ...more }, (sent) =>
    form.set("sent", sent),
  );
}

/** A job, asked about again for as long as it runs. @param {string} id */
export function followed(id) {
  const url = jobUrl(id);
  return remote(url, 0, async () => {
    /** @type {Job} */
    const job = await request("GET", url);
    if (job.status === "running") setTimeout(() => reload(url), POLL);
    return job;
  });
}

/** @param {string} id */
export function jobUrl(id) {
  return `/api/jobs/${encodeURIComponent(id)}`;
}

/**
 * A job that has not succeeded: how far it is, or why it stopped.
 * @param {Job} job @param {() => void} onDiscarded
 * @param {View} [remedy] A button beside the one that tries again.
 */
export function unfinished(job, onDiscarded, remedy) {
  const url = jobUrl(job.id);
  const retry = () => request("POST", `${url}/retry`).then(() => reload(url));
  const remove = () =>
    request("DELETE", url)
      .then(job.status === "running" ? () => reload(url) : onDiscarded)
      .then(redraw);
  if (job.status !== "running") {
    return h(
      "div.stack",
      job.error ? problem(new Problem(job.error)) : callout("note", t("cancelled")),
      job.error?.code === "bad_address" && h("p", t("addressAdvice")),
      h(
        "div.actions",
        remedy,
        h("button", { onclick: retry }, t("retry")),
        h("button", { onclick: remove }, t("discard")),
      ),
    );
  }
  const { step = "waiting", records, expected, done, note } = job.progress ?? {};
  const count =
    records && (expected ? t("soFarOf", { n: records, total: expected }) : t("records", { n: records }));
  return h(
    "div.stack",
    progress(
      t.maybe(`step.${step}`) ?? step,
      done ?? (records && expected ? Math.min(records / expected, 1) : undefined),
    ),
    h(
      "p.small-print",
      count ? `${count}. ` : "",
      note && h("span", { lang: "en" }, `${note} `),
      t("mayLeave"),
    ),
    h("div.actions", h("button", { onclick: remove }, t("cancel"))),
  );
}

/** What reading the records repaired or left out. @param {Json} result */
export function readingReport({ report, notes = [], already_held }) {
  const counts = Object.entries({ deleted: report?.deleted, already_held, ...report?.oddities }).filter(
    ([, n]) => n,
  );
  const remarks = [...notes, ...(report?.skipped ?? [])];
  if (!counts.length && !remarks.length) return null;
  return h(
    "details",
    h("summary", t("report")),
    h(
      "ul.rows",
      counts.map(([what, n]) =>
        h(
          "li",
          h(
            "span.grow",
            t.maybe(`oddity.${what}`) ?? what,
            report.examples[what] && h("small.example", report.examples[what]),
          ),
          h("span.count", number(n)),
        ),
      ),
      remarks.map((remark) => h("li", { lang: "en" }, remark)),
    ),
  );
}
