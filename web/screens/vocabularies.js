// The vocabularies and authority files that suggestions come from, for an admin.

import { me, request, upload } from "../core/api.js";
import { h } from "../core/dom.js";
import { languageName } from "../core/language.js";
import { fetched, reload } from "../core/remote.js";
import { ask } from "../ui/dialog.js";
import { SHORT_NAME } from "../ui/form.js";
import { badge, facts, loaded, pageHead, progress } from "../ui/pieces.js";
import { t } from "../words/authorities.js";

const VOCABULARIES = "/api/vocabularies";
const BUILT_IN = "onto4air2";
const KINDS = /** @type {const} */ (["term", "personal", "corporate"]);
const MOST_LANGUAGES = 6;

/** @typedef {{ identifier: string, authorizedTerm: string, kinds: (typeof KINDS)[number][], size?: number, languages?: string[] }} Vocabulary */

/** @returns {Page} */
export function vocabularies() {
  const head = pageHead(
    t("vocabularies"),
    t("vocabularies.text"),
    me.admin && h("button.primary", { onclick: add }, t("addVocabulary")),
  );
  return {
    title: t("vocabularies"),
    body: h(
      "div.column",
      head,
      loaded(fetched(VOCABULARIES), (all) => h("ul.rows", all.map(row))),
    ),
  };
}

/** @param {Vocabulary} vocabulary */
function row({ identifier, authorizedTerm: title, kinds, size, languages = [] }) {
  const fixed = identifier === BUILT_IN ? t("builtIn") : size === undefined && t("outsideSource");
  const send = () => request("DELETE", `${VOCABULARIES}/${identifier}`).then(() => reload(VOCABULARIES));
  const onclick = () => ask({ title, text: t("removeVocabulary"), action: t("remove"), danger: true, send });
  const spokenIn =
    languages.filter(Boolean).slice(0, MOST_LANGUAGES).map(languageName).join(", ") +
    (languages.length > MOST_LANGUAGES ? "…" : "");
  return h(
    "li",
    { key: identifier },
    h(
      "div.grow",
      h("strong", title),
      facts(
        identifier,
        kinds.map((kind) => t(`kind.${kind}`)).join(", "),
        size !== undefined && t("entries", { n: size }),
        spokenIn,
      ),
    ),
    fixed ? badge(fixed) : me.admin && h("button.small", { onclick }, t("remove")),
  );
}

function add() {
  ask({
    title: t("addVocabulary"),
    initial: { kind: "term", base: "" },
    fields: (form) => [
      form.files("file", t("skosFile"), { hint: t("skosFile.hint") }),
      form.input("name", t("shortName"), {
        ...SHORT_NAME,
        hint: t("shortName.hint"),
      }),
      form.select(
        "kind",
        t("holds"),
        KINDS.map((kind) => [kind, t(`kind.${kind}`)]),
      ),
      h(
        "details",
        h("summary", t("moreOptions")),
        form.input("base", t("base"), { type: "url", hint: t("base.hint") }),
      ),
      form.busy &&
        (form.values.sent < 1 ? progress(t("uploading"), form.values.sent) : progress(t("indexing"))),
    ],
    action: t("add"),
    async send({ file, name, kind, base }, form) {
      await upload(VOCABULARIES, { file, name, kind, base }, (sent) => form.set("sent", sent));
      reload(VOCABULARIES);
    },
  });
}
