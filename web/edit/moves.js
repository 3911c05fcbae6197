// Moving and merging: the edits that a drag, a paste and the menu all come to.

import { quoted } from "../core/format.js";
import { t } from "../core/i18n.js";
import { go } from "../core/router.js";
import { merger } from "../review/steps.js";
import { formFor } from "../ui/form.js";
import { openMenu } from "../ui/popup-menu.js";
import { untick } from "../ui/ticks.js";
import { announce } from "../ui/toasts.js";
import { edit } from "./editor.js";
import { noteTarget, pickSubject } from "./subject-picker.js";

/** @typedef {{ subjects: string[] } | { records: string[] }} Load What is being moved. */
/** @typedef {import("../review/steps.js").ProposedStep} ProposedStep */

export const MAX_RECORDS_IN_A_CHANGE = 5000;

/** What was cut, and waits to be pasted. @type {WeakMap<Live, Load>} */
const clipboards = new WeakMap();

/** The records that are ticked, in any list. @param {Live} live */
export function ticks(live) {
  return formFor(`ticked ${live.id}`, { ids: [] });
}

/** @param {Tree} tree @param {Load} load */
export function nameOfLoad(tree, load) {
  if ("records" in load) return t("count.records", { count: load.records.length });
  const { subjects } = load;
  return subjects.length > 1
    ? t("count.clusters", { count: subjects.length })
    : quoted(tree.term(subjects[0]));
}

/** @param {Tree} tree @param {Load} load @param {string} target */
export function canHold(tree, load, target) {
  if (!tree.has(target)) return false;
  return "records" in load ? target !== "" : !tree.path(target).some((id) => load.subjects.includes(id));
}

/** @param {TreeVersion} view @param {Load} load @param {string} target @param {string | null} [before] The sibling that subjects are put before: null for last. */
export async function moveInto(view, load, target, before) {
  const { live, tree } = view;
  noteTarget(live, target);
  if ("subjects" in load) {
    /** @param {string} cluster @returns {ProposedStep[]} */
    const changes = (cluster) => [
      ...(tree.parent(cluster) === target
        ? []
        : [/** @type {const} */ ({ op: "move", cluster, parent: target || null })]),
      ...(before === undefined ? [] : [/** @type {const} */ ({ op: "reorder", cluster, before })]),
    ];
    return edit(view, ...outermost(tree, load.subjects).flatMap(changes));
  }
  const left = [...load.records];
  /** @type {ProposedStep[]} */
  const changes = [];
  while (left.length)
    changes.push({ op: "reassign", into: target, records: left.splice(0, MAX_RECORDS_IN_A_CHANGE) });
  await edit(view, ...changes);
  untick(ticks(live), load.records);
}

/** One place up or down among its siblings. @param {TreeVersion} view @param {string} cluster @param {1 | -1} step */
export function shift(view, cluster, step) {
  const siblings = view.tree.children(view.tree.parent(cluster) ?? "");
  const to = siblings.indexOf(cluster) + step;
  return (
    siblings[to] && edit(view, { op: "reorder", cluster, before: siblings[step > 0 ? to + 1 : to] ?? null })
  );
}

/** @param {TreeVersion} view @param {string[]} subjects @param {string} into */
async function mergeInto(view, subjects, into, keepName = false) {
  const { tree } = view;
  // The deepest go first, while they still have the parents that they have now.
  const ordered = subjects.toSorted((a, b) => tree.path(b).length - tree.path(a).length);
  const from = location.href;
  await edit(view, ...ordered.map((id) => merger(tree, id, into, keepName)));
  if (location.href === from) go(view.cluster(into));
}

/** The one choice that a merge needs. @param {TreeVersion} view @param {string[]} subjects @param {string} into @param {Parameters<typeof openMenu>[0]} at */
export function askToMerge(view, subjects, into, at) {
  const { tree } = view;
  const what = nameOfLoad(tree, { subjects });
  openMenu(at, t("merge.title", { what, into: quoted(tree.term(into)) }), [
    [
      { label: t("merge.plain"), icon: "merge", run: () => mergeInto(view, subjects, into) },
      into !== tree.top && {
        label: t("merge.keeping", { count: subjects.length, what }),
        icon: "merge",
        run: () => mergeInto(view, subjects, into, true),
      },
    ],
  ]);
}

/** @param {TreeVersion} view @param {Load} load @param {string} [from] Where the records are. */
export function chooseWhereToMove(view, load, from) {
  const only = "subjects" in load && load.subjects.length === 1 ? view.tree.parent(load.subjects[0]) : from;
  pickSubject(view, t("move.title", { what: nameOfLoad(view.tree, load) }), {
    allowed: (id, tree) => id !== only && canHold(tree, load, id),
    choose: (id) => moveInto(view, load, id),
    near: "subjects" in load ? load.subjects[0] : from,
    topLabel: "records" in load ? t("cluster.unplaced") : undefined,
  });
}

/** @param {TreeVersion} view @param {string[]} subjects */
export function chooseWhereToMerge(view, subjects) {
  const what = nameOfLoad(view.tree, { subjects });
  const form = formFor("merge options");
  pickSubject(view, t("merge.choose", { what }), {
    allowed: (id, tree) => id !== tree.top && canHold(tree, { subjects }, id),
    choose: (id) => mergeInto(view, subjects, id, Boolean(form.values.keep)),
    near: subjects[0],
    beneath: () => form.checkbox("keep", t("name.keep", { count: subjects.length, what })),
  });
}

/** @param {Live} live */
export function whatIsCut(live) {
  return clipboards.get(live);
}

/** With no load, forgets what was cut. @param {TreeVersion} view @param {Load} [load] */
export function cut({ live, tree }, load) {
  if (!load) return void clipboards.delete(live);
  clipboards.set(live, load);
  announce(t("move.cut", { what: nameOfLoad(tree, load) }));
}

/** @param {TreeVersion} view @param {string} target */
export function paste(view, target) {
  const load = whatIsCut(view.live);
  if (!load) return undefined;
  cut(view);
  return moveInto(view, load, target);
}

/** Without those that go along with another. @param {Tree} tree @param {string[]} subjects */
function outermost(tree, subjects) {
  return subjects.filter(
    (id) =>
      !tree
        .path(id)
        .slice(0, -1)
        .some((above) => subjects.includes(above)),
  );
}
