// ShareDB with its default in-memory store and one document: node sharedb.js PORT
import JsonStream from "@teamwork/websocket-json-stream";
import ShareDB from "sharedb";
import { WebSocketServer } from "ws";

const backend = new ShareDB();
backend
  .connect()
  .get("benchmark", "doc")
  .create({ text: "" }, () => {
    const server = new WebSocketServer({ host: "127.0.0.1", port: Number(process.argv[2]) });
    server.on("connection", (socket) => backend.listen(new JsonStream(socket)));
  });
