// The RPLIDAR's driver, against ways of the real scanners that the twin does not have.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { VirtualClock } from "../../../core/virtual_clock.ts";
import { type Driver, MODELS } from "../../../edge/scanners/drivers.ts";
import { Lookout } from "../../../edge/scanners/lookout.ts";
import { encodeNode } from "../../../edge/scanners/rplidar.ts";
import { Turns } from "../../../edge/scanners/turns.ts";

const HEALTHY = Uint8Array.of(0xa5, 0x5a, 3, 0, 0, 0, 6, 0, 0, 0);
const SCANNING = Uint8Array.of(0xa5, 0x5a, 5, 0, 0, 0x40, 0x81);

async function scanningDriver(): Promise<Driver> {
  const clock = new VirtualClock();
  const driver = MODELS.rplidar.open(() => {}, clock);
  await clock.advance(200);
  driver.read(HEALTHY);
  await clock.advance(600);
  driver.read(SCANNING);
  return driver;
}

/** One turn of an A1, whose samples with no return come 7° ahead of their place. */
function turnOfA1(rangeAt: (clockwise_deg: number) => number): Uint8Array {
  return Buffer.concat(Array.from({ length: 360 }, (_, place_deg) => {
    const range_m = rangeAt(place_deg);
    const clockwise_deg = (place_deg + (range_m > 0 ? 0 : 7)) % 360;
    return encodeNode({ clockwise_deg, range_m }, place_deg === 0);
  }));
}

Deno.test("an A1 sees a leg at the edge of an open door, although its misses come ahead of their place", async () => {
  const driver = await scanningDriver();
  const gatherer = new Turns(false);
  const lookout = new Lookout(MODELS.rplidar.directions, 900);
  const empty = turnOfA1((angle_deg) => angle_deg >= 30 && angle_deg < 60 ? 0 : 4);
  const visited = turnOfA1((angle_deg) => {
    if (angle_deg >= 32 && angle_deg <= 35) return 2;
    return angle_deg >= 30 && angle_deg < 60 ? 0 : 4;
  });
  let seen_deg: number[] | undefined;
  for (let i = 0; i < 40; i++) {
    for (const turn of gatherer.take(driver.read(i < 30 ? empty : visited), 180 * i)) {
      seen_deg = lookout.step(turn.end_ms / 1000, turn)?.angles_deg;
    }
  }
  assert.deepEqual(seen_deg, [-32, -33, -34, -35]);
});

Deno.test("an RPLIDAR's safe state stops the motor, and sends nothing after the request to stop", () => {
  assert.deepEqual([...Buffer.concat(MODELS.rplidar.safeState)], [0xa5, 0xf0, 2, 0, 0, 0x57, 0xa5, 0x25]);
});

Deno.test("the baud rate is blamed for as long as an RPLIDAR does not answer", async () => {
  const clock = new VirtualClock();
  const driver = MODELS.rplidar.open(() => {}, clock);
  await clock.advance(2000);
  assert.match(driver.complaint ?? "", /does not answer .* baud rate/);
  driver.read(HEALTHY);
  await clock.advance(2000);
  assert.equal(driver.complaint, undefined);
});
