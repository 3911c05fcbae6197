// One's own account: its password, its tokens, and how the page looks.

import { askWhoIAm, me, request } from "../core/api.js";
import { h } from "../core/dom.js";
import { prefer, preference } from "../core/preferences.js";
import { fetched, reload } from "../core/remote.js";
import { go } from "../core/router.js";
import { ask, showSecret } from "../ui/dialog.js";
import { formFor, menu } from "../ui/form.js";
import { toast } from "../ui/notices.js";
import { loaded, pageHead, section, when } from "../ui/pieces.js";
import { t } from "../words/account.js";
import { t as authorities } from "../words/authorities.js";
import { newPassword } from "./entry.js";

const TOKENS = "/api/tokens";
const REFINE_KEY = "/api/reconcile-key";

/** @returns {Page} */
export function account() {
  const signOut = async () => {
    await request("DELETE", "/api/session");
    await askWhoIAm();
    go("/");
  };
  const actions = [
    me.admin && h("a.button", { href: "/admin" }, t("accounts")),
    me.admin && h("a.button", { href: "/vocabularies" }, t("vocabularies")),
    h("button", { onclick: signOut }, t("signOut")),
  ];
  const themes = menu(
    t("appearance"),
    preference("theme"),
    [
      ["", t("theme.system")],
      ["light", t("theme.light")],
      ["dark", t("theme.dark")],
    ],
    (theme) => prefer("theme", theme),
  );
  return {
    title: t("account"),
    body: h(
      "div.column",
      pageHead(t("account"), t("signedInAs", { name: me.user ?? "" }), actions),
      section(t("appearance"), null, themes),
      section(t("password"), password()),
      section(t("tokens"), tokens(), h("button", { onclick: makeToken }, t("newToken"))),
      openRefine(),
    ),
  };
}

function password() {
  const form = formFor("password");
  const send = async (/** @type {Json} */ { current = "", password }) => {
    await request("POST", "/api/password", { current, password });
    reload(TOKENS);
    toast(t("passwordChanged"));
  };
  const fields = [
    h("p.muted", t("password.text")),
    form.input("current", t("currentPassword"), { type: "password", autocomplete: "current-password" }),
    newPassword(form),
  ];
  return h("div.card", form.view(send, fields, h("button.primary", t("savePassword"))));
}

function tokens() {
  /** @param {{ id: string, label: string, created: string }} token */
  const row = ({ id, label, created }) => {
    const send = () => request("DELETE", `${TOKENS}/${id}`).then(() => reload(TOKENS));
    const onclick = () =>
      ask({ title: t("revoke"), text: t("revoke.text"), action: t("revoke"), danger: true, send });
    return h(
      "li",
      { key: id },
      h("span.grow", label || t("unnamed")),
      h("small", when(created)),
      h("button.small", { onclick }, t("revoke")),
    );
  };
  return [
    h("p.muted", t("tokens.text")),
    loaded(fetched(TOKENS), (all) => all.length > 0 && h("ul.rows", all.map(row))),
  ];
}

function openRefine() {
  const send = async () => {
    const { url } = await request("POST", REFINE_KEY);
    showSecret(authorities("refine.address"), authorities("refine.use"), url);
  };
  const make = () =>
    ask({
      title: authorities("refine.address"),
      text: authorities("refine.replaces"),
      action: t("create"),
      send,
    });
  const revoke = () => request("DELETE", REFINE_KEY).then(() => toast(authorities("refine.revoked")));
  return section("OpenRefine", h("p.muted", authorities("refine.text")), [
    h("button", { onclick: make }, authorities("refine.make")),
    h("button", { onclick: revoke }, authorities("refine.revoke")),
  ]);
}

function makeToken() {
  ask({
    title: t("newToken"),
    fields: (form) => form.input("label", t("tokenPurpose"), { required: true, maxlength: 500 }),
    action: t("create"),
    async send({ label }) {
      const { token } = await request("POST", TOKENS, { label });
      reload(TOKENS);
      showSecret(t("newToken"), t("shownOnce"), token);
    },
  });
}
