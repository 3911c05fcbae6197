// A cluster's children as tiles whose areas are their numbers of records. Choosing a tile zooms into it.

import { h } from "../core/dom.js";
import { number } from "../core/language.js";
import { t } from "../words/workspace.js";

const MOST_TILES = 60;
const MOST_INNER_TILES = 12;
const HUES = [185, 75, 250, 145, 30, 300, 215, 110, 350, 275];

/** @typedef {{ x: number, y: number, width: number, height: number }} Box */
/** @typedef {{ size: number, id?: string, label: string, href?: string }} Tile */

/** @param {Tree} tree @param {string} id @param {(id: string) => string} [link] @param {string} [ownRecords] Where its own records are listed. */
export function treemap(tree, id, link, ownRecords) {
  const whole =
    innerWidth < 700 ? { x: 0, y: 0, width: 360, height: 480 } : { x: 0, y: 0, width: 720, height: 500 };
  const tiles = squarified(tilesOf(tree, id, MOST_TILES), whole).map(([tile, box], index) => {
    const href = tile.id ? link?.(tile.id) : tile.href === "own" ? ownRecords : undefined;
    const roomy = box.width > 110 && box.height > 90;
    const inner = tile.id && roomy && tree.children(tile.id).length > 0 && innerTiles(tree, tile.id, box);
    const name = `${tile.label}, ${t("records", { n: tile.size })}`;
    const props = {
      key: tile.id ?? tile.label,
      href,
      title: name,
      class: [!tile.id && "rest", (box.width < 36 || box.height < 22) && "tiny", box.height < 42 && "low"]
        .filter(Boolean)
        .join(" "),
      style: { ...placed(box, whole), "--hue": HUES[index % HUES.length] },
    };
    return h(
      href ? "a.tile" : "div.tile",
      props,
      h("span.caption", h("strong", tile.label), " ", h("span", number(tile.size))),
      inner,
    );
  });
  return h(
    "div.treemap",
    { role: "group", "aria-label": t("map"), style: { "aspect-ratio": whole.width / whole.height } },
    tiles,
  );
}

/** @param {Tree} tree @param {string} id @param {Box} outer */
function innerTiles(tree, id, outer) {
  const whole = { x: 0, y: 0, width: outer.width, height: outer.height - 44 };
  const tiles = squarified(tilesOf(tree, id, MOST_INNER_TILES), whole).map(([tile, box]) =>
    h(
      "span",
      { class: !tile.id && "rest", style: placed(box, whole) },
      tile.id && box.width > 48 && box.height > 22 && tile.label,
    ),
  );
  return h("span.inner", { "aria-hidden": true }, tiles);
}

/** The largest children, then one tile for the others and one for its own records. @param {Tree} tree @param {string} id @param {number} most @returns {Tile[]} */
function tilesOf(tree, id, most) {
  const children = tree
    .children(id)
    .map((child) => ({ id: child, label: tree.term(child), size: tree.total(child) }));
  const others = children.sort((a, b) => b.size - a.size).splice(most);
  return [
    ...children,
    {
      label: t("smallerClusters", { n: others.length }),
      size: others.reduce((sum, tile) => sum + tile.size, 0),
    },
    { label: t(id === tree.top ? "unplaced" : "ownRecords"), size: tree.own(id), href: "own" },
  ]
    .filter((tile) => tile.size > 0)
    .sort((a, b) => b.size - a.size);
}

/**
 * Bruls, Huizing and van Wijk, "Squarified Treemaps": a strip along the shorter side takes tiles for as long as
 * that makes them squarer, and the rest fill what is left.
 * @param {Tile[]} tiles Largest first. @param {Box} box @returns {[Tile, Box][]}
 */
function squarified(tiles, box) {
  if (!tiles.length) return [];
  const size = (/** @type {number} */ count) =>
    tiles.slice(0, count).reduce((sum, tile) => sum + tile.size, 0);
  const scale = (box.width * box.height) / size(tiles.length);
  const side = Math.min(box.width, box.height);
  const thickness = (/** @type {number} */ count) => (size(count) * scale) / side;
  const worstRatio = (/** @type {number} */ count) =>
    Math.max(
      (tiles[0].size * scale) / thickness(count) ** 2,
      thickness(count) ** 2 / (tiles[count - 1].size * scale),
    );
  let count = 1;
  while (count < tiles.length && worstRatio(count + 1) <= worstRatio(count)) count++;

  const thick = thickness(count);
  const upright = box.width >= box.height;
  /** @type {[Tile, Box][]} */
  const strip = tiles.slice(0, count).map((tile, index) => {
    const [start, length] = [(size(index) * scale) / thick, (tile.size * scale) / thick];
    return [
      tile,
      upright
        ? { ...box, y: box.y + start, width: thick, height: length }
        : { ...box, x: box.x + start, width: length, height: thick },
    ];
  });
  const rest = upright
    ? { ...box, x: box.x + thick, width: box.width - thick }
    : { ...box, y: box.y + thick, height: box.height - thick };
  return [...strip, ...squarified(tiles.slice(count), rest)];
}

/** @param {Box} box @param {Box} whole */
function placed({ x, y, width, height }, whole) {
  const across = (/** @type {number} */ length) => `${(100 * length) / whole.width}%`;
  const down = (/** @type {number} */ length) => `${(100 * length) / whole.height}%`;
  return { left: across(x), top: down(y), width: across(width), height: down(height) };
}
