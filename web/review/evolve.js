// Folding the server's messages into a review, as collab/protocol/evolve.py does. Nothing here decides anything.

import { patched } from "../core/patch.js";

/** @param {Message} snapshot @returns {Review} */
export function start(snapshot) {
  const { seq, user, group, title, base, open_to_requests, closed, draft, doc } = snapshot;
  return {
    ...{ seq, user, group, title, base, open_to_requests, closed, draft, doc },
    id: snapshot.review,
    groups: new Map(Object.entries(snapshot.groups)),
    members: new Map(Object.entries(snapshot.members)),
    calls: new Map(snapshot.calls.map((/** @type {Call} */ call) => [call.call, call])),
    online: new Set(snapshot.online),
  };
}

/** @param {Review} review @param {Message} message */
export function evolve(review, message) {
  review.seq = message.seq ?? review.seq;
  ON_REVIEW[message.type]?.(review, message);
  const group = review.groups.get(message.group);
  if (group) Object.assign(group, ON_GROUP[message.type]?.(group, message));
  const call = review.calls.get(message.call);
  if (call) evolveCall(call, message);
}

/** @param {Message} opening @returns {Call} */
export function callOf({ type, seq, by, at, ...terms }) {
  return /** @type {Call} */ ({ ...terms, opened: at, proposals: /** @type {string[]} */ ([]) });
}

/** @param {Call} call @param {Message} event */
export function evolveCall(call, event) {
  if (event.type === "reply.given") {
    const { verdict, reason, counter } = event;
    call.replies = { ...call.replies, [event.voter]: { verdict, reason, counter } };
  } else if (event.type === "elector.left") {
    call.electors = call.electors.filter((elector) => elector !== event.elector);
    call.replies = Object.fromEntries(
      Object.entries(call.replies).filter(([voter]) => voter !== event.elector),
    );
  } else if (event.type === "losses.changed") call.loses = event.loses;
}

/** A group and those above it, upwards. @param {Review} review @param {string | null} group @returns {string[]} */
export function lineage(review, group) {
  return group === null ? [] : [group, ...lineage(review, review.groups.get(group)?.parent ?? null)];
}

/** @type {Record<string, (review: Review, message: Message) => unknown>} */
const ON_REVIEW = {
  draft: (review, { changes, patch }) => Object.assign(review, { draft: { changes, patch } }),
  resumed: (review, { draft, online }) => Object.assign(review, { draft, online: new Set(online) }),
  presence(review, { joined, left }) {
    for (const user of joined) review.online.add(user);
    for (const user of left) review.online.delete(user);
  },
  "review.configured": (review, { title, base, open_to_requests }) =>
    Object.assign(review, { title, base, open_to_requests }),
  "review.closed": (review) => Object.assign(review, { closed: true }),
  "review.reopened": (review) => Object.assign(review, { closed: false }),
  "member.subscribed": (review, { user, group, voice, bot }) =>
    review.members.set(user, { group, voice, bot }),
  "member.unsubscribed": (review, { user }) => review.members.delete(user),
  "group.created": (review, { group, parent, rule }) =>
    review.groups.set(group, {
      ...{ parent, rule, moderators: [], revision: 0, differences: [], stage: "xml" },
      ...{ translating: false, setback: null, files: {}, releases: [] },
    }),
  "group.removed": (review, { group }) => review.groups.delete(group),
  "call.opened"(review, event) {
    if (event.kind === "change" && !event.relays && !event.forwards) {
      const within = lineage(review, event.group);
      for (const request of review.calls.values()) {
        if (request.kind === "modification" && within.includes(request.group))
          request.proposals.push(event.call);
      }
    }
    review.calls.set(event.call, callOf(event));
  },
  "call.closed"(review, { call, group, kind, outcome, reason }) {
    const own = review.groups.get(group);
    if (own && kind === "agreement" && !review.calls.get(call)?.relays) {
      own.setback = outcome === "accepted" || outcome === "superseded" ? null : { cause: outcome, reason };
    }
    review.calls.delete(call);
  },
  "knowledge.changed"(review, { group, patch }) {
    if (group !== review.group) return;
    review.doc = patched(review.doc, patch);
    // The draft's patch was for the old doc. The server is about to send another.
    review.draft = { ...review.draft, patch: [] };
  },
  "release.published"(review, event) {
    const release = review.groups.get("root")?.releases[event.number - 1];
    if (release) Object.assign(release, { public: event.public, names_people: event.names_people });
  },
};

/** The fields of its group that each event replaces. @type {Record<string, (group: Group, event: Message) => Partial<Group>>} */
const ON_GROUP = {
  "knowledge.changed": (_, { revision }) => ({ revision, setback: null }),
  "change.held": ({ differences }, { difference }) => ({ differences: [...differences, difference] }),
  "change.waiting": (group, { call, awaits }) => withStatus(group, call, { status: "waiting", awaits }),
  "change.forwarded": (group, { call, awaits }) => withStatus(group, call, { status: "forwarded", awaits }),
  "change.kept": (group, { call, cause, reason }) =>
    withStatus(group, call, { status: "kept", cause, reason }),
  "change.absorbed": withoutDifference,
  "change.dropped": withoutDifference,
  "rule.changed": (_, { rule }) => ({ rule }),
  "moderator.appointed": ({ moderators }, { user }) => ({ moderators: [...moderators, user] }),
  "moderator.dismissed": ({ moderators }, { user }) => ({
    moderators: moderators.filter((one) => one !== user),
  }),
  "stage.changed": ({ files }, { stage }) => ({
    stage,
    files: stage === "xml" ? {} : files,
    translating: false,
    setback: null,
  }),
  "translation.started": () => ({ translating: true, setback: null }),
  "translation.failed": (_, { reason }) => ({ translating: false, setback: { cause: "failed", reason } }),
  "file.ready": ({ files }, { name, sha256 }) => ({
    translating: false,
    files: { ...files, [name]: sha256 },
  }),
  "release.made": ({ releases }, { number, seq, at, revision, files }) => ({
    releases: [...releases, { number, seq, at, revision, files, public: false, names_people: false }],
  }),
};

/** @param {Group} group @param {string} call @param {Partial<Difference>} fields */
function withStatus({ differences }, call, fields) {
  const status = { awaits: null, cause: null, reason: "", ...fields };
  return { differences: differences.map((one) => (one.call === call ? { ...one, ...status } : one)) };
}

/** @param {Group} group @param {Message} event */
function withoutDifference({ differences }, { call }) {
  return { differences: differences.filter((one) => one.call !== call) };
}
