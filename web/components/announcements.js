// Announcing new calls, outcomes and comments to screen readers.

import { t } from "../core/i18n.js";
import { hasAcceptedThrough } from "../review/calls.js";
import { callOf } from "../review/evolve.js";
import { announce, plainText } from "../ui/toasts.js";
import { headline } from "./change-sentence.js";
import { nameOf } from "./people.js";

/** @param {Live} live @param {Message} event */
export function announceEvent(live, event) {
  const { review } = live;
  if (event.type === "call.opened" && event.by !== review.user && event.electors.includes(review.user)) {
    const call = callOf(event);
    if (call.kind === "agreement" && hasAcceptedThrough(review, call)) return;
    announce(t("announce.callOpened", { what: plainText(headline(live, call)) }));
  } else if (event.type === "call.closed") {
    const call = review.calls.get(event.call);
    if (call && !call.relays)
      announce(`${t(`outcome.status.${event.outcome}`)}: ${plainText(headline(live, call))}`);
  } else if (event.type === "comment.added" && event.by && event.by !== review.user) {
    announce(t("announce.comment", { who: nameOf(review, event.by) }));
  }
}
