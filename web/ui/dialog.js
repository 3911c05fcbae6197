// One modal dialog at a time. It is drawn with the rest of the page, so what it shows stays live.

import { h } from "../core/dom.js";
import { t } from "../core/i18n.js";
import { redraw } from "../core/redraw.js";
import { formFor } from "./form.js";
import { icon } from "./icons.js";
import { announce, noticesInWords } from "./toasts.js";

/** @typedef {() => { title: string, text?: View, body: View, wide?: boolean }} Content */

/** @type {Content | undefined} */
let current;
/** The content that has been given the focus. @type {Content | undefined} */
let focused;

const FIRST_FIELD = "input:not([type=radio]), input:checked, select, textarea";

/** Returns a function that closes this dialog, unless another has replaced it. @param {Content} content */
export function openDialog(content) {
  current = content;
  redraw();
  return () => current === content && closeDialog();
}

export function closeDialog() {
  current = undefined;
  // Closed before it is emptied, so that the browser gives the focus back to what opened it.
  document.querySelector("dialog")?.close();
  redraw();
}

export function dialog() {
  const content = current?.();
  const after = (/** @type {HTMLDialogElement} */ element) => {
    if (!current || current === focused) return;
    focused = current;
    if (!element.open) element.showModal();
    const first = element.querySelector(FIRST_FIELD) ?? element.querySelector("button");
    if (first instanceof HTMLElement) first.focus();
  };
  return h(
    "dialog",
    {
      class: content?.wide && "wide",
      "aria-labelledby": content && "dialog-title",
      "aria-describedby": content?.text ? "dialog-text" : null,
      oncancel: closeDialog,
      // A browser may close it without asking, as on a phone's Back gesture.
      onclose: (/** @type {{ target: HTMLDialogElement }} */ { target }) =>
        !target.open && current && current === focused && closeDialog(),
      after,
    },
    content && [
      h(
        "header",
        h("h2", { id: "dialog-title" }, content.title),
        h("button.plain", { "aria-label": t("common.close"), onclick: closeDialog }, icon("reject")),
      ),
      content.text && h("p", { id: "dialog-text" }, content.text),
      content.body,
      noticesInWords(),
    ],
  );
}

/** Cancelling empties the form, which merely closing the dialog does not. @param {Form} form */
function cancelButton(form) {
  const onclick = () => {
    form.reset();
    closeDialog();
  };
  return h("button.cancel", { type: "button", onclick }, t("common.cancel"));
}

/**
 * Ask for a few fields, or only for confirmation, and then act.
 * @param {object} question
 * @param {string} question.title
 * @param {string} [question.key] Under which what is typed is kept, if the title does not tell it from others.
 * @param {View} [question.text]
 * @param {Record<string, Json>} [question.initial]
 * @param {(form: Form) => View} [question.fields]
 * @param {string | ((form: Form) => string)} question.action
 * @param {boolean} [question.danger]
 * @param {(values: Record<string, Json>, form: Form) => unknown} question.send
 */
export function ask({ title, key = title, text, initial = {}, fields, action, danger, send }) {
  formFor(key).error = undefined;
  const close = openDialog(() => {
    const form = formFor(key, initial);
    const sendAndClose = async (/** @type {Record<string, Json>} */ values) => {
      await send(values, form);
      close();
    };
    const label = typeof action === "string" ? action : action(form);
    const buttons = [h(danger ? "button.danger" : "button.primary", label), cancelButton(form)];
    return { title, text, body: form.view(sendAndClose, fields?.(form), buttons) };
  });
}

let copied = "";

/** @param {string} text @param {string} look */
export function copyButton(text, look) {
  // Not navigator.clipboard, which a page served over plain HTTP does not have.
  const onclick = () => {
    const put = (/** @type {ClipboardEvent} */ event) => {
      event.preventDefault();
      event.clipboardData?.setData("text/plain", text);
      copied = text;
      announce(t("common.copied"));
    };
    document.addEventListener("copy", put);
    document.execCommand("copy");
    document.removeEventListener("copy", put);
  };
  return h("button", { class: look, onclick }, t(copied === text ? "common.copied" : "common.copy"));
}

/** Show a link or a token that the server will not show again. @param {string} title @param {string} text @param {string} secret */
export function showSecret(title, text, secret) {
  openDialog(() => ({
    title,
    text,
    body: h(
      "div.stack",
      h("input.mono", { readonly: true, value: secret, "aria-label": title }),
      h(
        "div.actions",
        copyButton(secret, "primary"),
        h("button", { onclick: closeDialog }, t("common.done")),
      ),
    ),
  }));
}
