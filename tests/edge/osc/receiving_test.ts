import assert from "node:assert/strict";
import * as fc from "fast-check";
import { toBuffer } from "osc-min";
import { allowList } from "../../../core/peers.ts";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { oscConfig } from "../../../edge/osc/config.ts";
import { Dispatcher } from "../../../edge/osc/dispatch.ts";
import { methodsFor } from "../../../edge/osc/methods.ts";
import { matcher } from "../../../edge/osc/pattern.ts";
import { controls } from "../../../mqtt/controls.ts";

function controller() {
  const clock = new VirtualClock({ start_ms: Date.parse("2027-05-15T10:00Z") });
  const granted = [];
  const causes = [];
  const dispatcher = new Dispatcher(methodsFor({ finale: { blackout: true } }), clock, {
    perform: (action) => granted.push(JSON.parse(JSON.stringify(action))),
    complain: (cause) => causes.push(cause),
  });
  const take = (bytes: Uint8Array) => dispatcher.take(bytes, "peer");
  return { clock, granted, causes, take, send: (packet) => take(bytesOf(packet)) };
}

const bytesOf = (packet) => new Uint8Array(toBuffer(packet).buffer);
const FINALE = { address: "/innervate/cue/finale", args: [] };

Deno.test("a button acts when it is pressed, and not when it is let go", () => {
  const { send, granted } = controller();
  for (const level of [1, 0]) send({ address: "/innervate/set/game/pong", args: [level] });
  assert.deepEqual(granted, [{ settings: { game: "pong" } }, {}]);
});

Deno.test("a bundle waits for its time tag, unless that is too far ahead to be meant", async () => {
  const { clock, send, granted, causes } = controller();
  for (const ahead_ms of [2000, 3_600_000]) send({ timetag: new Date(clock.wall_ms() + ahead_ms), elements: [FINALE] });
  await clock.advance(1990);
  assert.deepEqual(granted, []);
  await clock.advance(20);
  assert.deepEqual(granted, [{ settings: { blackout: true } }]);
  assert.deepEqual(causes, ["peer: a time tag is more than 60 s ahead; do the two clocks agree?"]);
});

Deno.test("what is refused says why, and none of it is obeyed", () => {
  const whole = bytesOf({ timetag: [0, 1], elements: [FINALE, FINALE] });
  const nested = Array.from({ length: 9 }).reduce((inner) => ({ timetag: [0, 1], elements: [inner] }), FINALE);
  const cases: [unknown, RegExp][] = [
    [new TextEncoder().encode("mode play\n"), /not OSC, which starts with/],
    [new TextEncoder().encode("/innervate/cue finale"), /is it plain text\?/],
    [whole.subarray(0, whole.length - 4), /longer than the bundle/],
    [nested, /nested more than 8 deep/],
    [new Uint8Array(9000), /passes the limit of 8192/],
    [{ address: "/innervate/set/grand_master", args: [255] }, /takes one number from 0 to 1, and got 255/],
    [{ address: "/innervate/set/grand_master", args: [NaN] }, /and got NaN/],
    [{ address: "/innervate/cue", args: ["final"] }, /has no cue "final"; did you mean "?finale/],
    [{ address: "/innervate/happening", args: ["gong", 1] }, /which x_m and y_m may follow/],
    [{ address: "/\x1b[2J", args: [] }, /the pattern "\/\\u001b\[2J" leaves \[ open/],
  ];
  for (const [packet, cause] of cases) {
    const { send, take, granted, causes } = controller();
    (packet instanceof Uint8Array ? take : send)(packet);
    assert.match(causes.join(), cause);
    assert.deepEqual(granted, []);
  }
});

Deno.test("a damaged packet is obeyed or refused, and never ends the agent", async () => {
  const good = bytesOf({ timetag: [0, 1], elements: [{ address: "/innervate/happening", args: ["gong", 1, 2] }] });
  const damage = fc.array(fc.tuple(fc.nat(good.length - 1), fc.nat(255)), { maxLength: 4 });
  await fc.assert(
    fc.asyncProperty(damage, async (changes) => {
      const { take, granted, causes, clock } = controller();
      const bytes = good.slice();
      for (const [at, value] of changes) bytes[at] = value;
      take(bytes);
      await clock.advance(60_000);
      assert.equal(granted.length + causes.length, 1);
    }),
    { numRuns: 500, seed: 1 },
  );
});

Deno.test("address patterns match as OSC 1.0 says", () => {
  const patterns = {
    "/a/?at": true,
    "/a/*": true,
    "/*": false,
    "/a/[b-d]at": true,
    "/a/[!c]at": false,
    "/a/{dog,cat}": true,
    "/a/ca": false,
    "/a?cat": false,
    [`/a/${"*a".repeat(60)}`]: false,
  };
  for (const [pattern, matches] of Object.entries(patterns)) assert.equal(matcher(pattern)("/a/cat"), matches, pattern);
});

Deno.test("a listener beyond loopback needs a list of peers, which admits them and no others", () => {
  const { error } = oscConfig().safeParse({ receive: { listen: "0.0.0.0" } });
  assert.match(error.issues[0].message, /OSC has no passwords; list the controllers under allow/);
  const allows = allowList(["192.0.2.20", "198.51.100.0/24", "2001:db8::/32"]);
  const peers = ["192.0.2.20", "192.0.2.21", "198.51.100.255", "127.0.0.1", "2001:db8::5", "::1"];
  assert.deepEqual(peers.map(allows), [true, false, true, false, true, false]);
});

Deno.test("a fader's flood becomes five commands a second, and its last position is one of them", async () => {
  const clock = new VirtualClock();
  const sent = [];
  const bus = { request: (_command, _agent, request) => Promise.resolve(sent.push(request.grand_master)) };
  const set = controls({ bus, clock, peers: () => ["lights"], fail: assert.fail }, assert.fail);
  for (let step = 1; step <= 100; step++) {
    set({ grand_master: step / 100 });
    await clock.advance(9.9);
  }
  await clock.advance(1000);
  assert.deepEqual([sent.length, sent[0], sent.at(-1)], [6, 0.01, 1]);
});
