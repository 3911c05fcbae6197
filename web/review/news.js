// Telling screen readers what has just happened. Everyone else sees it change.

import { nameOf } from "../parts/people.js";
import { headline } from "../parts/sentence.js";
import { announce, plainText } from "../ui/notices.js";
import { t } from "../words/calls.js";
import { callOf } from "./evolve.js";

/** @param {Live} live @param {Message} event */
export function tellNews(live, event) {
  const { review } = live;
  if (event.type === "call.opened" && event.by !== review.user && event.electors.includes(review.user)) {
    announce(t("news.opened", { what: plainText(headline(live, callOf(event))) }));
  } else if (event.type === "call.closed") {
    const call = review.calls.get(event.call);
    if (call && !call.relays)
      announce(`${t(`outcome.${event.outcome}`)}: ${plainText(headline(live, call))}`);
  } else if (event.type === "comment.added" && event.by && event.by !== review.user) {
    announce(t("news.comment", { who: nameOf(review, event.by) }));
  }
}
