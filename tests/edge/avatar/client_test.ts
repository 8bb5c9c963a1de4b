// The server here is a script of the real one's lines, and not the arena.
import assert from "node:assert/strict";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { Client } from "../../../edge/avatar/client.ts";
import { avatarConfig } from "../../../edge/avatar/config.ts";
import { type ChannelEvents, type Dial, Link } from "../../../edge/link/link.ts";

const OPEN = {
  READY: ["SHS", "SPLR", "PLR {Id p1} {Name Ann}", "EPLR", "EHS"],
  INIT: ["CONFCH", "INITED {BotId b}", "SPW"],
};
const LOCKED = {
  ...OPEN,
  READY: ["PASSWORD {BlockedByIP 127.0.0.1}"],
  "PASSWORD {Password sesame}": ["PASSWDOK", ...OPEN.READY],
  PASSWORD: ["PASSWDWRONG"],
};

function scripted(hello: string, script: Record<string, string[]>, keys: { observe?: string } = {}, password?: string) {
  const clock = new VirtualClock();
  const heard = [] as string[];
  const opened_s = [] as number[];
  let client: ChannelEvents;
  const say = (...lines: string[]) =>
    clock.after(1, () => lines.forEach((line) => client.data(new TextEncoder().encode(`${line}\r\n`))));
  const dial: Dial = (events) => {
    client = events;
    opened_s.push(Math.round(clock.now_ms() / 1000));
    // As on a busy machine, the first greeting is there before the dial has returned.
    if (opened_s.length === 1) queueMicrotask(() => events.data(new TextEncoder().encode(`${hello}\r\n`)));
    else say(hello);
    const write = (bytes: Uint8Array) => {
      for (const line of new TextDecoder().decode(bytes).split("\r\n").slice(0, -1)) {
        heard.push(line);
        say(...script[line] ?? script[line.split(" ")[0]] ?? []);
      }
    };
    return Promise.resolve({ write, close() {} });
  };
  const scope = { clock, signal: new AbortController().signal, fail: assert.ifError };
  const ours = new Client(
    avatarConfig().parse({ link: "twin", ...keys }),
    password,
    { clock, link: (_, events) => new Link(dial, events, scope) },
    { message() {}, caughtUp() {}, lost() {} },
  );
  return { client: ours, heard, opened_s, say, run: (s: number) => clock.advance(1000 * s) };
}

Deno.test("a bot gives its password once asked, joins, and sets 19 rays from right to left", async () => {
  const { client, heard, run } = scripted("HELLO_BOT", LOCKED, {}, "sesame");
  await run(1);
  assert.deepEqual(heard.slice(0, 3), [
    "READY",
    "PASSWORD {Password sesame}",
    "INIT {Name NeuroBot} {ManualSpawn False}",
  ]);
  const rays = heard.filter((line) => line.startsWith("ADDRAY"));
  assert.equal(rays.length, 19);
  assert.match(rays[0], /\{Direction 0.00,50.00,0.00\} \{Length 1000\} \{FastTrace False\}/);
  assert.deepEqual([heard.at(-1), client.phase], ["CONF {AutoTrace True} {VisionTime 0.1}", "joined"]);
  assert.match(client.transcript.dialogue.commands[1], /^PASSWORD \{Password …\}$/);
});

Deno.test("a refusal is named, and the server is left alone for 10 s", async () => {
  const cases: [ReturnType<typeof scripted>, RegExp][] = [
    [scripted("HELLO_BOT", LOCKED, {}, "barley"), /refuses the password/],
    [scripted("HELLO_BOT", LOCKED), /wants a password/],
    [scripted("HELLO_BOT {ServerFull True}", OPEN), /is full/],
    [scripted("HELLO_OBSERVER", OPEN), /port for bots, which is usually 3000/],
    [scripted("HELLO_BOT", OPEN, { observe: "Ann" }), /port for observers, which is usually 3002/],
  ];
  for (const [{ client, opened_s, run }, fault] of cases) {
    await run(25);
    assert.match(client.fault ?? "", fault);
    assert.deepEqual([client.phase, opened_s], ["connecting", [0, 10, 20]]);
  }
});

Deno.test("a silent server is kept while it answers PING, and joined again when it does not, or ends its match", async () => {
  const answering = scripted("HELLO_BOT", { ...OPEN, PING: ["PONG {Time 1}"] });
  await answering.run(100);
  assert.deepEqual(answering.opened_s, [0]);
  answering.say("FIN");
  await answering.run(2);
  assert.deepEqual([answering.opened_s, answering.client.phase], [[0, 101], "joined"]);

  const dead = scripted("HELLO_BOT", OPEN);
  await dead.run(9);
  assert.deepEqual([dead.opened_s, dead.heard.filter((line) => line.startsWith("ADDRAY")).length], [[0, 8], 38]);

  const stalling = scripted("HELLO_BOT", { PING: ["PONG {Time 1}"] });
  await stalling.run(61);
  assert.match(stalling.client.fault ?? "", /does not finish its handshake/);
});

Deno.test("an observer asks for the map, and waits for its player to come and to come back", async () => {
  const script = { ...OPEN, INIT: ["UNKNOWN PLAYER"] };
  const { client, heard, say, run } = scripted("HELLO_OBSERVER", script, { observe: "Bob" });
  await run(0.5);
  assert.deepEqual(heard, ["READY", "GETITC", "GETNAVS", "CONF {Update 0.1} {Game False}", "INIT {Name Bob}"]);
  assert.equal(client.fault, 'has no player "Bob" to watch. It has "Ann"');
  script.INIT = ["SLF {Id SELF_o} {BotId p2}"];
  const phases = [];
  for (const lines of [[], ["LOST CHILD"], [], []]) {
    say(...lines);
    await run(lines.length > 0 ? 0.1 : 1);
    phases.push(client.phase);
  }
  assert.deepEqual(phases, ["joined", "waiting", "joined", "joined"]);
});
