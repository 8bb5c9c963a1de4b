// Run by artnet_test.ts in a network of its own, with the name of one case. It fails if that case does.
import assert from "node:assert/strict";
import dgram from "node:dgram";
import { once } from "node:events";
import { dialArtNet } from "../../../edge/link/artnet_port.ts";
import { SimulatedNode } from "../../../exhibit/components/lights/twin/node.ts";
import { until } from "../../support/waiting.ts";
import { lightsOn } from "./real_links.ts";
import { isPoll } from "./stage.ts";

async function bound(address: string, { reuseAddr = true } = {}) {
  const socket = dgram.createSocket({ type: "udp4", reuseAddr });
  await once(socket.bind(6454, address), "listening");
  socket.setBroadcast(true);
  return socket;
}

/** A node that takes packets only from port 6454, as some do, and replies to that port of `replyTo`. */
async function strictNode(address: string, replyTo: string) {
  const node = new SimulatedNode({ protocol: "artnet", number: 0 });
  const socket = await bound(address);
  const seen = { node, polls: 0 };
  const plug = node.device({ data: (bytes) => socket.send(bytes, 6454, replyTo), closed() {} });
  socket.on("message", (bytes, { port }) => {
    if (port !== 6454) return;
    if (isPoll(bytes)) seen.polls++;
    plug.write(bytes);
  });
  return seen;
}

async function deadNodeIsReported(replyTo: string) {
  const seen = await strictNode("127.0.0.2", replyTo);
  await using lights = await lightsOn({ protocol: "artnet", link: "udp:127.0.0.2:6454" });
  await until("frames and polls", () => seen.node.slots[3] === 6 && seen.polls >= 4);
  assert.deepEqual(lights.raised, []);
  seen.node.isPowered = false;
  await until("the alert", () => lights.alerts.has("lights/node-a"));
  seen.node.isPowered = true;
  await until("the alert to clear", () => lights.alerts.size === 0);
}

async function send(text: string, host: string, port: number, from?: string) {
  const channel = await dialArtNet(host, port, from)({ data() {}, closed() {} }, new AbortController().signal);
  channel.write(new TextEncoder().encode(text));
}

const CASES: Record<string, () => Promise<void>> = {
  unicast: () => deadNodeIsReported("127.0.0.1"),
  broadcast: () => deadNodeIsReported("127.255.255.255"),
  async sharing() {
    const other = await bound("0.0.0.0");
    const desk = await bound("127.0.0.3");
    const heard: string[] = [];
    other.on("message", (bytes) => heard.push(`${bytes}`));
    const ports: number[] = [];
    desk.on("message", (_bytes, { port }) => ports.push(port));
    await send("frame", "127.0.0.3", 6454);
    await send("frame", "127.0.0.3", 6454, "127.0.0.1");
    await until("our frames", () => ports.length === 2);
    assert.deepEqual(ports, [6454, 6454]);
    desk.send("for the other program", 6454, "127.0.0.1");
    await until("the other program to get its packet", () => heard.includes("for the other program"));
    await deadNodeIsReported("127.0.0.1");
  },
  async exclusive() {
    await bound("0.0.0.0", { reuseAddr: false });
    const node = dgram.createSocket("udp4");
    await once(node.bind(7000, "127.0.0.2"), "listening");
    let polls = 0;
    let frames = 0;
    node.on("message", (bytes) => isPoll(bytes) ? polls++ : frames++);
    await using lights = await lightsOn({ protocol: "artnet", link: "udp:127.0.0.2:7000" });
    await until("frames and polls", () => frames > 10 && polls >= 5);
    assert.deepEqual(lights.raised, []);
  },
  async local() {
    await using _lights = await lightsOn({ protocol: "artnet", link: "udp:127.0.0.1:6454" });
    for (let start = 0; start < 3; start++) {
      const visualiser = await bound("0.0.0.0", { reuseAddr: false });
      const [bytes] = await once(visualiser, "message");
      assert.equal(bytes[21], 6);
      await once(visualiser.close(), "close");
    }
  },
};

await CASES[Deno.args[0]]();
Deno.exit();
