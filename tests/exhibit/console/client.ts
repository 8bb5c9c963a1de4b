import http from "node:http";
import { until } from "../../support/waiting.ts";

const UPGRADE = {
  "Connection": "Upgrade",
  "Upgrade": "websocket",
  "Sec-WebSocket-Version": "13",
  "Sec-WebSocket-Key": "dGhlIHNhbXBsZSBub25jZQ==",
};

/** The statuses that the page and the socket answer with. Unlike `fetch`, this can set `Host`. */
export function statuses(port: number, headers: Record<string, string> = {}) {
  const status = (path: string, headers: Record<string, string>) =>
    new Promise((resolve, reject) =>
      http.get({ host: "127.0.0.1", port, path, headers, agent: false })
        .on("response", (response) => response.resume().on("end", () => resolve(response.statusCode)))
        .on("upgrade", (response, socket) => socket.on("close", () => resolve(response.statusCode)).destroy())
        .on("error", reject)
    );
  return Promise.all([status("/", headers), status("/socket", { ...UPGRADE, ...headers })]);
}

export async function connect(port: number, headers: Record<string, string> = {}) {
  const socket = new WebSocket(`ws://127.0.0.1:${port}/socket`, { headers });
  const heard: { type: string; id?: number; ok?: boolean; error?: string; feeds?: object }[] = [];
  socket.addEventListener("message", ({ data }) => heard.push(JSON.parse(data)));
  const closed = new Promise<number>((resolve) => socket.onclose = ({ code }) => resolve(code));
  await until("the greeting", () => heard.length > 0);
  const send = (message: object) => socket.send(JSON.stringify(message));
  let asked = 0;
  return {
    socket,
    closed,
    send,
    updates: () => heard.filter(({ type }) => type === "update"),
    ask(command: string, agent: string, request: unknown) {
      const id = ++asked;
      send({ type: "ask", id, command, agent, request });
      return until("an answer", () => heard.find((message) => message.id === id));
    },
    async [Symbol.asyncDispose]() {
      socket.close();
      await closed;
    },
  };
}

export function as({ username, password }: { username: string; password: string }) {
  return { Authorization: `Basic ${new TextEncoder().encode(`${username}:${password}`).toBase64()}` };
}
