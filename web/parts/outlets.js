// Where a release goes from here: the addresses that serve it, and a batch that takes it back to DSpace.

import { fetchOk, formData, saveFile } from "../core/api.js";
import { h } from "../core/dom.js";
import { listed } from "../core/language.js";
import { groupOf, ROOT } from "../review/standing.js";
import { ask, closeDialog, copyButton, openDialog } from "../ui/dialog.js";
import { callout, progress, section } from "../ui/pieces.js";
import { t as fields } from "../words/fields.js";
import { t } from "../words/publishing.js";

/** @param {Live} live */
export function addressesSection(live) {
  const { releases } = groupOf(live.review, ROOT);
  const open = releases.findLast((release) => release.public);
  const paths = { pages: `/id/${live.id}/`, oai: live.api("oai"), sparql: live.api("sparql") };
  const visit = {
    pages: h("a.button.small", { href: paths.pages, target: "_blank" }, t("open")),
    oai: null,
    sparql: h("a.button.small", { href: live.page("query") }, t("query")),
  };
  const rows = /** @type {const} */ (["pages", "oai", "sparql"]).map((name) => {
    const url = location.origin + paths[name];
    return h(
      "li",
      h("div.grow", h("strong", t(`address.${name}`)), h("p.small-print.mono", url)),
      h("div.actions", visit[name], copyButton(url, "small")),
    );
  });
  return (
    releases.length > 0 &&
    section(t("addresses"), [
      h("p.muted", open ? t("addresses.public", { n: open.number }) : t("addresses.private")),
      h("ul.rows", rows),
    ])
  );
}

/** @param {Live} live @param {string} group @param {number} release */
export function batchForDspace(live, group, release) {
  ask({
    title: t("batch"),
    text: t("batch.text"),
    initial: { field: "dc.subject.classification" },
    fields: (form) => [
      form.files("file", t("batch.export"), { accept: ".csv,text/csv" }),
      form.input("field", t("batch.field"), { required: true }),
      form.busy && progress(t("working")),
    ],
    action: t("batch.make"),
    async send({ file, field }) {
      const reply = await fetchOk(live.api(`releases/${release}/dspace-batch.csv`), {
        method: "POST",
        body: formData({ file, field, group }),
      });
      await saveFile(reply, "dspace-batch.csv");
      openDialog(() => ({ title: t("batch"), body: account(reply.headers) }));
    },
  });
}

/** @param {Headers} headers */
function account(headers) {
  const unmatched = Number(headers.get("Collab-Unmatched"));
  const left = (headers.get("Collab-Not-Carried") ?? "")
    .split(", ")
    .filter(Boolean)
    .map((name) => fields.maybe(name) ?? name);
  return h(
    "div.stack",
    callout("good", t("batch.done", { n: Number(headers.get("Collab-Rows")) })),
    unmatched > 0 && h("p", t("batch.unmatched", { n: unmatched })),
    left.length > 0 && callout("warn", t("batch.notCarried", { fields: listed(left) })),
    h("div.actions", h("button", { onclick: closeDialog }, t("done"))),
  );
}
