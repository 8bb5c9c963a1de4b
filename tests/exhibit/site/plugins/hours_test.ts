// Users' own agents and devices, which know nothing of the opening hours.
import assert from "node:assert/strict";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { topic, z } from "../../../../mod.ts";
import { HOST } from "../../../../mqtt/topics/hosts.ts";
import { SET_OPENING } from "../../../../mqtt/topics/hours.ts";
import { scratch } from "../../../needs.ts";
import { startInnervate } from "../../../support/cli.ts";
import { onPort, probe } from "../../../support/probe.ts";
import { virtualRoom } from "../../../support/room.ts";
import { freePort, until } from "../../../support/waiting.ts";

const NOTE = topic("my-note", "event", z.object({ text: z.string() }));
const HEAD = `import { agent, device, topic, topics, z } from "innervate";
const NOTE = topic("my-note", "event", z.object({ text: z.string() }));`;

/** Its twin echoes each order, and the driver publishes the echo. */
const RELAY = `${HEAD}
export default device({
  start(_config, { bus, clock }, write) {
    clock.every(500, () => write("ON"));
    const data = (bytes) => bus.publish(NOTE, { text: new TextDecoder().decode(bytes) });
    return { up: () => write("HELLO"), data, safe: "OFF" };
  },
  twin: (_config, _surroundings, write) => write,
});`;

const CHIME = `${HEAD}
export default agent({
  needs: { programs: ["aplay"] },
  start(_config, { bus, clock, defer }) {
    clock.every(500, () => bus.publish(NOTE, { text: "chime" }));
    defer(() => bus.publish(NOTE, { text: "hush" }));
  },
});`;

const DIARY = `${HEAD}
export default agent({
  start: (_config, { bus }) => void bus.subscribe(topics.opening, ({ phase }) => bus.publish(NOTE, { text: phase })),
});`;

/** Runs one user's file in a site that is open from 10:00 to 10:01, and again from 10:02. */
async function gallery(code: string, at: string, keys: object = {}) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  folder.write("own.ts", code);
  const hours = { time_zone: "UTC", weekly: { daily: ["10:00-10:01", "10:02-11:00"] } };
  const agents = { twin: {}, hours, own: { kind: "own.ts", ...keys } };
  const file = folder.write("site.yaml", JSON.stringify({ version: 1, site: "lab", agents }));
  const room = stack.use(await virtualRoom(file, [], { at: `2027-05-12T${at}Z` }));
  const notes = room.watcher.collect(NOTE);
  return {
    ...room,
    /** The different notes that come in this time, in the order of their first coming. */
    async notesIn(seconds: number) {
      await room.run(seconds);
      return [...new Set(notes.splice(0).map(({ text }) => text))];
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

Deno.test("a user's device is made safe at closing, gets nothing else, and is brought up again at opening", async () => {
  await using room = await gallery(RELAY, "10:00:50", { link: "twin" });
  assert.deepEqual((await room.notesIn(9.9)).slice(-2), ["HELLO", "ON"]);
  assert.deepEqual(await room.notesIn(1), ["OFF"]);
  room.crash("own");
  assert.deepEqual(await room.notesIn(59), ["OFF"]);
  assert.deepEqual(new Set(await room.notesIn(2)), new Set(["HELLO", "ON"]));
});

Deno.test("a user's agent that runs programs is stopped in order at closing, and started at opening", async () => {
  await using room = await gallery(CHIME, "10:00:50");
  assert.deepEqual(await room.notesIn(9.9), ["chime"]);
  assert.equal((await room.notesIn(0.3)).at(-1), "hush");
  assert.deepEqual(await room.notesIn(59), []);
  assert.equal(room.states.get("own"), "ready");
  assert.deepEqual(await room.notesIn(3), ["chime"]);
  assert.deepEqual(room.raised, []);
});

Deno.test("ignore_hours exempts a user's device or agent", async () => {
  await using relay = await gallery(RELAY, "03:00", { link: "twin", ignore_hours: true });
  assert.deepEqual(await relay.notesIn(15), ["HELLO", "ON"]);
  await using chime = await gallery(CHIME, "03:00", { ignore_hours: true });
  assert.deepEqual(await chime.notesIn(5), ["chime"]);
});

Deno.test("a user's agent with no outputs of its own keeps running, and hears the opening state", async () => {
  await using room = await gallery(DIARY, "10:00:50");
  assert.deepEqual(await room.notesIn(9), ["open"]);
  assert.equal((await room.notesIn(5)).length, 1);
  assert.equal((await room.notesIn(60)).at(-1), "open");
});

Deno.test("under up, closing ends a player that a user's agent has left running, and counts as no failure", async () => {
  using folder = scratch();
  const port = freePort();
  folder.write(
    "player.ts",
    `${HEAD}
export default agent({
  needs: { programs: ["sleep"] },
  start(_config, { bus }) {
    const { pid } = new Deno.Command("sleep", { args: ["300"] }).spawn();
    setInterval(() => bus.publish(NOTE, { text: String(pid) }), 100);
  },
});`,
  );
  const broker = { url: `mqtt://127.0.0.1:${port}`, embedded_on: "local" };
  const agents = { hours: { time_zone: "UTC", always_open: true }, player: { kind: "player.ts" } };
  folder.write("site.yaml", JSON.stringify({ version: 1, site: "lab", broker, agents }));
  await using up = startInnervate(["up", folder.path, "--state", join(folder.path, "state"), "--json"]);
  await up.ready();
  await using operator = await probe("operator", onPort(port));
  const notes = operator.collect(NOTE);
  const hosts = operator.collect(HOST);
  const process = () => hosts.at(-1)?.processes.find(({ name }) => name === "player");
  const isPlaying = (pid: string) =>
    existsSync(`/proc/${pid}`) && !/^State:\s+Z/m.test(Deno.readTextFileSync(`/proc/${pid}/status`));
  const { text: first } = await until("the player", () => notes.at(-1));
  const { pid } = await until("the supervisor's report", process);
  assert.ok(isPlaying(first));

  await operator.insist(SET_OPENING, "hours", { to: "closed" });
  await until("the agent to be waiting", () => process()!.pid !== pid && process()!.state === "running");
  assert.ok(!isPlaying(first));
  assert.equal(notes.at(-1)!.text, first);

  await operator.insist(SET_OPENING, "hours", { to: "calendar" });
  await until("another player", () => notes.at(-1)!.text !== first);
  assert.equal(process()!.restarts, 0);
});
