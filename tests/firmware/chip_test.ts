// The compiled image on emulated chips, with no agent. Every time here is counted in emulated cycles.
import assert from "node:assert/strict";
import { Deframer } from "../../firmware/deframer.ts";
import { compileReflexes, reflexesSchema } from "../../firmware/reflexes.ts";
import { blankFrame, blankReading, readReading, seal, slotAt } from "../../firmware/ring_frame.ts";
import { IS_LONG, scratch, testWith } from "../needs.ts";
import { CYCLES_PER_MS } from "../support/avr.ts";
import { launch } from "../support/cli.ts";
import { BUILT_IN_RGB, EmulatedRing, tileImage, weigh } from "./emulated_ring.ts";

const started = async (tiles: number, options = {}) => {
  const ring = new EmulatedRing((await tileImage()).hex, tiles, options);
  ring.run(110);
  return ring;
};

function frameOf(kind: number, tiles: number, slot: (position: number) => number[] = () => []) {
  const frame = blankFrame(kind, 0, tiles);
  for (let position = 0; position < tiles; position++) frame.set(slot(position), slotAt(position));
  return seal(frame);
}

function framesIn(bytes: Uint8Array) {
  const frames: Uint8Array[] = [];
  new Deframer().push(bytes, (frame) => frames.push(frame.slice()));
  return frames;
}

const assertColour = (actual: number[], expected: number[]) =>
  assert.ok(actual.every((level, i) => Math.abs(level - expected[i]) <= 3), `${actual} is not ${expected}`);

testWith(["avr-gcc"], "a step lights the tile within 5 ms, at any moment, with or without frames passing", async () => {
  const ring = await started(1);
  const [chip] = ring.chips;
  let lit: number | undefined;
  chip.ports.D.addListener((pins) => lit ??= pins & 1 << 3 ? chip.cpu.cycles : undefined);
  let slowest_ms = 0;
  for (let trial = 0; trial < 200; trial++) {
    if (trial % 2) ring.send(frameOf(1, 60));
    ring.run(0.5 + trial / 64);
    const stepped = ring.cycle;
    lit = undefined;
    weigh(chip, 20);
    ring.run(12);
    slowest_ms = Math.max(slowest_ms, (lit! - stepped) / CYCLES_PER_MS);
    weigh(chip, 0);
    ring.run(6);
  }
  console.log(`step to light: at most ${slowest_ms.toFixed(2)} ms`);
  assert.ok(slowest_ms > 0);
  assert.ok(slowest_ms <= 5);
});

for (const holdingRegister of IS_LONG ? [false, true] : [true]) {
  const uart = holdingRegister ? "the data sheet's double-buffered UART" : "avr8js's own UART";
  testWith(["avr-gcc"], `sixty tiles pass 50 frames a second without losing a byte, on ${uart}`, async () => {
    const ring = await started(60, { holdingRegister });
    ring.chips.forEach((chip, position) => weigh(chip, 3 * position));
    ring.run(70);
    const config = compileReflexes(reflexesSchema.parse({ on_kg: 30 }));
    // The busiest that a tile gets: it takes a config, checks it and writes it to EEPROM, while lit.
    for (let cycle = 0; cycle < 25; cycle++) {
      const chunk = cycle < 16 ? [cycle + 1 << 1 | 1, config[2 * cycle], config[2 * cycle + 1]] : [1];
      // The host's clock is 1 % fast.
      ring.send(frameOf(1, 60, (position) => [4 * position, 100, 0, ...chunk]), 317);
      const bytes = ring.run(20);
      const [frame] = framesIn(bytes);
      assert.deepEqual([bytes.length, frame[4]], [368, 60]);
      ring.chips.forEach((_, position) => {
        const { counts, temperature_c } = readReading(frame, position, blankReading());
        assert.ok(counts.every((n) => Math.abs(n - 400 - 20 * position) <= 1), `${counts}`);
        assert.ok(temperature_c === 25, `${counts}`);
      });
    }
    assertColour(await ring.colour(50), [200, 100, 0]);
    assert.ok(ring.chips.every((chip) => chip.overruns === 0 && chip.eeprom.memory.toHex().includes(config.toHex())));

    const { flash_bytes, ram_bytes } = await tileImage();
    const stack = Math.max(...ring.chips.map((chip) => chip.deepestStack));
    console.log(`flash: ${flash_bytes} bytes; RAM: ${ram_bytes} bytes and ${stack} of stack`);
    assert.ok(flash_bytes <= 16_384);
    assert.ok(stack > 20);
    assert.ok(ram_bytes + stack <= 1024);
  });
}

testWith(
  ["avr-gcc"],
  "a tile is back on its reflexes within 250 ms of the last frame, as its counter wraps twice",
  async () => {
    using folder = scratch();
    const { stdout } = await launch("avr-nm", [folder.write("tile.elf", (await tileImage()).elf)]).done;
    assert.doesNotMatch(stdout, /malloc/);
    const counterAt = parseInt(/(\w+) b now_ms/.exec(stdout)![1], 16) & 0xffff;
    const ring = await started(1);
    const [chip] = ring.chips;
    weigh(chip, 50);
    const silence = async () => {
      ring.send(frameOf(1, 1, () => [255, 0, 0, 1]));
      ring.run(150);
      assertColour(await ring.colour(0), [255, 0, 0]);
      ring.run(14);
      assertColour(await ring.colour(0), BUILT_IN_RGB);
      return Array.from({ length: 600 }, (_, ms) => ring.run(1).length > 0 ? [250 + ms] : []).flat();
    };
    const beacons_ms = await silence();
    assert.equal(beacons_ms.length, 6);
    for (const before_ms of [100, 420]) {
      ring.run(0.9);
      chip.cpu.dataView.setUint32(counterAt, 2 ** 32 - before_ms, true);
      ring.run(5.1);
      assert.deepEqual(await silence(), beacons_ms);
      assert.ok(chip.cpu.dataView.getUint32(counterAt, true) < 1000);
    }
  },
);

testWith(
  ["avr-gcc"],
  "a power cut at any byte of an EEPROM write leaves the old config, or the whole new one",
  async () => {
    const ring = await started(1);
    const [chip] = ring.chips;
    const configs = [11, 12, 13].map((on_kg, i) =>
      compileReflexes(reflexesSchema.parse({ on_kg, idle_colour: `#00000${i}` }))
    );
    const send = (config: Uint8Array) => {
      for (let chunk = 0; chunk < 16; chunk++) {
        ring.send(frameOf(1, 1, () => [0, 0, 0, chunk + 1 << 1, config[2 * chunk], config[2 * chunk + 1]]));
        ring.run(3);
      }
      ring.run(160);
    };
    const afterPowerCut = () => {
      chip.powerOn();
      ring.run(3);
      ring.send(frameOf(2, 1));
      const checksum = framesIn(ring.run(3)).at(-1)!.subarray(8, 12).toHex();
      return configs.findIndex((config) => config.toHex().endsWith(checksum));
    };
    // Onto a blank bank, and onto one that holds the config before last.
    send(configs[0]);
    for (const next of [1, 2]) {
      const before = chip.eeprom.memory.slice();
      const outcomes: number[] = [];
      for (let writes = 1; outcomes.at(-1) !== next && writes < 40; writes++) {
        chip.eeprom.memory.set(before);
        chip.powerOn();
        let left = writes;
        chip.onEepromWrite = (address) => {
          if (--left !== 0) return;
          chip.eeprom.memory[address] ^= 0x5a;
          chip.powerOff();
        };
        ring.run(3);
        send(configs[next]);
        outcomes.push(afterPowerCut());
      }
      assert.ok(outcomes.length > 5);
      assert.deepEqual(outcomes, [...Array(outcomes.length - 1).fill(next - 1), next]);
    }
  },
);

testWith(
  ["avr-gcc"],
  "the watchdog restarts a tile that has hung, and a hot tile goes dark whatever it is told",
  async () => {
    const ring = await started(1);
    const [chip] = ring.chips;
    const status = (slot: number[] = []) => {
      ring.send(frameOf(1, 1, () => slot));
      return readReading(framesIn(ring.run(3)).at(-1)!, 0, blankReading()).status;
    };
    ring.send(frameOf(2, 1));
    ring.run(500);
    assert.equal(status(), 0);
    // A conversion that never ends.
    chip.adc.onADCRead = () => {};
    ring.run(100);
    assert.equal(status(), 0);
    ring.run(40);
    assert.equal(status(), 1 | 4);

    ring.run(120);
    chip.volts[3] = 1.4;
    status([255, 255, 255, 1]);
    assert.deepEqual([await ring.colour(0), status() & 2], [[0, 0, 0], 2]);
    chip.volts[3] = 1.2;
    status([255, 255, 255, 1]);
    assertColour(await ring.colour(0), [255, 255, 255]);
  },
);
