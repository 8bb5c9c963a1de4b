import assert from "node:assert/strict";
import { RATE_HZ } from "../../../edge/microphones/tape.ts";
import { LATENESS, lateRoom } from "./running_late.ts";

const DRUMS = 16;
const ONE_MICROPHONE = {
  inputs: { desk: { source: "twin", rate_hz: RATE_HZ, microphones: [{ x_m: 0, y_m: 0, z_m: 2 }] } },
};

type Room = Awaited<ReturnType<typeof lateRoom>>;

/** Once nothing is late, visitors' claps are heard again, and are dated when they were made. */
async function assertRecovers(room: Room) {
  await room.calm(4);
  const claps = [];
  for (let i = 0; i < 5; i++) claps.push(...await room.clap(2, -3));
  assert.ok(claps.length >= 2, JSON.stringify(claps));
  assert.ok(claps.every(({ after_ms }) => Math.abs(after_ms) < 40), JSON.stringify(claps));
}

for (const [name, lateness] of Object.entries(LATENESS)) {
  Deno.test(`an empty room takes none of its drums for claps when ${name}`, async () => {
    await using room = await lateRoom(lateness);
    assert.deepEqual(await room.drum(DRUMS), []);
    await assertRecovers(room);
  });

  // One microphone has only the time to go by, and nothing tells it that a synthesiser lags.
  if (name === "the synthesiser lags") continue;
  Deno.test(`one microphone takes none of the drums for claps when ${name}`, async () => {
    await using room = await lateRoom(lateness, ONE_MICROPHONE);
    assert.deepEqual(await room.drum(DRUMS), []);
    await assertRecovers(room);
  });
}
