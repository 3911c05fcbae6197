// ShareDB with one document: node sharedb.js PORT [sqlite:///FILE | postgresql://…]
//
// Without a database it keeps its default store, in memory. With one, each op is committed and synced before
// ShareDB acknowledges or broadcasts it.
import { readFileSync } from "node:fs";

import JsonStream from "@teamwork/websocket-json-stream";
import SQLite from "better-sqlite3";
import pg from "pg";
import ShareDB from "sharedb";
import PostgresDB from "sharedb-postgres";
import { WebSocketServer } from "ws";

// The least that a durable store can do: it appends the op, on the event loop, and reads only from memory.
class SQLiteDB extends ShareDB.MemoryDB {
  constructor(file) {
    super();
    const database = new SQLite(file);
    database.pragma("journal_mode = WAL");
    database.pragma("synchronous = FULL");
    // A sync is dearer while the log grows, so it starts over within the warm-up, as Collab's does.
    database.pragma("wal_autocheckpoint = 100");
    database.exec("CREATE TABLE ops (version INTEGER PRIMARY KEY, op TEXT)");
    this.append = database.prepare("INSERT INTO ops VALUES (?, ?)");
  }

  commit(collection, id, op, snapshot, options, callback) {
    super.commit(collection, id, op, snapshot, options, (error, succeeded) => {
      if (succeeded) this.append.run(op.v, JSON.stringify(op));
      callback(error, succeeded);
    });
  }
}

async function storeAt(url) {
  if (!url) return new ShareDB.MemoryDB();
  if (url.startsWith("sqlite:///")) return new SQLiteDB(url.slice("sqlite:///".length));
  const client = new pg.Client(url);
  await client.connect();
  await client.query(readFileSync(new URL("node_modules/sharedb-postgres/structure.sql", import.meta.url), "utf8"));
  await client.end();
  return new PostgresDB({ connectionString: url });
}

const [port, url] = process.argv.slice(2);
const backend = new ShareDB({ db: await storeAt(url) });
backend
  .connect()
  .get("benchmark", "doc")
  .create({}, (error) => {
    if (error) throw error;
    const server = new WebSocketServer({ host: "127.0.0.1", port: Number(port) });
    server.on("connection", (socket) => backend.listen(new JsonStream(socket)));
  });
