import assert from "node:assert/strict";
import * as fc from "fast-check";
import { crc16 } from "../../firmware/crc.ts";
import { Deframer } from "../../firmware/deframer.ts";
import { blankFrame, readReading, seal, writeReading } from "../../firmware/ring_frame.ts";

Deno.test("the CRC has the catalogued check value of CRC-16/CCITT-FALSE", () => {
  assert.equal(crc16(new TextEncoder().encode("123456789")), 0x29b1);
});

Deno.test("a reading has the documented bytes", () => {
  const frame = blankFrame(1, 7, 1);
  const reading = { counts: [0x123, 0x456, 0x789] as [number, number, number], status: 2, temperature_c: -5 };
  writeReading(frame, 0, reading);
  assert.deepEqual([...frame.subarray(0, 12)], [0xa5, 0x5a, 1, 7, 0, 1, 0x12, 0x34, 0x56, 0x78, 0x92, 0xfb]);
  assert.deepEqual(readReading(frame, 0, { counts: [0, 0, 0], status: 0, temperature_c: 0 }), reading);
});

Deno.test("good frames are found among noise and broken frames, however the bytes are cut up", async () => {
  const good = (seq: number) => [...seal(blankFrame(1, seq, 3))];
  const junk = fc.oneof(
    fc.uint8Array({ maxLength: 40 }).map((bytes) => [...bytes]),
    fc.integer({ min: 0, max: 22 }).map((length) => good(99).slice(0, length)),
    fc.integer({ min: 0, max: 8 * 26 - 1 }).map((bit) => good(99).map((b, i) => i === bit >> 3 ? b ^ 1 << bit % 8 : b)),
  );
  await fc.assert(
    fc.property(junk, junk, fc.integer({ min: 1, max: 50 }), (first, second, size) => {
      const stream = Uint8Array.from([...first, ...good(1), ...second, ...good(2), ...good(3)]);
      const deframer = new Deframer(3);
      const found: number[] = [];
      for (let at = 0; at < stream.length; at += size) {
        deframer.push(stream.slice(at, at + size), (f) => found.push(f[3]));
      }
      assert.deepEqual(found, [1, 2, 3]);
    }),
    { seed: 1, numRuns: 1000 },
  );
});
