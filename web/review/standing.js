// Questions about a review: who may do what, and what waits for whom.

import { lineage } from "./evolve.js";

export const ROOT = "root";

/** A group that is known to exist, such as one's own. @param {Review} review @param {string} id */
export function groupOf(review, id) {
  return /** @type {Group} */ (review.groups.get(id));
}

/** @param {Review} review @param {string} group */
export function moderates(review, group) {
  return lineage(review, group).some((id) => review.groups.get(id)?.moderators.includes(review.user));
}

/** @param {Review} review @param {string} group */
export function mayPropose(review, group) {
  const open = !review.closed && review.groups.get(group)?.stage === "xml";
  return open && (group === review.group || moderates(review, group));
}

/** @param {Review} review @param {string} parent */
export function subgroups(review, parent) {
  return [...review.groups].filter(([, group]) => group.parent === parent).map(([id]) => id);
}

/** @param {Review} review @param {string} group */
export function membersOf(review, group) {
  return [...review.members].filter(([, member]) => member.group === group);
}

/** Members and moderators. @param {Review} review */
export function everyone(review) {
  const moderators = [...review.groups.values()].flatMap((group) => group.moderators);
  return [...new Set([...review.members.keys(), ...moderators])].sort((a, b) => a.localeCompare(b));
}

/** @param {Call} call @param {string} voter */
export function answerOf(call, voter) {
  return Object.hasOwn(call.replies, voter) ? call.replies[voter] : undefined;
}

/** The open calls, without the relays that put them to subgroups. @param {Review} review */
export function openCalls(review) {
  return [...review.calls.values()].filter((call) => !call.relays);
}

/** How many proposals a group has open, which its agreement would supersede. @param {Review} review @param {string} group */
export function proposalsOpenIn(review, group) {
  return openCalls(review).filter((call) => call.group === group && call.kind === "change").length;
}

/** The call that a relay stands for. People see the two as one. @param {Review} review @param {Call} call @returns {Call} */
export function headOf(review, call) {
  const above = call.relays && review.calls.get(call.relays);
  return above ? headOf(review, above) : call;
}

/** The call itself or its relay, whichever this user can answer. @param {Review} review @param {string} head */
export function ballotFor(review, head) {
  const member = review.members.get(review.user);
  for (const call of review.calls.values()) {
    if (call.group !== member?.group || headOf(review, call).call !== head) continue;
    if (member.voice === "advisory" || call.electors.includes(review.user)) return call;
  }
  return undefined;
}

/** The calls that wait for this user's answer: people's before bots', which never run out, and the oldest first. @param {Review} review */
export function waitingForMe(review) {
  const group = review.members.get(review.user)?.group;
  const byBot = (/** @type {Call} */ call) => Number(review.members.get(call.author ?? "")?.bot ?? false);
  return [...review.calls.values()]
    .filter(
      (call) => call.group === group && call.electors.includes(review.user) && !answerOf(call, review.user),
    )
    .map((call) => headOf(review, call))
    .sort((a, b) => byBot(a) - byBot(b));
}

/** The people whom a call still waits for, through its relays too. @param {Review} review @param {Call} call @returns {string[]} */
export function awaited(review, call) {
  const relays = [...review.calls.values()].filter((other) => other.relays === call.call);
  const people = call.electors.filter((elector) => review.members.has(elector) && !answerOf(call, elector));
  return [...people, ...relays.flatMap((relay) => awaited(review, relay))];
}

/** @param {Review} review @param {Call} call */
export function mayWithdraw(review, call) {
  const owner = call.forwarded_by && review.groups.has(call.forwarded_by) ? call.forwarded_by : call.group;
  return moderates(review, owner) || (!call.forwards && call.author === review.user);
}
