// A demo, heard by liblo's oscdump and commanded by its oscsend.
import assert from "node:assert/strict";
import { testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { launch, startInnervate } from "../../support/cli.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";

/** oscdump listens on every interface, and is sent to on loopback alone. */
function dump() {
  const port = freePort();
  const program = launch("oscdump", ["-L", `${port}`]);
  const at = (address: string) =>
    program.output.stdout.split("\n").slice(0, -1).map((line) => line.split(" ").slice(1))
      .filter(([heard]) => heard === address)
      .map(([, types, ...values]) => ({ types, values: values.map((it) => JSON.parse(it)) }));
  return { link: `udp:127.0.0.1:${port}`, at, [Symbol.asyncDispose]: () => program[Symbol.asyncDispose]() };
}

const near = (actual: number, expected: number, within: number) =>
  assert.ok(Math.abs(actual - expected) <= within, `${actual} is not within ${within} of ${expected}`);

testWith(["oscdump"], "liblo hears the room as OSC and TUIO, and commands it", async (t) => {
  await using lists = dump();
  await using channels = dump();
  await using tuio = dump();
  const port = freePort();
  const mqtt = freePort();
  const osc = {
    send: {
      max: { link: lists.link },
      touch: { link: channels.link, format: "channels", slots: 2 },
      table: { link: tuio.link, format: "tuio" },
    },
    receive: { port },
    cues: { "12.5": { mode: "play", grand_master: 0.25, happening: "gong" } },
  };
  await using demo = startInnervate([
    "demo",
    "mini",
    "--port",
    "0",
    "--mqtt-port",
    `${mqtt}`,
    "--json",
    "--set",
    "agents.twin.group_size=0",
    "--set",
    `agents.osc=${JSON.stringify(osc)}`,
  ]);
  await demo.ready();
  await using bus = await stranger(mqtt, "innervate/mini/+/+", "homie/5/mini--osc/$alert/+");
  const latest = (topic: string) => JSON.parse(bus.on(`innervate/mini/${topic}`).at(-1) ?? "{}");
  const send = (...words: string[]) => launch("oscsend", ["127.0.0.1", `${port}`, ...words]).done;

  await t.step("a visitor on the north-east tile is up and to the right in every format", async () => {
    await until("an empty floor", () => lists.at("/innervate/count").length > 25);
    const x_m = 0.33;
    const y_m = 0.5716;
    const press = () => bus.publish("innervate/mini/twin/press", JSON.stringify({ presser: "a", x_m, y_m, kg: 70 }));
    const channel = (name: string) => channels.at(`/innervate/visitor/${name}`).at(-1)?.values[0];
    // The three formats are heard by three programs, so they are compared by their latest words, once the track is still.
    await eventually(async () => {
      await press();
      const visitors = lists.at("/innervate/visitor");
      assert.ok(visitors.length > 20);
      const { types, values: [id, x, y, ...metres] } = visitors.at(-1)!;
      assert.equal(types, "iffffffffi");
      near(Math.hypot(metres[0] - x_m, metres[1] - y_m), 0, 0.1);
      // Seven tiles at a pitch of 0.66 m: three across, and two rows of 0.572 m and a pitch down.
      near(x, (0.99 + metres[0]) / 1.98, 0.001);
      near(y, (0.902 - metres[1]) / 1.804, 0.001);
      assert.deepEqual(lists.at("/innervate/enter").map(({ values }) => values), [[id]]);
      assert.deepEqual(lists.at("/innervate/count").at(-1), { types: "i", values: [1] });

      assert.deepEqual([channel("1/on"), channel("2/on")], [1, 0]);
      near(channel("1/x"), x, 0.03);

      const cursors = tuio.at("/tuio/2Dcur");
      const set = cursors.findLastIndex(({ values }) => values[0] === "set");
      const frame = cursors.slice(set - 2, set + 2);
      assert.deepEqual(frame.map(({ types }) => types), ["ss", "si", "sifffff", "si"]);
      assert.deepEqual(frame.map(({ values }) => values[0]), ["source", "alive", "set", "fseq"]);
      assert.deepEqual([frame[1].values[1], frame[2].values[1]], [id, id]);
      near(frame[2].values[2], x, 0.03);
      near(frame[2].values[3], y, 0.03);
    });
  });

  await t.step("oscsend holds a mode by name, by number and by button, and lets it go", async () => {
    const heard = () => lists.at("/innervate/mode").at(-1)?.values.join();
    await send("/innervate/set/mode", "s", "Group");
    await until("Group", () => heard() === "group,4,1");
    await send("/innervate/set/mode", "i", "1");
    await until("Sleep", () => heard() === "sleep,1,1");
    await send("/innervate/set/mode/auto", "T");
    await until("the release", () => latest("modes/mode").held === false);
  });

  await t.step("a cue's number, sent as a float, does all that the site file says", async () => {
    await send("/innervate/cue", "f", "12.5");
    await until("the cue", () => latest("modes/mode").mode === "play" && latest("lights/rig").grand_master === 0.25);
    await eventually(() => assert.equal(latest("osc/happening").kind, "gong"));
  });

  await t.step("a wrong address raises an alert that suggests the right one", async () => {
    await send("/innervate/set/mood", "s", "play");
    const [text] = await until("an alert", () => bus.on("homie/5/mini--osc/$alert/refused").join("").match(/.+/));
    assert.match(text, /there is no address "\/innervate\/set\/mood"; did you mean \/innervate\/set\/mode\?/);
  });

  await t.step("at the end, clients are told that nobody is there", async () => {
    assert.equal((await demo.stop()).code, 0);
    await until("the last frame", () => tuio.at("/tuio/2Dcur").at(-1)!.values.join() === "fseq,-1");
    assert.deepEqual(tuio.at("/tuio/2Dcur").at(-2)!.values, ["alive"]);
  });
});
