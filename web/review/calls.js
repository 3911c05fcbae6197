// Questions about calls: which are open, who has answered, who is awaited, and what became of a closed one.

import { request } from "../core/api.js";
import { memo } from "../core/memo.js";
import { remote } from "../core/request-cache.js";
import { evolveCalls } from "./evolve.js";
import { moderates } from "./roles.js";

/**
 * A call, open or closed, rebuilt from its events.
 * @typedef {object} CallLog
 * @property {Call} call
 * @property {number} seq When it opened.
 * @property {Map<string, Call>} calls The call and its relays.
 * @property {ReviewEvent[]} events
 * @property {Received.CallClosed | undefined} closed
 * @property {Received.KnowledgeChanged | undefined} effect What accepting it did to its group's tree.
 */

/** @param {ReviewEvent[]} events @returns {CallLog} */
export function callLogOf(events) {
  /** @type {Map<string, Call>} */
  const calls = new Map();
  for (const event of events) evolveCalls(calls, event);
  const [call] = calls.values();
  /** @param {{ call: string, group: string }} event */
  const isOwn = (event) => event.call === call.call && event.group === call.group;
  return {
    call,
    calls,
    events,
    seq: events[0].seq,
    closed: events.filter((event) => event.type === "call.closed").find(isOwn),
    effect: events.filter((event) => event.type === "knowledge.changed").find(isOwn),
  };
}

/** @param {Live} live @param {string} call @param {unknown} version It is fetched again when this changes. */
export function fetchedLog(live, call, version) {
  const url = live.api(`calls/${encodeURIComponent(call)}`);
  return remote(`${url} ${version === "ended"}`, version, async () => callLogOf(await request("GET", url)));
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

/** The original call that a relay puts to a subgroup. The page shows the two as one. @param {Review} review @param {Call} call @returns {Call} */
export function headOf(review, call) {
  const above = call.relays && review.calls.get(call.relays);
  return above ? headOf(review, above) : call;
}

/** By the original call, the call itself or its relay, whichever this user can answer. @param {Review} review */
export function ballotsOf(review) {
  return ballots(review, review.seq);
}

const ballots = memo((/** @type {Review} */ review, /** @type {number} */ _seq) => {
  const member = review.members.get(review.user);
  const mine = [...review.calls.values()].filter(
    (call) =>
      call.group === member?.group && (member.voice === "advisory" || call.electors.includes(review.user)),
  );
  return new Map(mine.map((call) => [headOf(review, call).call, call]));
});

/** @param {Review} review @param {string} head */
export function ballotFor(review, head) {
  return ballotsOf(review).get(head);
}

/** @param {Review} review @param {Call} call */
export function isByBot(review, call) {
  return review.members.get(call.author ?? "")?.bot ?? false;
}

/** A request to join that no elector will decide waits for a moderator. @param {Review} review @param {Call} call */
export function isLeftToMe(review, call) {
  return (
    Boolean(call.joining) &&
    call.electors.every((elector) => answerOf(call, elector)) &&
    moderates(review, call.group)
  );
}

/** The calls that wait for this user's answer, oldest first. Bots' come last, since bots keep making more. @param {Review} review */
export function waitingForMe(review) {
  const isWaiting = (/** @type {Call} */ head) => {
    const call = ballotFor(review, head.call);
    return (call?.electors.includes(review.user) && !answerOf(call, review.user)) || isLeftToMe(review, head);
  };
  return openCalls(review)
    .filter(isWaiting)
    .sort((a, b) => Number(isByBot(review, a)) - Number(isByBot(review, b)));
}

/** @param {Review} review */
export function waitingForOthers(review) {
  const mine = new Set(waitingForMe(review));
  return openCalls(review).filter((call) => !mine.has(call));
}

/** @param {Review} review @param {string} user */
export function isAway(review, user) {
  return Date.parse(review.members.get(user)?.away_until ?? "") > Date.now();
}

/** Whether the user has accepted the files that follow this call's tree. @param {Review} review @param {Call} call */
export function hasAcceptedThrough(review, call) {
  return Object.hasOwn(review.groups.get(call.origin)?.accepted_through ?? {}, review.user);
}

/** The people whom a call still waits for, through its relays too. @param {Review} review @param {Call} call @returns {string[]} */
export function awaited(review, call) {
  const relays = [...review.calls.values()].filter((other) => other.relays === call.call);
  const people = call.electors.filter((elector) => review.members.has(elector) && !answerOf(call, elector));
  const present = people.filter((name) => !isAway(review, name));
  // A call that only they could accept does wait for those who are away.
  return [
    ...(present.length || relays.length ? present : people),
    ...relays.flatMap((relay) => awaited(review, relay)),
  ];
}

/** Who objects to each step of a batch, by its index. @param {Call[]} family The call and its relays. */
export function objectionsTo(family) {
  /** @type {Map<number, string[]>} */
  const objections = new Map();
  for (const [name, { steps = [] }] of family.flatMap((call) => Object.entries(call.replies))) {
    for (const step of steps) objections.set(step, [...(objections.get(step) ?? []), name]);
  }
  return objections;
}

/** Whether the user wrote a call, and still accepts it. @param {Review} review @param {Call} call */
export function isOwn(review, call) {
  return call.author === review.user && answerOf(call, review.user)?.verdict === "accept";
}
