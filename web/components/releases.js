// Releases: their files, the addresses that serve them, publishing them, and the list of public ones.

import { h } from "../core/dom.js";
import { dateAndTime } from "../core/format.js";
import { language, serverLanguage, t } from "../core/i18n.js";
import { fetched } from "../core/request-cache.js";
import { address } from "../core/router.js";
import { groupOf, moderates, ROOT } from "../review/roles.js";
import { ask, copyButton } from "../ui/dialog.js";
import { badge, facts, section } from "../ui/widgets.js";
import { batchForDspace } from "./dspace-batch.js";
import { fileRow } from "./stage-file.js";

const MAIN_DOWNLOADS = ["changes.html", "workbook.xlsx", "skos.rdf", "dspace-vocabulary.xml", "ontology.owl"];
const MAIN_DOWNLOADS_OF_SCHEME = ["changes.html", "skos.ttl", "skos.rdf", "dspace-vocabulary.xml"];
const DOWNLOADS_OF_RECORDS = ["dspace-batch.csv", "dspace-batch.zip", "theses.owl", "conflicts.csv"];

/** @param {Live} live @param {string} group */
export function releasesSection(live, group) {
  const { releases } = groupOf(live.review, group);
  if (!releases.length) return null;
  const offered = fetched(live.api("releases", { group }), releases.length).data ?? [];
  const cards = releases.map((release, index) => card(live, group, release, offered[index]?.downloads ?? {}));
  return section(t("release.all"), h("ul.stack", cards.reverse()));
}

/** @param {Live} live @param {string} group @param {Release} release @param {Record<string, string>} downloads */
function card(live, group, release, downloads) {
  const { number, at, revision } = release;
  const latest = number === groupOf(live.review, group).releases.length;
  const { hasRecords } = live.review.tree;
  const useful = Object.keys(downloads).filter((name) => hasRecords || !DOWNLOADS_OF_RECORDS.includes(name));
  const main = hasRecords ? MAIN_DOWNLOADS : MAIN_DOWNLOADS_OF_SCHEME;
  const shown = latest ? main.filter((name) => useful.includes(name)) : [];
  const others = useful.filter((name) => !shown.includes(name));
  /** @param {string[]} names */
  const rows = (names) =>
    names.map((name) =>
      fileRow(
        /\.(html|xlsx)$/.test(name)
          ? live.api(`releases/${number}/${name}`, { group, language: serverLanguage() })
          : downloads[name],
        name,
      ),
    );
  const visibility =
    release.public && badge(t(release.names_people ? "release.publicNamed" : "release.public"), "good");
  const tree = h("a", { href: live.page("", { group, revision }) }, t("nav.seeTree"));
  const onclick = () => (release.public ? unpublish : publish)(live, number);
  const mayPublish = group === ROOT && moderates(live.review, ROOT);
  return h(
    "li.card.stack",
    { key: number },
    h(
      "div.page-head",
      h("div", h("h3", t("release.title", { number }), " ", visibility), facts(dateAndTime(at), tree)),
      h(
        "div.actions",
        mayPublish &&
          hasRecords &&
          h("a.button", { href: live.page("stages/dspace", { release: number }) }, t("dspace.title")),
        moderates(live.review, group) &&
          hasRecords &&
          h("button", { onclick: () => batchForDspace(live, group, number) }, t("dspaceBatch.title")),
        mayPublish && h("button", { onclick }, t(release.public ? "release.unpublish" : "release.publish")),
      ),
    ),
    shown.length > 0 && h("ul.rows", rows(shown)),
    others.length > 0 &&
      h(
        "details",
        h("summary", t(latest ? "release.otherFormats" : "files.title")),
        h("ul.rows", rows(others)),
      ),
  );
}

/** @param {Live} live @param {number} release */
function publish(live, release) {
  ask({
    title: t("release.publish"),
    text: t("release.publish.text"),
    initial: { people: "anonymous" },
    fields: (form) =>
      form.radios("people", t("release.namePeople"), [
        ["anonymous", t("release.anonymous"), t("release.anonymous.hint")],
        ["named", t("release.named"), t("release.named.hint")],
      ]),
    action: t("release.publish"),
    send: ({ people }) => live.send({ type: "publish", release, names_people: people === "named" }),
  });
}

/** @param {Live} live @param {number} release */
function unpublish(live, release) {
  ask({
    title: t("release.unpublish"),
    text: t("release.unpublish.text"),
    action: t("release.unpublish"),
    danger: true,
    send: () => live.send({ type: "publish", release, public: false }),
  });
}

/** @param {Live} live */
export function addressesSection(live) {
  const { releases } = groupOf(live.review, ROOT);
  const open = releases.findLast((release) => release.public);
  const paths = { pages: `/id/${live.id}/`, oai: live.api("oai"), sparql: live.api("sparql") };
  const visit = {
    pages: h("a.button.small", { href: paths.pages, target: "_blank" }, t("release.openAddress")),
    oai: null,
    sparql: h("a.button.small", { href: live.page("query") }, t("nav.query")),
  };
  const rows = /** @type {const} */ (["pages", "oai", "sparql"]).map((name) => {
    if (name === "oai" && !live.review.tree.hasRecords) return null;
    const url = location.origin + paths[name];
    return h(
      "li",
      h("div.grow", h("strong", t(`release.address.${name}`)), h("p.small-print.mono", url)),
      h("div.actions", visit[name], copyButton(url, "small")),
    );
  });
  return (
    releases.length > 0 &&
    section(t("release.addresses"), [
      h(
        "p.muted",
        open ? t("release.addresses.public", { number: open.number }) : t("release.addresses.private"),
      ),
      h("ul.rows", rows),
    ])
  );
}

/** The releases that anyone may read, for the front page. */
export function publicReleases() {
  /** @type {{ review: string, title: string, number: number, at: string, url: string }[]} */
  const releases = fetched("/api/releases").data ?? [];
  const rows = releases.map(({ review, title, number, at, url }) =>
    h(
      "li",
      { key: review },
      // A target, because these pages are the server's own and not screens.
      h("a.grow", { href: address(url, { language: language() }), target: "_self" }, title),
      facts(t("release.title", { number }), dateAndTime(at)),
    ),
  );
  return rows.length > 0 && section(t("release.published"), h("ul.rows", rows));
}
