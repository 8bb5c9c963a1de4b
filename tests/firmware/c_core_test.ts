// The portable C core, built for the host under AddressSanitizer and UBSan.
import assert from "node:assert/strict";
import { crc32 } from "node:zlib";
import { Random } from "../../core/random.ts";
import { C_FLAGS, CORE_FILES, TILE_SOURCES } from "../../firmware/build.ts";
import { crc16 } from "../../firmware/crc.ts";
import { layoutHeader } from "../../firmware/layout_header.ts";
import { compileReflexes, reflexesSchema } from "../../firmware/reflexes.ts";
import { blankFrame, seal, slotAt } from "../../firmware/ring_frame.ts";
import { decodeConfig } from "../../firmware/tile_config.ts";
import { TileModel } from "../../firmware/tile_model.ts";
import { scratch, testWith } from "../needs.ts";
import { launch } from "../support/cli.ts";

const BUILT_IN = compileReflexes(reflexesSchema.parse({}));
const word = (value: number, bytes: number) => Array.from({ length: bytes }, (_, i) => value / 256 ** i & 255);
const noise = (random: Random, length: number) => Uint8Array.from({ length }, () => random.index(256));

/** Commands for host_board.c, each with the line that it should print, if that is known. */
class Script {
  readonly bytes: number[] = [];
  readonly expected: (string | undefined)[] = [];

  add(command: string, operands: Iterable<number>, expected?: string) {
    this.bytes.push(command.charCodeAt(0), ...operands);
    this.expected.push(expected);
  }

  step(now_ms: number, counts: number[], temperature_c: number, expected?: string) {
    this.add("S", [...word(now_ms % 2 ** 32, 4), ...counts.flatMap((n) => word(n, 2)), temperature_c & 255], expected);
  }

  feed(bytes: Uint8Array, expected?: string) {
    this.add("F", [...word(bytes.length, 2), ...bytes], expected);
  }

  async run() {
    using folder = scratch();
    folder.write("layout.h", layoutHeader(BUILT_IN));
    folder.write("script", Uint8Array.from(this.bytes));
    const sources = [`${import.meta.dirname}/host_board.c`, ...CORE_FILES.map((name) => `${TILE_SOURCES}/${name}`)];
    const flags = [
      ...C_FLAGS,
      "-O1",
      "-fsanitize=address,undefined",
      "-fno-sanitize-recover=all",
      "-I.",
      `-I${TILE_SOURCES}`,
    ];
    const built = await launch("gcc", [...flags, ...sources, "-o", "tile"], { cwd: folder.path }).done;
    assert.equal(built.code, 0, built.stderr);
    // The core has no heap to leak, and the leak checker needs ptrace, which containers may forbid.
    const env = { ASAN_OPTIONS: "detect_leaks=0" };
    const { code, stdout, stderr } = await launch("sh", ["-c", "./tile < script"], { cwd: folder.path, env }).done;
    assert.deepEqual([code, stderr], [0, ""]);
    const lines = stdout.split("\n").slice(0, -1);
    assert.equal(lines.length, this.expected.length);
    this.expected.forEach((line, i) => line === undefined || assert.equal(lines[i], line, `command ${i}`));
    return lines;
  }
}

/** Any bytes with a right checksum, most of them a config that a tile accepts. */
function randomConfig(random: Random) {
  const bytes = noise(random, 32);
  if (random.chance(0.95)) bytes[0] = 1;
  if (random.chance(0.8)) {
    // Thresholds that footsteps cross, and fades that last more than one step.
    for (const [at, limit] of [[2, 8], [4, 4], [6, 2], [9, 8], [11, 16], [22, 2]]) bytes[at] %= limit;
    bytes.set([60 + random.index(55), 30 + random.index(35)], 26);
  }
  bytes.set(word(crc32(bytes.subarray(0, 28)), 4), 28);
  return bytes;
}

function live(script: Script, random: Random, seen: Set<string>) {
  let now_ms = random.chance(0.3) ? 2 ** 32 - random.index(20_000) : random.index(1e6);
  let model = new TileModel(BUILT_IN);
  script.add("E", Array(256).fill(255));
  script.add("P", word(now_ms, 4));
  let level = 400;
  let temperature_c = 25;
  const step = (dt_ms = random.chance(0.02) ? random.index(300) : random.index(22)) => {
    const counts = [0, 1, 2].map(() => Math.max(0, Math.min(4092, Math.round(random.normal(level, 4)))));
    model.step(dt_ms, counts, temperature_c);
    script.step(now_ms += dt_ms, counts, temperature_c, model.rgb.toHex());
    seen.add(`status ${model.status}`).add(model.rgb.toHex());
  };
  const send = (flags: number, chunk: Iterable<number> = [], kind = random.chance(0.9) ? 1 : random.index(5)) => {
    const frame = blankFrame(kind, random.index(256), 1 + random.index(4));
    frame.set(noise(random, frame.length - 8), 6);
    const position = frame[4] = [...chunk].length > 0 || random.chance(0.9)
      ? random.index(frame[5])
      : 250 + random.index(6);
    if (position < frame[5]) frame.set([flags, ...chunk], slotAt(position) + 3);
    const sent = seal(frame).slice();
    model.pass(frame);
    script.feed(sent, seal(frame).toHex());
  };
  for (let scene = 0; scene < 30; scene++) {
    const choice = random.index(12);
    if (choice < 2) {
      const config = randomConfig(random);
      for (let chunk = 0; chunk < 16; chunk++) {
        if (random.chance(0.99)) send(chunk + 1 << 1, config.subarray(2 * chunk, 2 * chunk + 2), 1);
        step();
      }
      if (model.stored.toHex() === config.toHex()) seen.add("adopted");
    } else if (choice === 2) {
      script.add("P", word(now_ms % 2 ** 32, 4));
      model = new TileModel(model.stored);
    } else if (choice === 3) temperature_c = random.index(178) - 50;
    else if (choice === 4) temperature_c = 25;
    else level = random.chance(0.4) ? 400 : random.chance(0.1) ? 4092 * random.index(2) : random.index(1500);
    const hosted = random.chance(0.5);
    // Long enough for a config to have reached the EEPROM.
    for (let left = 35 + random.index(150); left > 0; left--) {
      if (hosted && random.chance(0.3)) send(random.index(2));
      step();
    }
  }
  if (random.chance(0.9)) return;
  level = 3000;
  for (let left = 18_100; left > 0; left--) step(100);
}

testWith(
  ["gcc"],
  "the twin's tile and the C core give the same lights and bytes for random configs and loads",
  async () => {
    const script = new Script();
    const seen = new Set<string>();
    for (let seed = 0; seed < 60; seed++) live(script, new Random(seed), seen);
    await script.run();
    for (const each of ["adopted", "status 0", "status 2", "status 5", "status 8"]) assert.ok(seen.has(each), each);
    assert.ok(seen.size > 5000, `only ${seen.size} different colours were compared`);
  },
);

testWith(
  ["gcc"],
  "the C parsers survive random bytes, take no config from them, and then answer as before",
  async () => {
    const script = new Script();
    const random = new Random("fuzz");
    const verdicts = new Set<boolean>();
    let now_ms = 0;
    const step = () =>
      script.step(now_ms += random.index(4) + 1, [0, 1, 2].map(() => random.index(4093)), random.index(256));
    for (let round = 0; round < 300; round++) {
      script.add("E", noise(random, 256));
      script.add("P", word(now_ms, 4));
      for (let burst = 0; burst < 30; burst++) {
        const frame = blankFrame(random.index(4), 0, random.chance(0.9) ? random.index(4) : random.index(256));
        frame.set(noise(random, frame.length - 6), 6);
        frame[4] = random.chance(0.7) ? random.index(3) : random.index(256);
        if (random.chance(0.5)) seal(frame);
        script.feed(random.chance(0.2) ? noise(random, 200) : frame.subarray(0, random.index(2 * frame.length)));
        if (random.chance(0.5)) step();
      }
      for (let pause = 0; pause < 7; pause++) step();
      const identify = seal(blankFrame(2, 9, 1));
      const answer = Uint8Array.of(0xa5, 0x5a, 2, 9, 1, 1, 1, 1, ...BUILT_IN.subarray(28), 0, 0);
      script.feed(identify, seal(answer).toHex());

      for (const config of [noise(random, 32), randomConfig(random)]) {
        verdicts.add(decodeConfig(config) !== undefined);
        script.add("C", config, decodeConfig(config) ? "1" : "0");
      }
    }
    await script.run();
    assert.equal(verdicts.size, 2);
  },
);

testWith(["gcc"], "no single wrong bit gets past a tile as a sound frame, or lights it", async () => {
  const script = new Script();
  const frame = blankFrame(1, 0, 2);
  frame.set([255, 255, 255, 1, 0, 0], slotAt(0));
  seal(frame);
  script.add("P", word(0, 4));
  let now_ms = 0;
  for (let bit = 0; bit < 8 * frame.length; bit++) {
    script.feed(frame.map((byte, i) => i === bit >> 3 ? byte ^ 1 << bit % 8 : byte));
    for (let pause = 0; pause < 3; pause++) script.step(now_ms += 5, [400, 400, 400], 25, "000000");
  }
  script.feed(frame);
  script.step(now_ms + 1, [400, 400, 400], 25, "ffffff");
  const sound = (await script.run()).filter((line) =>
    line.length === 2 * frame.length && crc16(Uint8Array.fromHex(line), 2) === 0
  );
  assert.equal(sound.length, 1);
});
