// More records for a running review: what its repositories have changed, or another collection grafted on.

import { request, upload } from "../core/api.js";
import { h } from "../core/dom.js";
import { dateAndTime } from "../core/language.js";
import { fetched, reload } from "../core/remote.js";
import { followed, intakeFields, jobUrl, readingReport, sendIntake, unfinished } from "../parts/job.js";
import { reopenButton } from "../parts/requests.js";
import { callLink } from "../parts/sentence.js";
import { clusterPicker } from "../propose/cluster-picker.js";
import { mayPropose, moderates, ROOT } from "../review/standing.js";
import { treeOf } from "../review/tree.js";
import { docOf } from "../review/viewpoint.js";
import { ask } from "../ui/dialog.js";
import { callout, facts, loaded, pageHead, section, when } from "../ui/pieces.js";
import { t } from "../words/building.js";

/** @typedef {import("../parts/job.js").Job} Job */

const JOBS = "/api/jobs";
const RECENT = 5;

/** @param {Live} live @returns {Page} */
export function sources(live) {
  const { review } = live;
  const allowed = moderates(review, ROOT) && mayPropose(review, ROOT);
  const known = fetched(live.api("sources", { group: ROOT }), review.groups.get(ROOT)?.revision);
  /** @type {Job[]} */
  const jobs = fetched(JOBS).data?.filter((/** @type {Job} */ job) => job.review === live.id) ?? [];
  const harvestAgain = () => upload(live.api("harvests"), { group: ROOT }, () => {}).then(() => reload(JOBS));
  return {
    title: t("sources"),
    body: h(
      "div.column",
      pageHead(t("sources"), t("sources.text")),
      !allowed && obstacle(live),
      section(
        t("repositories"),
        loaded(known, (all) =>
          all.length
            ? h(
                "ul.rows",
                all.map((/** @type {Json} */ { url, sets, since }) =>
                  h(
                    "li",
                    h("span.grow", url, sets.length > 0 && h("small.example", sets.join(", "))),
                    since && h("small", t("harvestedOn", { date: dateAndTime(since) })),
                  ),
                ),
              )
            : h("p.muted", t("noRepositories")),
        ),
        allowed && [
          h("button", { onclick: () => update(live) }, t("updateFrom")),
          known.data?.length > 0 && h("button.primary", { onclick: harvestAgain }, t("harvestAgain")),
        ],
      ),
      section(
        t("graft"),
        h("p.muted", t("graft.text")),
        allowed && h("button", { onclick: () => graft(live) }, t("graft.start")),
      ),
      jobs.length > 0 &&
        section(
          t("recentJobs"),
          h(
            "ul.stack",
            jobs.slice(0, RECENT).map((job) => jobCard(live, job)),
          ),
        ),
    ),
  };
}

/** @param {Live} live */
function obstacle(live) {
  if (!moderates(live.review, ROOT)) return callout("note", t("forModerators"));
  if (live.review.closed)
    return callout("note", t("sources.closed"), h("a", { href: live.page("settings") }, t("settings")));
  return callout("note", t("sources.agreed"), reopenButton(live, ROOT));
}

/** @param {Live} live */
function update(live) {
  ask({
    title: t("updateFrom"),
    text: t("updateFrom.text"),
    fields: intakeFields,
    action: t("prepare"),
    send: (_, form) => sendIntake(live.api("harvests"), form).then(() => reload(JOBS)),
  });
}

/** @param {Live} live */
function graft(live) {
  ask({
    title: t("graft"),
    fields: (form) => [
      intakeFields(form),
      loaded(docOf(live, ROOT), (doc) => {
        form.initial.parent = treeOf(doc).top;
        return clusterPicker(form, "parent", t("graftUnder"), treeOf(doc), () => true);
      }),
    ],
    action: t("prepare"),
    send: ({ parent = "" }, form) =>
      sendIntake(live.api("grafts"), form, { parent }).then(() => reload(JOBS)),
  });
}

/** @param {Live} live @param {Job} listed */
function jobCard(live, { id, kind, about, created }) {
  const forget = () => request("DELETE", jobUrl(id)).then(() => reload(JOBS));
  /** @param {Json} result */
  const outcome = ({ call, added, updated, removed }) =>
    callout(
      "good",
      call ? t.rich("proposedAs", { call: callLink(live, call), added, updated, removed }) : t("nothingNew"),
      h("button.small", { onclick: forget }, t("dismiss")),
    );
  return h(
    "li.card.stack",
    { key: id },
    facts(h("strong", t(kind === "graft" ? "graft" : "update")), about.join(", "), when(created)),
    loaded(followed(id), (job) =>
      job.status === "done"
        ? [outcome(job.result), readingReport(job.result)]
        : unfinished(job, () => reload(JOBS)),
    ),
  );
}
