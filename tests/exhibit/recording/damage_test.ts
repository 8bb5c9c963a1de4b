import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import fs from "node:fs";
import { join } from "node:path";
import * as fc from "fast-check";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { siteOf } from "../../../exhibit/recording/enclosed_site.ts";
import { Recording } from "../../../exhibit/recording/recording.ts";
import { repair } from "../../../exhibit/recording/repair.ts";
import { spanOf } from "../../../exhibit/recording/span.ts";
import { scratch } from "../../needs.ts";
import { holds } from "../../parsers/arbitraries.ts";
import { BLOCK_BYTES, COUNTS, countsIn, indexed, parsed, rewritten, START_MS, upTo, writeCounts } from "./tapes.ts";

const damageIn = (recording: Recording) => [...recording.damage].join("\n");

Deno.test("blocks of zeros or garbage anywhere in a finished file cost only the chunks that they touch", async () => {
  using folder = scratch();
  const { bytes, outside } = await writeCounts(join(folder.path, "sound.mcap"), 60);
  const filling = fc.option(fc.uint8Array({ minLength: 64, maxLength: 64 }), { freq: 2 });
  const block = fc.tuple(fc.nat(bytes.length - 1), fc.constantFrom(1, 16, 512, BLOCK_BYTES), filling);
  await holds([fc.array(block, { minLength: 1, maxLength: 2 })], (blocks) => {
    const broken = Buffer.from(bytes);
    for (const [at, length, filling] of blocks) broken.fill(filling ?? 0, at, Math.min(bytes.length, at + length));
    const recording = new Recording([folder.write("a.mcap", broken)]);
    const counts = countsIn(recording);
    assert.deepEqual(counts, upTo(600).filter((count) => counts.includes(count)));
    const spared = outside(blocks.map(([at, length]) => [at, at + length]));
    assert.deepEqual(spared.filter((count) => !counts.includes(count)), []);
    if (counts.length < 600) assert.match(damageIn(recording), /is damaged at byte/);
  });
});

Deno.test("a warning says which seconds are missing", async () => {
  using folder = scratch();
  const { bytes, chunks } = await writeCounts(join(folder.path, "a.mcap"), 60);
  const recording = new Recording([folder.write("a.mcap", bytes.fill(0, chunks[20].from, chunks[23].from))]);
  assert.deepEqual(countsIn(recording), upTo(600).toSpliced(200, 30));
  assert.match(damageIn(recording), /^\S+a\.mcap is damaged at byte \d+.* from 11:00:19\.9 to 11:00:23\.0$/);
});

Deno.test("a file that has lost its start is read, and takes its description from its neighbour", async () => {
  using folder = scratch();
  const { bytes, chunks } = await writeCounts(join(folder.path, "a.mcap"), 5);
  const alone = new Recording([folder.write("a.mcap", bytes.fill(0, 0, chunks[0].from))]);
  assert.deepEqual(countsIn(alone), upTo(50));
  assert.deepEqual([alone.about.site, alone.about.start_ms, alone.about.floor], ["mini", START_MS, undefined]);
  assert.match(damageIn(alone), /has lost the description of its site/);

  await writeCounts(join(folder.path, "b.mcap"), 5, START_MS + 5000);
  const { about } = new Recording([folder.path]);
  assert.deepEqual([about.start_ms, about.time_zone, about.floor?.tiles.length], [START_MS, "Europe/Zurich", 7]);
});

Deno.test("an unfinished file that has lost its description and its channels is still read whole", async () => {
  using folder = scratch();
  const { bytes, chunks } = await writeCounts(join(folder.path, "a.mcap"), 65);
  const recording = new Recording([
    folder.write("a.mcap", bytes.subarray(0, chunks[64].to).fill(0, 0, chunks[0].from)),
  ]);
  assert.deepEqual(countsIn(recording), upTo(650));
  assert.deepEqual([recording.about.time_zone, recording.about.floor?.tiles.length], ["Europe/Zurich", 7]);
});

Deno.test("a sector that the disk refuses costs only its chunks, and a repair keeps the original", async () => {
  using folder = scratch();
  const file = join(folder.path, "a.mcap");
  const { bytes, outside } = await writeCounts(file, 60);
  const bad = 8 * BLOCK_BYTES;
  using _disk = replacing(
    "readSync",
    (read) => (descriptor: number, into: Buffer, at: number, length: number, from: number) => {
      const isBad = from < bad + BLOCK_BYTES && from + length > bad && fs.fstatSync(descriptor).size === bytes.length;
      if (isBad) throw systemError("EIO");
      return read(descriptor, into, at, length, from);
    },
  );
  const { original } = await repair(file);
  assert.deepEqual(countsIn(new Recording([file])), outside([[bad, bad + BLOCK_BYTES]]));
  assert.deepEqual(fs.readFileSync(original!), bytes);
});

Deno.test("a repair keeps all that can be read, the original too, and goes on saying what is missing", async () => {
  using folder = scratch();
  const file = join(folder.path, "a.mcap");
  const { bytes, chunks, outside } = await writeCounts(file, 60);
  const hole = [chunks[9].from + 100, chunks[9].from + 100 + BLOCK_BYTES];
  const broken = bytes.subarray(0, chunks[59].to).fill(0, hole[0], hole[1]);
  folder.write("a.mcap", broken);
  const { missing, original } = await repair(file);
  const { on, attached } = await indexed(file);
  assert.deepEqual((await on(COUNTS)).map((message) => parsed(message).visitor), outside([hole]));
  assert.equal(await attached("calibration/floor.json"), "{}");
  assert.equal(original, `${file}.damaged`);
  assert.deepEqual(fs.readFileSync(original), broken);
  assert.match(missing.join(), /from 11:00:09\.0 to 11:00:09\.9/);
  const recording = new Recording([folder.path]);
  countsIn(recording);
  assert.match(damageIn(recording), /was repaired from a file that is damaged .* from 11:00:09\.0/);
});

Deno.test("a repair keeps no original that was only cut off", async () => {
  using folder = scratch();
  const file = join(folder.path, "a.mcap");
  const { bytes, chunks } = await writeCounts(file, 5);
  for (const zeros of [0, 2 * BLOCK_BYTES]) {
    folder.write("a.mcap", Buffer.concat([bytes.subarray(0, chunks[4].from + 100), Buffer.alloc(zeros)]));
    assert.deepEqual(await repair(file), { messages: 44, missing: [], original: undefined });
    assert.deepEqual(fs.readdirSync(folder.path), ["a.mcap"]);
  }
});

Deno.test("a repair that fails at any step leaves every message and the original, and the next succeeds", async () => {
  using folder = scratch();
  const file = join(folder.path, "a.mcap");
  const { bytes, chunks } = await writeCounts(file, 5);
  const broken = bytes.subarray(0, chunks[4].to).fill(0, chunks[1].from, chunks[2].from);
  const steps = [["writeFileSync", 1], ["writeFileSync", 3], ["linkSync", 1], ["fsyncSync", 2], [
    "renameSync",
    1,
  ]] as const;
  for (const [method, failing] of steps) {
    folder.write("a.mcap", broken);
    {
      let calls = 0;
      using _disk = replacing(method, (real) => (...values: unknown[]) => {
        calls++;
        if (calls >= failing) throw systemError("ENOSPC");
        return real(...values);
      });
      await assert.rejects(repair(file), /the disk is full/);
    }
    assert.deepEqual(fs.readFileSync(file), broken, method);
    await repair(file);
    assert.deepEqual(countsIn(new Recording([file])), upTo(50).toSpliced(10, 10));
    assert.deepEqual(fs.readdirSync(folder.path).sort(), ["a.mcap", "a.mcap.damaged"]);
    assert.deepEqual(fs.readFileSync(`${file}.damaged`), broken);
    fs.rmSync(`${file}.damaged`);
  }
});

Deno.test("a file that the reference writer has rewritten in any order reads as its original does", async () => {
  using folder = scratch();
  const original = join(folder.path, "original.mcap");
  await writeCounts(original, 20);
  const read = (file: string, limits = {}) => {
    const recording = new Recording([file]);
    const entries = [...recording.entries(spanOf(recording, limits))];
    assert.equal(damageIn(recording), "");
    return entries.map(({ address, at_ns, payload }) => `${at_ns} ${address.topic} ${Buffer.from(payload)}`);
  };
  const keys = fc.array(fc.nat(), { minLength: 1, maxLength: 50 });
  await holds([keys, fc.boolean(), fc.boolean()], async (keys, useChunks, repeatChannels) => {
    const order = (index: number) => keys[index % keys.length];
    const file = folder.write("other.mcap", await rewritten(original, { order, useChunks, repeatChannels }));
    assert.deepEqual(read(file), read(original));
    assert.deepEqual(read(file, { from: "12s" }), read(original, { from: "12s" }));
  }, 20);
});

Deno.test("a bad chunk in another writer's file costs only itself, though channels are declared in chunks", async () => {
  using folder = scratch();
  await writeCounts(join(folder.path, "original.mcap"), 20);
  const bytes = Buffer.from(await rewritten(join(folder.path, "original.mcap")));
  const { reader, on } = await indexed(folder.write("other.mcap", bytes));
  for (const { chunkStartOffset, chunkLength, messageStartTime, messageEndTime } of reader.chunkIndexes.slice(0, 3)) {
    const broken = Buffer.from(bytes);
    broken[Number(chunkStartOffset + chunkLength) - 20] ^= 0xff;
    const spared = (await on(COUNTS)).filter(({ logTime }) => logTime < messageStartTime || logTime > messageEndTime);
    const counts = countsIn(new Recording([folder.write("broken.mcap", broken)]));
    assert.deepEqual(counts, spared.map((message) => parsed(message).visitor));
    assert.ok(counts.length > 150);
  }
});

Deno.test("a site that is attached after the messages is found", async () => {
  using folder = scratch();
  await writeCounts(join(folder.path, "original.mcap"), 3);
  const recording = new Recording([folder.write("other.mcap", await rewritten(join(folder.path, "original.mcap")))]);
  await using stack = new AsyncDisposableStack();
  assert.equal((await siteOf(recording, {}, KINDS, stack)).floor?.count, 7);
});

type Method = (...values: unknown[]) => unknown;

/** Replaces a method of `node:fs` for as long as the result is in use. */
function replacing(name: keyof typeof fs, wrap: (real: Method) => unknown): Disposable {
  const real = fs[name] as Method;
  Object.assign(fs, { [name]: wrap(real) });
  return { [Symbol.dispose]: () => void Object.assign(fs, { [name]: real }) };
}

function systemError(code: string): Error {
  return Object.assign(new Error(code), { code });
}
