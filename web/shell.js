// What surrounds every screen: the bar, a review's tabs, and the state of the connection.

import { me } from "./core/api.js";
import { h } from "./core/dom.js";
import { LANGUAGES, language } from "./core/language.js";
import { prefer } from "./core/preferences.js";
import { segments } from "./core/router.js";
import { avatar } from "./parts/people.js";
import { reviewTabs } from "./routes.js";
import { menu } from "./ui/form.js";
import { icon } from "./ui/icons.js";
import { badge, counter, empty, tabs } from "./ui/pieces.js";
import { t } from "./words/common.js";

/** @param {Page} page @param {Live} [live] */
export function shell(page, live) {
  const skip = () => document.querySelector("main")?.focus();
  return h(
    "div.shell",
    { class: page.full && "full" },
    h(
      "header.masthead",
      h("button.skip", { onclick: skip }, t("skip")),
      bar(live),
      live && reviewNavigation(live),
    ),
    h("div.connection", { role: "status" }, live?.status === "offline" && offline(live)),
    h(
      "main",
      {
        key: `${me.user} ${page.full ? live?.id : location.pathname}`,
        tabindex: -1,
        class: !page.full && "page",
      },
      page.body,
    ),
  );
}

/** @param {Live} [live] */
function bar(live) {
  return h(
    "div.bar",
    h(
      "a.brand",
      { href: "/", "aria-label": "Collab" },
      h("img", { src: "/static/icon.svg", alt: "" }),
      h("span", "Collab"),
    ),
    live && h("a.review-title", { href: live.page() }, live.review.title),
    live?.review.closed && badge(t("closed")),
    h(
      "nav",
      { "aria-label": t("site") },
      h("a", { href: "/help" }, t("help")),
      menu(t("language"), language(), Object.entries(LANGUAGES), (code) => prefer("language", code)),
      me.user &&
        h(
          "a.me",
          { href: "/account", "aria-label": `${t("account")}: ${me.user}` },
          avatar(me.user),
          h("span.name", me.user),
        ),
    ),
  );
}

/** @param {Live} live */
function reviewNavigation(live) {
  const shown = reviewTabs(live.review).filter((tab) => !tab.hidden);
  const current = shown.find((tab) => tab.path === segments()[2]) ?? shown[0];
  return tabs(
    t("review"),
    shown.map((tab) => ({
      href: live.page(tab.path),
      current: tab === current,
      view: [icon(tab.icon), h("span.label", tab.label), counter(tab.count ?? 0, tab.urgent ? "urgent" : "")],
    })),
  );
}

/** @param {Live} live */
function offline({ unsent }) {
  return h(
    "p",
    icon("warning"),
    h("strong", t("offline")),
    unsent.length ? t("unsent", { n: unsent.length }) : t("reconnecting"),
  );
}

export function notFound() {
  return deadEnd(t("notFound"), t("notFound.text"));
}

export function outsider() {
  return deadEnd(t("outsider"), t("outsider.text"));
}

/** @param {string} title @param {string} text @returns {Page} */
function deadEnd(title, text) {
  return {
    title,
    body: [h("h1.unseen", title), empty("search", title, text, h("a.button", { href: "/" }, t("myReviews")))],
  };
}
