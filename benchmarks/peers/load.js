// The one load client for every server: node load.js PLAN.json
//
// Each command carries a numbered mark. A subscriber only looks for marks in the bytes that it gets, so
// no server is charged for how costly its messages are to decode. It prints one line of JSON.
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";

import * as encoding from "lib0/encoding";
import { WebSocket } from "ws";
import * as Y from "yjs";

const plan = JSON.parse(readFileSync(process.argv[2], "utf8"));
const MARK = Buffer.from("~mark~");
const DIGITS = 7;

function hocuspocusMessage(...fields) {
  const encoder = encoding.createEncoder();
  for (const field of ["benchmark", ...fields]) {
    if (typeof field === "number") encoding.writeVarUint(encoder, field);
    else if (typeof field === "string") encoding.writeVarString(encoder, field);
    else encoding.writeVarUint8Array(encoder, field);
  }
  return encoding.toUint8Array(encoder);
}

// For each server: how to join, giving the function that sends a text.
const joiners = {
  bare: async (socket) => (text, id) => socket.send(JSON.stringify({ id, type: "comment", cluster: "c1", text })),

  async collab(socket, greeted) {
    await greeted;
    return joiners.bare(socket);
  },

  async hocuspocus(socket, greeted) {
    const [SYNC, AUTH, TOKEN, STEP_1, UPDATE] = [0, 2, 0, 0, 2];
    const doc = new Y.Doc();
    socket.send(hocuspocusMessage(AUTH, TOKEN, ""));
    socket.send(hocuspocusMessage(SYNC, STEP_1, Y.encodeStateVector(doc)));
    await greeted;
    doc.on("update", (update) => socket.send(hocuspocusMessage(SYNC, UPDATE, update)));
    return (text) => doc.getArray("comments").push([text]);
  },

  async sharedb(socket, greeted) {
    const doc = { c: "benchmark", d: "doc" };
    socket.send(JSON.stringify({ a: "hs", protocol: 1, protocolMinor: 2 }));
    socket.send(JSON.stringify({ a: "s", ...doc }));
    await greeted;
    let version = 0;
    return (text) => {
      version += 1;
      socket.send(JSON.stringify({ a: "op", ...doc, v: version, seq: version, op: [{ p: ["text"], oi: text }] }));
    };
  },
};

const sentAt = [];
const deliveries = [];
const latencies = [];
let onDelivered = () => {};

function count(data) {
  for (let at = data.indexOf(MARK); at >= 0; at = data.indexOf(MARK, at + MARK.length)) {
    let id = 0;
    for (let digit = 0; digit < DIGITS; digit++) id = 10 * id + data[at + MARK.length + digit] - 48;
    if (++deliveries[id] === plan.subscribers) {
      latencies.push(performance.now() - sentAt[id]);
      onDelivered();
    }
  }
}

async function join(number, subscribes) {
  const headers = plan.tokens ? { Authorization: `Bearer ${plan.tokens[number]}` } : {};
  const socket = new WebSocket(plan.url, { headers, perMessageDeflate: false, skipUTF8Validation: true });
  const greeted = once(socket, "message");
  await once(socket, "open");
  if (subscribes) socket.on("message", count);
  return joiners[plan.server](socket, greeted);
}

function serverSeconds() {
  const [user, system] = readFileSync(`/proc/${plan.pid}/stat`, "utf8").split(") ")[1].split(" ").slice(11, 13);
  return (Number(user) + Number(system)) / 100;
}

function send(writer) {
  const id = sentAt.push(performance.now()) - 1;
  deliveries.push(0);
  writer(`${MARK}${String(id).padStart(DIGITS, "0")} This cluster seems too thin to stand alone.`, `${plan.run}-${id}`);
}

async function delivered() {
  const patience = setTimeout(() => {
    throw new Error(`only ${latencies.length} of ${sentAt.length} commands reached every subscriber`);
  }, 300_000);
  while (latencies.length < sentAt.length) await new Promise((resolve) => (onDelivered = resolve));
  clearTimeout(patience);
}

// With a rate, commands go out on schedule whatever the server does. Without, each waits for the last.
async function drive(writers, commands) {
  const start = performance.now();
  for (let number = 0; number < commands; number++) {
    const early = plan.rate ? start + (1000 * number) / plan.rate - performance.now() : 5;
    if (early >= 1) await sleep(early);
    send(writers[number % writers.length]);
    if (!plan.rate) await delivered();
  }
  await delivered();
}

const writers = [];
for (let number = 0; number < plan.subscribers; number++) await join(number, true);
for (let number = 0; number < plan.writers; number++) writers.push(await join(plan.subscribers + number, false));
await sleep(1000);
await drive(writers, plan.warmUp);

const before = serverSeconds();
await drive(writers, plan.commands);
const seconds = serverSeconds() - before;
const sorted = latencies.slice(plan.warmUp).sort((a, b) => a - b);
console.log(
  JSON.stringify({
    cpu_per_delivery: (1e6 * seconds) / (plan.commands * (plan.subscribers + plan.writers)),
    median: sorted[Math.floor(sorted.length / 2)],
    p99: sorted[Math.floor(sorted.length * 0.99)],
  }),
);
process.exit(0);
