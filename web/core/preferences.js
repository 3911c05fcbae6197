// What this browser remembers. Where storage is forbidden, a choice lasts until the page is closed.

/** @type {Map<string, string>} */
const chosen = new Map();

/** @param {"language" | "theme"} name */
export function preference(name) {
  try {
    if (!chosen.has(name)) chosen.set(name, localStorage.getItem(name) ?? "");
  } catch {}
  return chosen.get(name) ?? "";
}

/** @param {"language" | "theme"} name @param {string} value */
export function prefer(name, value) {
  chosen.set(name, value);
  try {
    localStorage.setItem(name, value);
  } catch {}
}
