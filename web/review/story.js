// A call as its events tell it, whether it is open or ended long ago.

import { callOf, evolveCall } from "./evolve.js";

/**
 * @typedef {object} Story
 * @property {Call} call
 * @property {number} seq When it opened.
 * @property {Map<string, Call>} calls The call and its relays.
 * @property {Message[]} events
 * @property {Message & { outcome: Outcome } | undefined} ending
 * @property {number | undefined} revision The revision of its group that accepting it made.
 */

/** @param {Message[]} events @returns {Story} */
export function storyOf(events) {
  /** @type {Map<string, Call>} */
  const calls = new Map();
  for (const event of events) {
    if (event.type === "call.opened") calls.set(event.call, callOf(event));
    const call = calls.get(event.call);
    if (call) evolveCall(call, event);
  }
  const [call] = calls.values();
  /** @param {string} type @returns {Json} */
  const own = (type) =>
    events.find((event) => event.type === type && event.call === call.call && event.group === call.group);
  return {
    call,
    calls,
    events,
    seq: events[0].seq,
    ending: own("call.closed"),
    revision: own("knowledge.changed")?.revision,
  };
}
