// The wiring of docs/tutorials/tiles.md, on an emulated Uno that runs StandardFirmata.
import assert from "node:assert/strict";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../../exhibit/site/site.ts";
import { LOAD } from "../../../../mqtt/topics/floor.ts";
import { TRACKS } from "../../../../mqtt/topics/room.ts";
import { testWith } from "../../../needs.ts";
import { NOBODY, virtualRoom } from "../../../support/room.ts";
import { emulatedUno } from "./uno.ts";

/** `mini` with board a on the Uno, whose link the floor agent takes for a serial port. */
async function tutorialRoom(knob_v: number, stored?: Record<string, string>) {
  const uno = await emulatedUno();
  const turn = (volts: number) => uno.volts.splice(0, 6, volts, volts, volts, 3.3, 3.3, 3.3);
  turn(knob_v);
  const plugged = (kind: AnyKind): AnyKind["start"] => (config, context) => {
    context.patchboard.offer("floor/uno", uno.device);
    context.clock.every(4, () => uno.run(4));
    const link: typeof context.link = (device, events) =>
      context.link(device.name === "a" ? { ...device, name: "uno", address: { scheme: "twin" } } : device, events);
    return kind.start(config, { ...context, link });
  };
  const kinds = KINDS.map((kind) => kind.kind === "floor" ? { ...kind, start: plugged(kind) } : kind);
  const room = await virtualRoom("mini", [NOBODY, "agents.floor.boards.a.link=serial:/dev/ttyACM0"], { kinds, stored });
  return Object.assign(room, { turn });
}

async function assertEmptyUntilTurned(knob_v: number, stored?: Record<string, string>) {
  await using room = await tutorialRoom(knob_v, stored);
  const loads = room.watcher.collect(LOAD);
  const tracks = room.watcher.collect(TRACKS);
  await room.run(8);
  assert.deepEqual(loads.flatMap(({ kg }) => Array.from(kg)).filter((kg) => kg >= 9).slice(0, 1), []);
  assert.deepEqual(tracks.flatMap(({ tracks }) => tracks), []);
  // Three sensors at 24 mV for each kilogram.
  room.turn(knob_v + 70 * 0.0244 / 3);
  await room.run(2);
  assert.ok(Math.abs(room.load("centre") - 70) < 2, `${room.load("centre")} kg`);
  assert.deepEqual([room.load("east"), room.latest.tracks.length], [0, 1]);
}

for (const knob_v of [0.5, 0.8]) {
  testWith(
    ["npm"],
    `nobody is on the tutorial's tiles until its knob is turned up from ${knob_v} V`,
    () => assertEmptyUntilTurned(knob_v),
  );
}

testWith(["npm"], "a real board does not take over the baseline of the twin that it replaces", async () => {
  await using simulated = await virtualRoom("mini", [NOBODY]);
  await simulated.run(120);
  const baseline = Deno.readTextFileSync(`${simulated.state}/floor/baseline.json`);
  assert.match(baseline, /"east"/);
  await assertEmptyUntilTurned(0.5, { "floor/baseline.json": baseline });
});
