// Where the review stands for this user: how much has been checked, and the next useful thing to do.

import { h } from "../core/dom.js";
import { quoted } from "../core/format.js";
import { t } from "../core/i18n.js";
import { sendLabel } from "../edit/edit-bar.js";
import { openCalls, waitingForMe } from "../review/calls.js";
import { progressOf } from "../review/checks.js";
import { decidesAlone, groupOf, hasVoters, moderates, ROOT } from "../review/roles.js";
import { versionOf } from "../review/tree-versions.js";
import { unread } from "../review/unread.js";
import { callNumber } from "./change-sentence.js";
import { absenceLine } from "./deadlines.js";
import { invite } from "./invitations.js";
import { releaseButton } from "./moderator-requests.js";

/** @typedef {{ text: string, action?: View, inInbox?: boolean }} Suggestion */
/** @typedef {(view: TreeVersion) => Suggestion | false | undefined} Suggester */

/** @param {string} href @param {string} label */
const link = (href, label) => h("a.button.small.primary", { href }, label);

/** The first that has something to say is shown. @type {Suggester[]} */
const SUGGESTERS = [
  ({ live }) => live.review.closed && { text: t("workspace.isClosed") },
  ({ live, group }) => {
    const { review } = live;
    if (hasVoters(review, group)) return false;
    const onclick = () => live.send({ type: "subscribe", user: review.user, group, voice: "binding" });
    const action = moderates(review, group) && [
      h("button.small.primary", { onclick }, t("next.takeVote")),
      h("button.small", { onclick: () => invite(live, group) }, t("cluster.bringPeople")),
    ];
    return { text: t("next.noVoters"), action };
  },
  ({ live }) => {
    const call = unread(live).failures.at(-1)?.call;
    return (
      call !== undefined && {
        text: t("next.failed", { call: callNumber(call) }),
        action: link(live.page(`calls/${call}`), t("next.seeWhy")),
        inInbox: true,
      }
    );
  },
  ({ live }) => {
    const { length: count, 0: first } = waitingForMe(live.review);
    return (
      first && {
        text: t("home.waitingInAll", { count }),
        action: link(live.page(count > 1 ? "calls" : `calls/${first.call}`), t("next.answer")),
        inInbox: true,
      }
    );
  },
  ({ live }) => {
    const count = unread(live).comments.length;
    return (
      count > 0 && {
        text: t("next.comments", { count }),
        action: link(live.page("calls"), t("next.read")),
        inInbox: true,
      }
    );
  },
  ({ live, group }) => {
    const { stage } = groupOf(live.review, group);
    const action = link(live.page("stages", { group: group !== ROOT && group }), t("nav.stages"));
    return stage !== "xml" && { text: t(stage === "released" ? "next.released" : "next.agreeing"), action };
  },
  (view) => {
    const { next } = progressOf(view);
    if (next !== undefined && view.cluster(next) === location.pathname) return { text: t("next.checkThis") };
    return (
      next !== undefined && {
        text: t("next.check", { name: quoted(view.tree.term(next)) }),
        action: link(view.cluster(next), t("next.look")),
      }
    );
  },
  ({ live }) => {
    const count = live.review.draft.changes.length;
    return (
      count > 0 && { text: t("next.draft", { count }), action: link(live.page("draft"), sendLabel(live)) }
    );
  },
  ({ live }) => openCalls(live.review).length > 0 && { text: t("next.others") },
  ({ live, group }) => {
    if (!moderates(live.review, group)) return { text: t("stage.moderatorWillAsk") };
    const ask = link(live.page("stages", { group: group !== ROOT && group }), t("request.ask.agreement"));
    return { text: t("next.allChecked"), action: releaseButton(live, group, "small") || ask };
  },
];

/** @param {Live} live */
export function nextStep(live, { besideInbox = false } = {}) {
  const { review } = live;
  const view = /** @type {TreeVersion} */ (versionOf(live, review.group).data);
  const { checked } = progressOf(view);
  const suggestion = firstSuggestion(view, besideInbox);
  const label = t("check.progress", { checked, count: view.tree.size });
  return h(
    "section.next-step",
    { "aria-label": t("next.title"), tabindex: -1 },
    view.tree.size > 0 &&
      h("label.progress", h("span", label), h("progress", { max: view.tree.size, value: checked })),
    suggestion && h("div.suggestion", h("p", suggestion.text), h("div.actions", suggestion.action)),
    !besideInbox && absenceLine(live),
    decidesAlone(review) &&
      moderates(review, ROOT) &&
      !review.closed &&
      h(
        "p.small-print",
        t("next.alone"),
        " ",
        h("button.link", { onclick: () => invite(live, review.group) }, t("cluster.bringPeople")),
      ),
  );
}

/** @param {TreeVersion} view @param {boolean} besideInbox */
function firstSuggestion(view, besideInbox) {
  for (const suggest of SUGGESTERS) {
    const suggestion = suggest(view);
    if (suggestion && !(besideInbox && suggestion.inInbox)) return suggestion;
  }
  return undefined;
}
