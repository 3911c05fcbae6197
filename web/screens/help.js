// A short guide.

import { h } from "../core/dom.js";
import { pageHead, section } from "../ui/pieces.js";
import { t } from "../words/help.js";

const TOPICS = /** @type {const} */ ([
  "answering",
  "proposing",
  "deciding",
  "groups",
  "stages",
  "moderating",
  "connection",
]);
const KEYS = /** @type {const} */ ([
  ["↑ ↓", "key.move"],
  ["→ ←", "key.open"],
  ["*", "key.siblings"],
  ["Enter", "key.choose"],
  ["A–Z", "key.type"],
  ["Esc", "key.close"],
]);

/** @returns {Page} */
export function help() {
  return {
    title: t("help"),
    body: h(
      "div.column.guide",
      pageHead(t("title"), t("intro")),
      TOPICS.map((topic) =>
        section(
          t(topic),
          t(`${topic}.text`)
            .split("\n")
            .map((paragraph) => h("p", paragraph)),
        ),
      ),
      section(
        t("keyboard"),
        h(
          "dl.fields",
          KEYS.map(([keys, does]) => h("div", h("dt", h("kbd", keys)), h("dd", t(does)))),
        ),
      ),
    ),
  };
}
