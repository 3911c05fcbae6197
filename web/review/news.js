// Telling screen readers what has just happened. Everyone else sees it change.

import { headline } from "../parts/sentence.js";
import { announce, plainText } from "../ui/notices.js";
import { t } from "../words/calls.js";

/** @param {Live} live @param {Message} event */
export function tellNews(live, event) {
  const { review } = live;
  if (event.type === "call.opened" && event.by !== review.user && event.electors.includes(review.user)) {
    announce(t("news.opened", { what: plainText(headline(live, /** @type {Json} */ (event))) }));
  }
  const call = review.calls.get(event.call);
  if (event.type === "call.closed" && call && !call.relays) {
    announce(`${t(`outcome.${/** @type {Outcome} */ (event.outcome)}`)}: ${plainText(headline(live, call))}`);
  }
  if (event.type === "comment.added" && event.by !== review.user)
    announce(t("news.comment", { who: event.by }));
}
