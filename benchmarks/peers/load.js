// The one load client for every server: node load.js PLAN.json
//
// Each command carries a numbered mark. A subscriber only looks for marks in the bytes that it gets, so
// no server is charged for how costly its messages are to decode. It prints one line of JSON.
//
// The peers know nothing of proposals or votes. They get the same fields to store and pass on, and count nothing.
import { once } from "node:events";
import { readdirSync, readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import * as encoding from "lib0/encoding";
import { WebSocket } from "ws";
import * as Y from "yjs";

const plan = JSON.parse(readFileSync(process.argv[2], "utf8"));
const MARK = Buffer.from("~mark~");
const DIGITS = 7;
// In a crowd, this many proposals are open before the votes on the first begin.
const AHEAD = plan.rate ? 4 : 0;

function hocuspocusMessage(...fields) {
  const encoder = encoding.createEncoder();
  for (const field of ["benchmark", ...fields]) {
    if (typeof field === "number") encoding.writeVarUint(encoder, field);
    else if (typeof field === "string") encoding.writeVarString(encoder, field);
    else encoding.writeVarUint8Array(encoder, field);
  }
  return encoding.toUint8Array(encoder);
}

// Where a peer keeps a command. A proposal takes the place of an earlier one, as calls close in Collab.
const keyOf = (command, writer) => (command.type === "comment" ? "comment" : `${command.type} ${writer}`);
let sharedbVersion = 0;

// For each kind of server: how to join, giving the function that sends a command.
const joiners = {
  bare: async (socket) => (command) => socket.send(JSON.stringify(command)),

  async collab(socket, greeted, number) {
    await greeted;
    if (number >= plan.subscribers) {
      socket.on("message", (data) => {
        if (data.includes('"type":"error"')) throw new Error(`a command was refused: ${data}`);
      });
    }
    return joiners.bare(socket);
  },

  async hocuspocus(socket, greeted) {
    const [SYNC, AUTH, TOKEN, STEP_1, UPDATE] = [0, 2, 0, 0, 2];
    const doc = new Y.Doc();
    socket.send(hocuspocusMessage(AUTH, TOKEN, ""));
    socket.send(hocuspocusMessage(SYNC, STEP_1, Y.encodeStateVector(doc)));
    await greeted;
    doc.on("update", (update) => socket.send(hocuspocusMessage(SYNC, UPDATE, update)));
    return ({ id, ...command }) => doc.getArray(command.type).push([command]);
  },

  async sharedb(socket, greeted, number) {
    const doc = { c: "benchmark", d: "doc" };
    socket.send(JSON.stringify({ a: "hs", protocol: 1, protocolMinor: 2 }));
    socket.send(JSON.stringify({ a: "s", ...doc }));
    await greeted;
    return ({ id, ...command }) => {
      const op = [{ p: [keyOf(command, number)], oi: command }];
      sharedbVersion += 1;
      socket.send(JSON.stringify({ a: "op", ...doc, v: sharedbVersion, seq: sharedbVersion, op }));
    };
  },
};

const sentAt = [];
const deliveries = [];
const latencies = [];
let undelivered = 0;
let onDelivered = () => {};

function count(data) {
  for (let at = data.indexOf(MARK); at >= 0; at = data.indexOf(MARK, at + MARK.length)) {
    let id = 0;
    for (let digit = 0; digit < DIGITS; digit++) id = 10 * id + data[at + MARK.length + digit] - 48;
    if (++deliveries[id] === plan.subscribers) {
      latencies[id] = performance.now() - sentAt[id];
      undelivered -= 1;
      onDelivered();
    }
  }
}

async function join(number, subscribes) {
  const headers = plan.tokens ? { Authorization: `Bearer ${plan.tokens[number]}` } : {};
  const socket = new WebSocket(plan.url, { headers, perMessageDeflate: false, skipUTF8Validation: true });
  const greeted = once(socket, "message");
  await once(socket, "open");
  const sender = await joiners[plan.kind](socket, greeted, number);
  // Only after the greeting, which has the marks of calls that an earlier round left open.
  if (subscribes) socket.on("message", count);
  return sender;
}

function serverSeconds() {
  const threads = `/proc/${plan.pid}/task`;
  const nanoseconds = (thread) => Number(readFileSync(`${threads}/${thread}/schedstat`, "utf8").split(" ")[0]);
  return readdirSync(threads).reduce((sum, thread) => sum + nanoseconds(thread), 0) / 1e9;
}

// The sending of a command, which `withText` makes of a marked text. It gives the mark's number.
function send(writer, withText) {
  const id = sentAt.push(performance.now()) - 1;
  deliveries.push(0);
  undelivered += 1;
  const text = `${MARK}${String(id).padStart(DIGITS, "0")} This cluster seems too thin to stand alone.`;
  writers[writer]({ id: `${plan.run}-${id}`, ...withText(text) });
  return id;
}

async function until(isDone) {
  if (isDone()) return;
  const patience = setTimeout(() => {
    throw new Error(`${undelivered} of ${sentAt.length} commands did not reach every subscriber`);
  }, plan.kind === "bare" ? 300_000 : 30_000);
  while (!isDone()) await new Promise((resolve) => (onDelivered = resolve));
  clearTimeout(patience);
}

const proposals = [];
let callsVotedOn = 0;

function propose() {
  const number = proposals.length;
  const change = { op: "rename", cluster: `c${1 + (number % plan.clusters)}`, label: `${plan.run} ${number}` };
  proposals.push(send(0, (note) => ({ type: "propose", change, note })));
}

// Each kind of work sends the command whose turn it is.
const works = {
  comments: (writer) => send(writer, (text) => ({ type: "comment", cluster: "c1", text })),

  // The first writer proposes a rename, and it is carried out when all the others have accepted it.
  async votes(writer) {
    if (writer === 0) {
      while (proposals.length <= callsVotedOn + AHEAD) propose();
      return;
    }
    await until(() => deliveries[proposals[callsVotedOn]] > 0);
    const call = `k${plan.calls_opened + callsVotedOn + 1}`;
    send(writer, (reason) => ({ type: "reply", call, verdict: "accept", reason }));
    if (writer === plan.writers - 1) callsVotedOn += 1;
  },
};

// With a rate, commands go out on schedule whatever the server does. Without, each waits for the last.
async function drive(work, commands, pause) {
  const start = performance.now();
  for (let number = 0; number < commands; number++) {
    const early = plan.rate ? start + (1000 * number) / plan.rate - performance.now() : pause;
    if (early >= 1) await sleep(early);
    await works[work](number % plan.writers);
    if (!plan.rate) await until(() => undelivered === 0);
  }
  await until(() => undelivered === 0);
}

async function measure(work) {
  await drive(work, plan.warm_up, 0);
  const [first, before] = [sentAt.length, serverSeconds()];
  await drive(work, plan.commands, 5);
  const seconds = serverSeconds() - before;
  const sorted = latencies.slice(first).sort((a, b) => a - b);
  return {
    cpu_per_delivery: (1e6 * seconds) / (sorted.length * (plan.subscribers + plan.writers)),
    median: sorted[Math.floor(sorted.length / 2)],
    p99: sorted[Math.floor(sorted.length * 0.99)],
  };
}

const writers = [];
for (let number = 0; number < plan.subscribers; number++) await join(number, true);
for (let number = 0; number < plan.writers; number++) writers.push(await join(plan.subscribers + number, false));
await sleep(500);
const figures = {};
for (const work of plan.works) figures[work] = await measure(work);
console.log(JSON.stringify({ figures, proposals: proposals.length, carried: callsVotedOn }));
process.exit(0);
