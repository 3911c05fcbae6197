// One's private draft, a change at a time, and sending it to the group.

import { optionFields, optionsOfCall } from "../components/call-options.js";
import { tally } from "../components/change-sentence.js";
import { nextStep } from "../components/next-step.js";
import { nameOf } from "../components/people.js";
import { stepList } from "../components/step-list.js";
import { treeDiff } from "../components/tree-diff.js";
import { workbookButton } from "../components/workbook.js";
import { h } from "../core/dom.js";
import { equal } from "../core/equal.js";
import { listed } from "../core/format.js";
import { t } from "../core/i18n.js";
import { memo } from "../core/memo.js";
import { obstacleTo, purposeNote, sendDraft, sendLabel, undoButtons, undoByKey } from "../edit/edit-bar.js";
import { editorOf } from "../edit/editor.js";
import { fetchedLog, objectionsTo } from "../review/calls.js";
import { alteredIn } from "../review/checks.js";
import { decidesAlone, hasVoters, mayPropose } from "../review/roles.js";
import { adapted, differences, stepsOf } from "../review/steps.js";
import { causeText } from "../ui/error-messages.js";
import { formFor } from "../ui/form.js";
import { icon } from "../ui/icons.js";
import { callout, empty, pageHead, section } from "../ui/widgets.js";

/** @param {Live} live @returns {Page} */
export function draft(live) {
  const { review } = live;
  const { changes } = review.draft;
  const actions = [
    undoButtons(live),
    review.tree.hasRecords && workbookButton(live),
    changes.length > 0 && h("button", { onclick: () => editorOf(live).remove(changes) }, t("draft.discard")),
  ];
  const nothing = empty(
    "pencil",
    t("draft.empty"),
    t(decidesAlone(review) ? "edit.hint.alone" : "draft.empty.text"),
    h("a.button", { href: live.page() }, t("nav.browse")),
  );
  return {
    title: t("nav.myDraft"),
    onKey: (event) => undoByKey(live, event),
    body: h(
      changes.length ? "div.wide" : "div.column",
      pageHead(t("nav.myDraft"), t("draft.text"), actions),
      changes.length
        ? h("div.two-columns", h("div", contents(live)), h("div.sticky", sending(live)))
        : h("div.card", nothing),
    ),
  };
}

/** @param {Live} live */
function contents(live) {
  const { review } = live;
  const editor = editorOf(live);
  const { changes, base, tree } = review.draft;
  const misfits = [...changes.keys()].filter((index) => changes[index].status === "contradictory");
  const objections = earlierObjections(
    changes,
    editor.purpose.revises ? fetchedLog(live, editor.purpose.revises, "ended").data : undefined,
  );
  const filter = formFor(`draft filter ${live.id}`);

  /** @param {number} index */
  const extras = (index) => {
    const step = changes[index];
    const objectors = (objections.get(index) ?? []).map((/** @type {string} */ name) => nameOf(review, name));
    const mended = step.status === "contradictory" && mendedForm(step, tree);
    const label = `${t("common.remove")} ${index + 1}`;
    return {
      look: step.status === "contradictory" ? "misfit" : objectors.length > 0 && "objected",
      controls: h(
        "button.small.plain",
        { "aria-label": label, title: t("common.remove"), onclick: () => editor.remove([step]) },
        icon("reject"),
      ),
      notes: [
        step.cause &&
          callout(
            step.status === "contradictory" ? "warn" : "note",
            causeText(step.cause),
            mended && h("button.small", { onclick: () => editor.replace(step, mended) }, t("draft.adapt")),
          ),
        objectors.length > 0 &&
          h("p.objectors", t("steps.objectors", { count: objectors.length, names: listed(objectors) })),
      ],
    };
  };
  // Those that would change nothing go too, so that nobody has to read them.
  const removeMisfits = () => editor.remove(changes.filter(({ cause }) => cause));
  const diff = treeDiff(base, tree, Object.fromEntries([...alteredIn(changes)].map((id) => [id, true])));
  const only = misfits.length && filter.values.misfits ? misfits : undefined;
  return [
    section(
      t("count.changes", { count: changes.length }),
      [
        h("p.muted", tally(changes)),
        misfits.length > 0 &&
          callout(
            "warn",
            t("draft.misfits", { count: misfits.length }),
            h(
              "button.small",
              { onclick: removeMisfits },
              t("draft.removeMisfits", { count: misfits.length }),
            ),
          ),
        stepList(live, {
          key: `${live.id} draft`,
          group: review.group,
          steps: changes,
          only,
          pending: true,
          extras,
        }),
      ],
      misfits.length > 0 && changes.length > 5 && filter.checkbox("misfits", t("draft.onlyMisfits")),
    ),
    diff && section(t("draft.together"), diff),
  ];
}

/** A change that no longer fits, as it would apply to today's tree, if that would help. @param {Received.DraftedChange} step @param {Tree} tree */
function mendedForm({ change, cause }, tree) {
  const mended = adapted(change, tree);
  /** @param {{ op: string, into?: string, parent?: string | null }} one */
  const aim = ({ op, into, parent }) => [op, into, parent];
  return (
    (cause === "changed_since" || cause === "not_siblings" || !equal(aim(mended), aim(change))) && mended
  );
}

/** Who objected to each change, when it was part of the proposal that was taken back. */
const earlierObjections = memo(
  (/** @type {Received.DraftedChange[]} */ drafted, /** @type {CallLog | undefined} */ log) => {
    if (!log?.call.change) return new Map();
    const earlier = stepsOf(log.call.change, log.call.mentions).map(({ change }) => change);
    const { places } = differences(
      earlier,
      drafted.map(({ change }) => change),
    );
    return new Map(
      [...objectionsTo([...log.calls.values()])].map(([index, names]) => [places.get(index), names]),
    );
  },
);

/** @param {Live} live */
function sending(live) {
  const { review } = live;
  const { counters, note = "", local = false } = editorOf(live).purpose;
  const form = formFor(`submit ${live.id}`, { note, local });
  const obstacle = mayPropose(review, review.group) ? obstacleTo(review) : t("draft.noProposalsNow");
  const fields = counters
    ? form.textarea("note", t("callOptions.note"), { rows: 2 })
    : optionFields(form, review, review.group);
  const hasNoVoters = !hasVoters(review, review.group);
  return section(t("draft.submitTitle"), [
    purposeNote(live),
    hasNoVoters && nextStep(live),
    h(
      "div.card",
      form.view(
        (values) => sendDraft(live, { local: false, ...optionsOfCall(values) }),
        [fields, obstacle && !hasNoVoters && callout("warn", obstacle)],
        h("button.primary", { disabled: Boolean(obstacle) }, sendLabel(live)),
      ),
    ),
  ]);
}
