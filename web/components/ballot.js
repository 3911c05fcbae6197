// Answering a call: one click to accept, and a reason or an alternative to object.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { go } from "../core/router.js";
import { editorOf } from "../edit/editor.js";
import { answerOf, ballotFor, hasAcceptedThrough, isByBot, isLeftToMe } from "../review/calls.js";
import { mayPropose } from "../review/roles.js";
import { alteredBy } from "../review/steps.js";
import { ask } from "../ui/dialog.js";
import { icon } from "../ui/icons.js";
import { announce } from "../ui/toasts.js";
import { headline } from "./change-sentence.js";
import { acceptTicked, countUnticked } from "./checklist.js";

/** Null if this user has no say in the call. @param {Live} live @param {Call} head */
export function ballot(live, head, { brief = false } = {}) {
  const { review } = live;
  if (isLeftToMe(review, head)) return admission(live, head);
  const call = ballotFor(review, head.call);
  if (!call) return null;
  const unsent = live.unsent
    .filter((command) => command.type === "reply")
    .findLast((command) => command.call === call.call);
  const mine = unsent?.verdict ?? answerOf(call, review.user)?.verdict;
  const goesThrough = unsent ? Boolean(unsent.through) : hasAcceptedThrough(review, call);

  /** When offline, the reply is queued and the page does not wait for it. @param {Verdict} verdict @param {Partial<Sent.Reply>} [more] */
  const answer = (verdict, more) => {
    const sent = live
      .send({ ...more, type: "reply", call: call.call, verdict })
      .then(() => announce(t("vote.answerSent")));
    return live.status === "online" ? sent : undefined;
  };
  const reject = () =>
    ask({
      title: t("vote.button.reject"),
      key: `reject ${live.id} ${call.call}`,
      text: h("span.sentence", headline(live, head)),
      fields: reasonField,
      action: t("vote.button.reject"),
      danger: true,
      send: ({ reason }) => answer("reject", { reason }),
    });
  /** @param {Verdict} verdict @param {{ label?: string, pressed?: boolean, primary?: boolean, onclick?: () => unknown, through?: "owl" }} options */
  const button = (
    verdict,
    {
      label = t(`vote.button.${verdict}`),
      pressed = mine === verdict,
      primary = verdict === "accept",
      onclick,
      through,
    } = {},
  ) =>
    h(
      "button.vote",
      {
        class: `${verdict}${!mine && primary ? " primary" : ""}${through ? " whole" : ""}`,
        "aria-pressed": pressed,
        onclick: onclick ?? (async () => pressed || answer(verdict, { through })),
      },
      icon(verdict),
      label,
    );

  const hasMoreStages = call.stage === "xml" || call.stage === "rdf";
  const buttons =
    call.kind === "modification"
      ? button("accept", { label: t("vote.finished") })
      : [
          hasMoreStages
            ? [
                button("accept", {
                  label: t("vote.through"),
                  through: "owl",
                  pressed: mine === "accept" && goesThrough,
                }),
                button("accept", {
                  label: t("vote.onlyThis"),
                  primary: false,
                  pressed: mine === "accept" && !goesThrough,
                }),
              ]
            : countUnticked(live, head)
              ? button("accept", {
                  label: t("checklist.accept"),
                  pressed: false,
                  onclick: () => acceptTicked(live, head),
                })
              : button("accept"),
          isByBot(review, call)
            ? button("reject", { label: t("vote.dismiss") })
            : button("reject", { onclick: reject }),
          button("abstain"),
          !brief &&
            call.change &&
            mayPropose(review, call.group) &&
            button("challenge", { onclick: () => counterPropose(live, call) }),
        ];
  return h(
    "div.ballot",
    h("div.actions", { role: "group", "aria-label": t("vote.yourAnswer") }, buttons),
    hasMoreStages && !brief && h("p.small-print", t("vote.through.hint")),
    unsent && live.status !== "online" && h("p.small-print", icon("waiting"), " ", t("vote.answerWaits")),
  );
}

/** @param {Form} form */
export function reasonField(form) {
  return form.textarea("reason", t("vote.whyReject"), { required: true, hint: t("vote.whyReject.hint") });
}

/** A request to join that nobody is left to vote on is a moderator's to settle. @param {Live} live @param {Call} call */
function admission(live, { call, group, joining }) {
  const admit = () => live.send({ type: "subscribe", user: joining ?? "", group });
  const refuse = () => live.send({ type: "withdraw", call });
  return h(
    "div.ballot",
    h(
      "div.actions",
      { role: "group", "aria-label": t("vote.yourAnswer") },
      h("button.vote.accept.primary", { onclick: admit }, icon("accept"), t("vote.admit")),
      h("button.vote.reject", { onclick: refuse }, icon("reject"), t("vote.refuse")),
    ),
    h("p.small-print", t("vote.leftToYou")),
  );
}

/** An alternative is made in the workspace, like any edit, beginning at the call's own subject or record. @param {Live} live @param {Call} call */
function counterPropose(live, { call, change }) {
  const first = change?.op === "batch" ? change.changes[0] : change;
  const record =
    first?.op === "amend"
      ? first.record
      : first?.op === "reassign" && first.records.length === 1 && first.records[0];
  const named = first ? alteredBy(first).filter((id) => live.review.draft.tree.has(id)) : [];
  const cluster = first?.op === "reassign" ? named.at(-1) : named[0];
  editorOf(live).purpose = { counters: call };
  go(record ? live.page("record", { id: record }) : live.page(cluster && `clusters/${cluster}`));
}
