// Proposing: choose an action, see what it would do, then put it to the group or keep it in the draft.

import { h } from "../core/dom.js";
import { groupName } from "../parts/people.js";
import { effects, evaluation, particulars } from "../parts/preview.js";
import { callLink, sentence } from "../parts/sentence.js";
import { termsFields, termsOf } from "../parts/terms.js";
import { treeOf } from "../review/tree.js";
import { docOf, draftDoc } from "../review/viewpoint.js";
import { cancelButton, openDialog } from "../ui/dialog.js";
import { formFor } from "../ui/form.js";
import { toast } from "../ui/notices.js";
import { callout, loaded } from "../ui/pieces.js";
import { causeText } from "../ui/problem.js";
import { t } from "../words/propose.js";
import { ACTIONS, ON_A_CLUSTER } from "./actions.js";
import { clusterPicker } from "./cluster-picker.js";

/**
 * @typedef {object} Occasion
 * @property {string} group
 * @property {(keyof typeof ACTIONS)[]} [ops] By default, all that can be done to a cluster.
 * @property {string} [counters] The call that this is an alternative to.
 * @property {boolean} [onDraft]
 * @property {() => void} [onSent]
 *
 * @typedef {Occasion & Partial<Omit<import("./actions.js").Subject, "tree">>} Intent
 */

/** @param {Live} live @param {Intent} intent */
export function propose(live, intent) {
  const { group, onDraft, counters, ops } = intent;
  const close = openDialog(() => ({
    title: counters
      ? t("counterTitle")
      : ops && ops[0] !== "ready"
        ? t(`title.${/** @type {"amend" | "create" | "reassign"} */ (ops[0])}`)
        : t("proposeChange"),
    wide: true,
    body: loaded(onDraft ? { data: draftDoc(live.review), fresh: true } : docOf(live, group), (doc) =>
      proposal(live, intent, treeOf(doc), close),
    ),
  }));
}

/** @param {Live} live @param {Intent} intent @param {Tree} tree @param {() => void} close */
function proposal(live, intent, tree, close) {
  const { review } = live;
  const { group, counters, onDraft = false } = intent;
  const key = JSON.stringify([
    "propose",
    live.id,
    counters,
    intent.ops,
    intent.cluster,
    intent.record?.identifier,
    intent.field,
    intent.change,
  ]);
  const about = formFor(`${key} about`, {
    cluster: tree.has(intent.cluster ?? "") ? intent.cluster : tree.top,
  });
  const subject = { ...intent, tree, cluster: about.values.cluster ?? tree.top };
  const form = formFor(`${key} ${counters ? subject.cluster : ""}`);

  /** @type {Record<string, import("./actions.js").Action>} */
  const actions = ACTIONS;
  const offered = ON_A_CLUSTER.filter((op) => actions[op].legal?.(subject) ?? true);
  const op = intent.ops?.[0] ?? form.edits.op;
  const action = actions[op];
  form.initial = action?.initial?.(subject) ?? {};
  const change = action?.change(form.values, subject);
  const evaluated = change ? evaluation(live, "proposal", change, group, { onDraft }) : undefined;
  const ready = Boolean(evaluated?.data && !evaluated.data.cause);

  /** @param {Record<string, Json>} values @param {string} button */
  const send = async (values, button) => {
    // Made again from the values, in case a key was pressed since the last drawing.
    const latest = action.change(values, subject);
    if (button === "draft") await live.send({ type: "draft", change: latest });
    const command = counters
      ? { type: "reply", call: counters, verdict: "challenge", change: latest, reason: values.note ?? "" }
      : { type: "propose", change: latest, group, ...termsOf(values) };
    const ack = button === "draft" ? undefined : await live.send(command);
    toast(
      ack
        ? t.rich("proposed", { call: ack.call && callLink(live, ack.call) })
        : h("a", { href: live.page("draft") }, t("addedToDraft")),
    );
    intent.onSent?.();
    close();
  };

  const fields = [
    counters && h("p", t("counterText")),
    !intent.ops &&
      h(
        "div.subject",
        h(
          "p.sentence",
          h("em", tree.label(subject.cluster)),
          h("span.muted", ` · ${t("records", { n: tree.total(subject.cluster) })}`),
        ),
        counters &&
          h(
            "details",
            h("summary", t("anotherCluster")),
            clusterPicker(about, "cluster", t("cluster"), tree, () => true),
          ),
      ),
    !tree.has(subject.cluster) && callout("warn", causeText("retired_cluster")),
    !intent.ops &&
      form.radios(
        "op",
        t("whatToDo"),
        offered.map((one) => [one, t(`op.${one}`), t(`op.${one}.hint`)]),
      ),
    h("div.stack", { key: op }, action?.fields?.(form, subject)),
    evaluated &&
      h(
        "section.preview",
        { "aria-label": t("preview"), "aria-busy": !evaluated.fresh },
        loaded(evaluated, (result) => [
          h("p.sentence", sentence(live, result.change, result.mentions)),
          effects(result),
          !result.cause && particulars(live, result.change, result.mentions),
        ]),
      ),
    action &&
      !onDraft &&
      (counters ? form.textarea("note", t("note"), { rows: 2 }) : termsFields(form, review, group)),
  ];
  return form.view(send, fields, [
    !onDraft &&
      h(
        "button.primary",
        { disabled: !ready },
        counters
          ? t("sendCounter")
          : group === review.group
            ? t("proposeNow")
            : t("proposeTo", { group: groupName(group) }),
      ),
    !counters &&
      group === review.group &&
      intent.change?.op !== "batch" &&
      h("button", { name: "draft", class: onDraft && "primary", disabled: !ready }, t("addToDraft")),
    cancelButton(),
  ]);
}
