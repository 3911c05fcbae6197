// Requests to the server, and who is making them.

import { redraw } from "./redraw.js";

/** A refusal by the server, or `offline` when it could not be reached. */
export class Problem extends Error {
  /** @param {{ code: string, message?: string } & Record<string, Json>} details */
  constructor(details) {
    super(details.message ?? details.code);
    this.code = details.code;
    this.details = details;
  }
}

/** @type {{ known: boolean, user: string | null, admin: boolean, may_create: boolean, sign_up: boolean, csrf: string | null }} */
export const me = { known: false, user: null, admin: false, may_create: false, sign_up: false, csrf: null };

export async function askWhoIAm() {
  Object.assign(me, await request("GET", "/api/me"), { known: true });
  redraw();
}

/** Send JSON and get JSON. @param {string} method @param {string} url @param {object} [body] @returns {Promise<Json>} */
export async function request(method, url, body) {
  const headers = { "Content-Type": "application/json", "X-CSRF-Token": me.csrf ?? "" };
  const { status, text } = await exchange(url, { method, headers, body: body && JSON.stringify(body) });
  return outcome(status, text);
}

/** The start of a text file. @param {string} url @param {number} bytes */
export async function readText(url, bytes = 2 ** 20) {
  const { status, text } = await exchange(url, { headers: { Range: `bytes=0-${bytes - 1}` } });
  return status < 300 ? text : outcome(status, text);
}

/**
 * Post a form with files. `fetch` cannot tell how much has been sent.
 * @param {string} url @param {Record<string, string | File[]>} fields @param {(sent: number) => void} onProgress
 * @returns {Promise<Json>}
 */
export async function upload(url, fields, onProgress) {
  const form = new FormData();
  for (const [name, given] of Object.entries(fields)) {
    for (const value of [given].flat()) form.append(name, value);
  }
  const sending = new XMLHttpRequest();
  sending.open("POST", url);
  sending.setRequestHeader("X-CSRF-Token", me.csrf ?? "");
  sending.upload.onprogress = ({ loaded, total }) => {
    onProgress(loaded / total);
    redraw();
  };
  await new Promise((resolve, reject) => {
    sending.onload = resolve;
    sending.onerror = () => reject(new Problem({ code: "offline" }));
    sending.send(form);
  });
  return outcome(sending.status, sending.responseText);
}

/** @param {string} url @param {RequestInit} options */
async function exchange(url, options) {
  try {
    const response = await fetch(url, options);
    return { status: response.status, text: await response.text() };
  } catch {
    throw new Problem({ code: "offline" });
  }
}

/** @param {number} status @param {string} text */
async function outcome(status, text) {
  if (status < 300) return text ? JSON.parse(text) : null;
  // A proxy in front of the server answers with a page of its own.
  const details = text.startsWith("{")
    ? JSON.parse(text)
    : { code: status === 413 ? "too_large" : "unavailable" };
  // Signed out, or in as someone else, in another tab.
  if (details.code === "not_signed_in" || details.code === "bad_csrf") await askWhoIAm();
  throw new Problem(details);
}
