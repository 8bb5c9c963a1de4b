import assert from "node:assert/strict";
import { join } from "node:path";
import { VirtualClock } from "../../../../core/virtual_clock.ts";
import { Recording } from "../../../../exhibit/recording/recording.ts";
import { Player } from "../../../../exhibit/recording/replay/player.ts";
import { spanOf } from "../../../../exhibit/recording/span.ts";
import { startBroker } from "../../../../mqtt/broker.ts";
import { encode } from "../../../../mqtt/payload.ts";
import { COLOURS } from "../../../../mqtt/topics/floor.ts";
import { scratch, testWith } from "../../../needs.ts";
import { stranger } from "../../../support/brokers.ts";
import { innervate } from "../../../support/cli.ts";
import { onPort, probe } from "../../../support/probe.ts";
import { until } from "../../../support/waiting.ts";
import { shows, startBrowser } from "../../console/browser.ts";
import { demo, serve } from "../../console/demo.ts";
import { indexed, type Line, parsed, START_MS, visitor, writeTape } from "../tapes.ts";

const tick = (t_s: number): Line => [t_s, "effects/interaction", { kind: "tick", weight: t_s }];
const mode = (t_s: number, mode: string): Line => [t_s, "modes/mode", { mode, held: false }];

Deno.test("a player keeps to its speed, pauses, seeks and loops", async () => {
  using folder = scratch();
  const ticks = Array.from({ length: 11 }, (_, i) => tick(10 * i));
  const recording = new Recording([await writeTape(join(folder.path, "a.mcap"), ticks)]);
  const clock = new VirtualClock();
  const heard = [] as number[];
  using player = new Player(recording, { ...spanOf(recording, {}), speed: 10, loop: true }, {
    hear: (entries) => heard.push(...entries.map(({ payload }) => parsed({ data: payload }).weight)),
    jumped() {},
    ended() {},
  }, clock);
  const during = async (seconds: number) => (await clock.advance(1000 * seconds), heard.splice(0));
  assert.deepEqual(await during(2.5), [0, 10, 20]);
  player.steer({ paused: true });
  assert.deepEqual([await during(5), player.playback.at_s], [[], 25]);
  player.steer({ to_s: 79, speed: 0.5, paused: false });
  assert.deepEqual([await during(1.9), await during(0.2)], [[], [80]]);
  player.steer({ speed: 20 });
  assert.deepEqual(await during(1.6), [90, 100, 0, 10]);
});

Deno.test("a replay reaches a site's devices only with --drive, and never beside its brain", async () => {
  using folder = scratch();
  await using broker = await startBroker({ port: 0 });
  const file = await writeTape(join(folder.path, "a.mcap"), [
    mode(0, "play"),
    [0.1, "effects/colours", encode(COLOURS, { rgb: new Uint8Array(21) }, { seq: 1, t_ms: START_MS + 100 })],
    [0.2, "microphones/sound", { kind: "clap", confidence: 1, level_db: -20, t_ms: START_MS + 200 }],
    [0.3, "modes/hold", { id: "a", mode: "play" }],
    tick(0.4),
  ]);
  const replay = (...flags: string[]) =>
    innervate("replay", file, "--broker", `mqtt://127.0.0.1:${broker.port}`, ...flags);
  await using listener = await stranger(broker.port, "innervate/#");
  const topics = async () => {
    await until("the last message", () => listener.heard.some(({ topic }) => topic.endsWith("/interaction")));
    return [...new Set(listener.heard.splice(0).map(({ topic }) => topic))].filter((it) =>
      !/\/(replay|time)\b/.test(it)
    ).sort();
  };

  assert.equal((await replay()).code, 0);
  const { t_ms } = JSON.parse(await until("the clap", () => listener.on("innervate/mini-replay/microphones/sound")[0]));
  assert.ok(Math.abs(t_ms - Date.now()) < 120_000, "its time is moved to the present");
  assert.deepEqual(
    await topics(),
    ["effects/colours", "effects/interaction", "microphones/sound", "modes/mode"].map((it) =>
      `innervate/mini-replay/${it}`
    ),
  );
  await using late = await stranger(broker.port, "#");
  await late.publish("last", "");
  await until("the broker", () => late.heard.length > 0);
  assert.deepEqual(late.heard.map(({ topic }) => topic), ["last"]);

  assert.equal((await replay("--drive", "--site", "mini")).code, 0);
  assert.deepEqual(await topics(), ["innervate/mini/effects/colours", "innervate/mini/effects/interaction"]);

  await using brain = await probe("effects", { ...onPort(broker.port), site: { name: "mini", folder: "." } });
  await until("the brain", () => brain.bus.online);
  const [beside, fast] = await Promise.all(
    [[], ["--speed", "2"]].map((more) => replay("--drive", "--site", "mini", ...more)),
  );
  assert.deepEqual([beside.code, fast.code], [1, 2]);
  assert.match(beside.stderr, /two masters; first stop effects/);
  assert.deepEqual(listener.on("innervate/mini/effects/colours"), []);
});

testWith(["chromium"], "the console shows a recording, and its bar pauses and seeks", async () => {
  using folder = scratch();
  const frames = Array.from({ length: 3000 }, (_, i): Line => {
    return [i / 5, "tracker/tracks", { tracks: [visitor(1, 0, 0)], explained: 1, t_ms: START_MS + 200 * i }];
  });
  const file = await writeTape(join(folder.path, "a.mcap"), [mode(0, "sleep"), mode(300, "play"), ...frames]);
  await using replay = await serve(["replay", file, "--port", "0"]);
  await using listener = await stranger(replay.mqttPort, "innervate/mini/modes/mode");
  const modes = () => listener.heard.map(({ text }) => JSON.parse(text).mode);
  await using browser = await startBrowser();
  const { page, errors } = await browser.open(replay.url);
  await page.getByRole("button", { name: "Pause" }).click();
  await shows(page, ".transport button", "Play");
  await page.getByLabel("Place in the recording").fill("305");
  await until("the later mode", () => modes().at(-1) === "play");
  await page.getByRole("button", { name: "−10 s" }).click();
  await shows(page, ".transport time", "15 May 2027, 11:04:55");
  await until("the earlier mode", () => modes().at(-1) === "sleep");
  assert.equal(await page.locator(".badge").count(), 0, "agents that the recording lacks are not faults");
  assert.deepEqual(errors, []);
});

Deno.test("record keeps a running site, and never writes over a recording", async () => {
  using folder = scratch();
  await using running = await demo("mini");
  const file = join(folder.path, "a.mcap");
  const record = () =>
    innervate(
      "record",
      "mini",
      "--out",
      file,
      "--for",
      "2s",
      "--broker",
      `mqtt://127.0.0.1:${running.mqttPort}`,
      "--json",
    );
  const { messages } = (await record()).json();
  const { reader, on } = await indexed(file);
  assert.equal(Number(reader.statistics!.messageCount), messages);
  const numbers = (await on("innervate/mini/tracker/tracks")).map((message) => parsed(message).seq);
  assert.ok(numbers.length > 0);
  assert.deepEqual(numbers, numbers.map((_, i) => numbers[0] + i));
  const again = await record();
  assert.equal(again.code, 2);
  assert.match(again.stderr, /is there already/);
});
