// A moderator's requests to a group, for changes or for agreement, and ending a call early.

import { h } from "../core/dom.js";
import { groupOf, mayWithdraw, moderates, openCalls, proposalsOpenIn } from "../review/standing.js";
import { ask } from "../ui/dialog.js";
import { icon } from "../ui/icons.js";
import { toast } from "../ui/notices.js";
import { t } from "../words/calls.js";
import { groupName } from "./people.js";
import { headline } from "./sentence.js";
import { termsFields, termsOf } from "./terms.js";

/** The requests that can be made of a group now. @param {Live} live @param {string} group */
export function requestButtons(live, group, { prominent = false } = {}) {
  const { review } = live;
  const { stage, translating } = groupOf(review, group);
  if (!moderates(review, group) || review.closed || translating || stage === "released") return null;
  const open = openCalls(review).filter((call) => call.group === group);
  const pending = proposalsOpenIn(review, group);

  /** @param {"agreement" | "modification"} kind */
  const button = (kind) => {
    const onclick = () =>
      ask({
        title: t(`ask.${kind}`),
        text: [
          t(`ask.${kind}.text`, { group: groupName(group) }),
          kind === "agreement" && pending > 0 && ` ${t("ask.pending", { n: pending })}`,
        ],
        fields: (form) => termsFields(form, review, group, { ofChange: false }),
        action: t("sendRequest"),
        async send(values) {
          await live.send({ type: "ask", kind, group, ...termsOf(values) });
          toast(t("requestSent"));
        },
      });
    return (
      !open.some((call) => call.kind === kind) &&
      h("button", { class: prominent && kind === "agreement" && "primary", onclick }, t(`ask.${kind}`))
    );
  };
  return [stage === "xml" && button("modification"), button("agreement")];
}

/** @param {Live} live @param {Call} call */
export function withdrawButton(live, call) {
  const label = t(call.kind === "change" ? "withdraw" : "cancelRequest");
  const onclick = () =>
    ask({
      title: label,
      key: `withdraw ${live.id} ${call.call}`,
      text: h("span.sentence", headline(live, call)),
      fields: (form) => form.textarea("reason", t("reasonOptional"), { rows: 2 }),
      action: label,
      danger: true,
      send: ({ reason = "" }) => live.send({ type: "withdraw", call: call.call, reason }),
    });
  return mayWithdraw(live.review, call) && h("button.small", { onclick }, label);
}

/** @param {Live} live @param {string} group */
export function reopenButton(live, group) {
  const { review } = live;
  const onclick = () =>
    ask({
      title: t("reopen"),
      text: t("reopen.text"),
      action: t("reopen"),
      send: () => live.send({ type: "reopen", group }),
    });
  return (
    groupOf(review, group).stage !== "xml" &&
    !review.closed &&
    moderates(review, group) &&
    h("button", { onclick }, icon("undo"), t("reopen"))
  );
}
