// What the main group's moderator decides for the whole review.

import { h } from "../core/dom.js";
import { moderates, ROOT } from "../review/standing.js";
import { ask } from "../ui/dialog.js";
import { formFor } from "../ui/form.js";
import { toast } from "../ui/notices.js";
import { callout, pageHead, section } from "../ui/pieces.js";
import { t } from "../words/building.js";

/** @param {Live} live @returns {Page} */
export function settings(live) {
  const { review } = live;
  const body = moderates(review, ROOT)
    ? [!review.closed && configuration(live), closing(live)]
    : callout("note", t("forModerators"));
  return { title: t("settings"), body: h("div.column", pageHead(t("settings")), body) };
}

/** @param {Live} live */
function configuration(live) {
  const { title, base, open_to_requests } = live.review;
  const form = formFor(`settings ${live.id}`, { title, base, open_to_requests });
  const send = () => live.send({ type: "configure", ...form.edits }).then(() => toast(t("saved")));
  return h(
    "div.card",
    form.view(
      send,
      [
        form.input("title", t("title"), { required: true, maxlength: 500 }),
        form.input("base", t("base"), { required: true, maxlength: 500, hint: t("base.hint") }),
        form.checkbox("open_to_requests", t("openToRequests"), t("openToRequests.hint")),
      ],
      h("button.primary", t("save")),
    ),
  );
}

/** @param {Live} live */
function closing(live) {
  const { closed } = live.review;
  const [action, text] = closed
    ? [t("reopenReview"), t("reopenReview.text")]
    : [t("closeReview"), t("closeReview.text")];
  const onclick = () =>
    ask({
      title: action,
      text,
      action,
      danger: !closed,
      send: () => live.send({ type: closed ? "reopen" : "close" }),
    });
  return section(action, h("p.muted", text), h("button", { onclick }, action));
}
