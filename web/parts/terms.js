// The terms with which a call opens: a note, a deadline, and what silence means.

import { h } from "../core/dom.js";
import { moderates } from "../review/standing.js";
import { t } from "../words/propose.js";

/** @param {Form} form @param {Review} review @param {string} group */
export function termsFields(form, review, group, { ofChange = true } = {}) {
  const { parent, rule } = review.groups.get(group) ?? {};
  return [
    form.textarea("note", t(ofChange ? "note" : "message"), { rows: 2 }),
    h(
      "details",
      h("summary", t("moreOptions")),
      h(
        "div.stack",
        form.input("deadline", t("deadline"), { type: "datetime-local", hint: t("deadline.hint") }),
        form.values.deadline &&
          rule === "unanimous" &&
          moderates(review, group) &&
          form.checkbox("silence", t("silence"), t("silence.hint")),
        ofChange && parent && form.checkbox("local", t("local"), t("local.hint")),
      ),
    ),
  ];
}

/** The fields of a command, from those of the form. @param {Record<string, Json>} values */
export function termsOf({ note = "", deadline, silence, local }) {
  const timed = deadline && {
    deadline: new Date(deadline).toISOString(),
    silence_is_consent: Boolean(silence),
  };
  return { note, ...timed, ...(local && { local }) };
}
