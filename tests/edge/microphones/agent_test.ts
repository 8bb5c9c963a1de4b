import assert from "node:assert/strict";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";
import { AUDIO_FAULT, MAKE_SOUND, SOUND, SOUND_MAP, SPECTRUM } from "../../../mqtt/topics/microphones.ts";
import { HOLD, INTERACTION } from "../../../mqtt/topics/room.ts";
import { scratch, testWith } from "../../needs.ts";
import { startMosquitto } from "../../support/brokers.ts";
import { innervate, startInnervate } from "../../support/cli.ts";
import { onPort, probe } from "../../support/probe.ts";
import { virtualRoom } from "../../support/room.ts";
import { until } from "../../support/waiting.ts";
import { alsaCard, CEILING, hallText, recorded, siteText, wavOf } from "./stage.ts";

const ALERT = "microphones/input-ceiling";
const LOOP = recorded([[0.5, "clap", 2, -3]], 1);
const isTheClap = ({ kind, x_m = NaN, y_m = NaN }: { kind: string; x_m?: number; y_m?: number }) =>
  kind === "clap" && Math.hypot(x_m - 2, y_m + 3) < 0.1;

async function hall(text: string) {
  using folder = scratch();
  const room = await virtualRoom(folder.write("site.yaml", text), [], { audio: true });
  await room.run(2);
  const sounds = room.watcher.collect(SOUND);
  const clap = async (x_m = 2, y_m = -3) => {
    sounds.length = 0;
    await room.ask(MAKE_SOUND, "twin", { kind: "clap", x_m, y_m });
    await room.run(0.6);
    return sounds;
  };
  /** No two of the twin's claps are alike, and a few in a hundred go unheard. */
  const claps = async (count: number) => {
    const heard = [];
    for (let i = 0; i < count; i++) heard.push([...await clap()]);
    return heard;
  };
  return { ...room, clap, claps };
}

/** The real agent in a process of its own, on a source. */
async function listeningTo(source: string, env: Record<string, string> = {}, microphones = CEILING) {
  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  const broker = stack.use(await startMosquitto());
  const watcher = stack.use(await probe("watcher", onPort(broker.port)));
  const seen = watcher.watch();
  const sounds = watcher.collect(SOUND);
  const inputs = { ceiling: { source, rate_hz: RATE_HZ, microphones } };
  const site = folder.write(
    "site.yaml",
    siteText({ inputs }, {}, { broker: { url: `mqtt://127.0.0.1:${broker.port}` } }),
  );
  await stack.use(startInnervate(["up", site, "--state", folder.path, "--json"], { env })).ready();
  return {
    alerted: (cause: RegExp) => until(`an alert like ${cause}`, () => cause.test(seen.alerts.get(ALERT) ?? "")),
    hears() {
      sounds.length = 0;
      return until("the clap, and no alert", () => sounds.some(isTheClap) && !seen.alerts.has(ALERT));
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}

Deno.test("a clap in the twin leaves the edge as one event and one map, beside a coarse spectrum", async () => {
  await using room = await hall(hallText());
  const maps = room.watcher.collect(SOUND_MAP);
  const spectra = room.watcher.collect(SPECTRUM);
  const began_ms = room.clock.now_ms();
  const heard = (await room.claps(10)).filter((sounds) => sounds.length > 0);
  assert.ok(heard.length >= 9);
  assert.ok(heard.every((sounds) => sounds.length === 1 && isTheClap(sounds[0])));
  assert.equal(maps.length, heard.length);
  const [{ x_m, y_m, columns, levels }] = maps;
  const best = levels.indexOf(Math.max(...levels));
  assert.ok(Math.abs(x_m[0] + (best % columns + 0.5) / columns * (x_m[1] - x_m[0]) - 2) < 1);
  assert.ok(Math.abs(y_m[0] + Math.floor(best / columns) * columns / levels.length * (y_m[1] - y_m[0]) + 3) < 1);
  assert.ok(spectra.length <= 1 + (room.clock.now_ms() - began_ms) / 100);
  assert.ok(spectra.some(({ cells }) => cells.clap > 0.5));
  await assert.rejects(room.ask(MAKE_SOUND, "twin", { kind: "clapp", x_m: 0, y_m: 0 }), /clap"/);
});

Deno.test("scenario 18: a card that stalls or sends zeros raises an alert and is opened again", async () => {
  await using room = await hall(hallText());
  for (const fault of ["stalled", "zeros"] as const) {
    room.raised.length = 0;
    await room.ask(AUDIO_FAULT, "twin", { input: "ceiling", fault });
    await room.run(8);
    assert.deepEqual([room.raised, room.alerts.has(ALERT)], [[ALERT], false], fault);
    assert.ok((await room.claps(3)).flat().filter(isTheClap).length >= 2);
  }
});

testWith(
  ["arecord", "mosquitto"],
  "scenario 18: arecord is started again by name after zeros, a stall and a new number",
  async () => {
    await using card = await alsaCard(LOOP, RATE_HZ);
    await using agent = await listeningTo("alsa:hall", card.env);
    await agent.hears();
    card.state = "zeros";
    await agent.alerted(/every sample is the same/);
    card.state = "sound";
    await agent.hears();
    card.state = "stalled";
    await agent.alerted(/no audio is coming/);
    await card.renumber(2);
    card.state = "sound";
    await agent.hears();
  },
);

testWith(["ffmpeg", "mosquitto"], "ffmpeg and a file are sources too, and a wrong channel count is named", async () => {
  using folder = scratch();
  const file = folder.write("hall.wav", wavOf(LOOP));
  const generator = `ffmpeg:lavfi:amovie=${file}:loop=0,asetpts=N/SR/TB`;
  for (const source of [file, generator]) {
    await using agent = await listeningTo(source);
    await agent.hears();
  }
  await using agent = await listeningTo(generator, {}, CEILING.slice(2));
  await agent.alerted(/has 6 channels, and the site lists 4 microphones/);
});

Deno.test("a dead microphone is named, and the others still place a clap", async () => {
  await using room = await hall(hallText());
  await room.ask(AUDIO_FAULT, "twin", { input: "ceiling", channel: 1, fault: "dead" });
  for (let i = 0; i < 20; i++) await room.clap();
  assert.match(room.alerts.get("microphones/channels-ceiling") ?? "", /^Channel 1 of ceiling is silent/);
  assert.ok((await room.clap()).some(isTheClap));
});

Deno.test("a clap beside a visitor draws a flower in Explore, but not in Sleep or far from anyone", async () => {
  await using room = await hall(hallText({}, {}, { tracker: {}, effects: {}, modes: {} }));
  const interactions = room.watcher.collect(INTERACTION);
  const flowers = () => interactions.splice(0).filter(({ kind }) => kind === "flower").length;
  const name = (x_m: number, y_m: number) => room.plan.layout.tiles[room.plan.tileAt(x_m, y_m)].name;
  room.stand(name(2, -3), 70);
  for (const [mode, x_m, expected] of [["sleep", 2, 0], ["explore", -2, 0], ["explore", 2.3, 1]] as const) {
    await room.ask(HOLD, "modes", { mode });
    await room.run(4);
    await room.clap(x_m);
    assert.equal(flowers(), expected, `${mode} ${x_m}`);
    assert.equal(Math.min(...room.colour(name(1, -3))) > 200, expected === 1);
  }
});

Deno.test("check refuses a card by number, two microphones in one place, and a file with too few channels", async () => {
  using folder = scratch();
  folder.write("two.wav", wavOf(LOOP.slice(0, 2)));
  const cases: [object, RegExp][] = [
    [{ source: "alsa:hw:1,0" }, /by number.*arecord -L/],
    [{ microphones: [CEILING[0], CEILING[0]] }, /same place/],
    [{ source: "two.wav" }, /has 2 channels, and the site lists 6 microphones/],
  ];
  for (const [change, cause] of cases) {
    const inputs = { ceiling: { source: "twin", microphones: CEILING, ...change } };
    const { code, stderr } = await innervate("check", folder.write("site.yaml", siteText({ inputs })));
    assert.equal(code, 2);
    assert.match(stderr, cause);
  }
});
