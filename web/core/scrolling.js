// A new page starts at the top, and Back returns to where the reader was.
// The browser cannot do that for us: when it tries, the page has yet to be fetched and drawn.

const PATIENCE = 3000;

/** @type {{ tops: number[], until: number } | undefined} */
let returning;

/** The window, and the pane that scrolls in its place on some screens. */
function scrollers() {
  return [document.documentElement, ...document.querySelectorAll("[data-scrolls]")];
}

/** Keep the position with the history entry that is being left. */
export function rememberPosition() {
  returning = undefined;
  history.replaceState({ tops: scrollers().map((element) => element.scrollTop) }, "");
}

export function watchForReturns() {
  history.scrollRestoration = "manual";
  addEventListener("popstate", ({ state }) => {
    returning = state?.tops && { tops: state.tops, until: Date.now() + PATIENCE };
  });
}

/** Called after each drawing, until the page is long enough. @param {boolean} arrived Whether the page is new. */
export function restorePosition(arrived) {
  if (arrived) scrollTo(0, 0);
  if (!returning) return;
  const { tops, until } = returning;
  const elements = scrollers();
  for (const [index, element] of elements.entries()) element.scrollTop = tops[index] ?? 0;
  const there = tops.every((top, index) => Math.abs(elements[index]?.scrollTop - top) < 1);
  if (there || Date.now() > until) returning = undefined;
}
