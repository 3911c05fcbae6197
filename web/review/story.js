// A call as its events tell it, whether it is open or ended long ago.

import { evolveCalls } from "./evolve.js";

/**
 * @typedef {object} Story
 * @property {Call} call
 * @property {number} seq When it opened.
 * @property {Map<string, Call>} calls The call and its relays.
 * @property {ReviewEvent[]} events
 * @property {Received.CallClosed | undefined} ending
 * @property {Received.KnowledgeChanged | undefined} effect What accepting it did to its group's tree.
 */

/** @param {ReviewEvent[]} events @returns {Story} */
export function storyOf(events) {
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
    ending: events.filter((event) => event.type === "call.closed").find(isOwn),
    effect: events.filter((event) => event.type === "knowledge.changed").find(isOwn),
  };
}
