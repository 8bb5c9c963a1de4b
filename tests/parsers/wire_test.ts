// What devices and other programs send. Each reader finds a good message after any noise, however the bytes are cut up.
import assert from "node:assert/strict";
import { Buffer } from "node:buffer";
import { crc32 } from "node:zlib";
import * as fc from "fast-check";
import { recordCutter } from "../../core/records.ts";
import { VirtualClock } from "../../core/virtual_clock.ts";
import { FirmataSession } from "../../edge/firmata/session.ts";
import { readTile } from "../../edge/floor/interbus/image.ts";
import { PartSplitter } from "../../edge/gazers/video/mjpeg.ts";
import { fromPpm, toPpm } from "../../edge/gazers/video/picture.ts";
import * as visca from "../../edge/gazers/visca/codec.ts";
import * as pjlink from "../../edge/projectors/codec.ts";
import * as robot from "../../edge/robot/serial/codec.ts";
import { CATALOGUE } from "../../exhibit/components/catalogue.ts";
import { read } from "../../exhibit/operations/monitor/reading.ts";
import { linesOf } from "../../exhibit/operations/supervisor/lines.ts";
import { FirmataSketch } from "../../exhibit/twin/firmata_sketch.ts";
import { blankFrame, FULL_SCALE, HEADER, seal } from "../../firmware/ring_frame.ts";
import * as stimulator from "../../firmware/stimulator_frame.ts";
import { decodeConfig, encodeConfig } from "../../firmware/tile_config.ts";
import { decode, encode, Malformed } from "../../mqtt/payload.ts";
import type { Topic } from "../../mqtt/topic.ts";
import { cuts, damaged, holds, mistyped, pieces } from "./arbitraries.ts";

const noise = fc.uint8Array({ maxLength: 400, size: "max" });
const joined = (...parts: (string | Uint8Array)[]) => Buffer.concat(parts.map((part) => Buffer.from(part)));

Deno.test("a robot's answer is read after any noise", async () => {
  await holds([noise, fc.array(fc.integer()), cuts, mistyped("n,1,-20,300")], (noise, values, cuts, slip) => {
    const splitter = new robot.LineSplitter();
    const lines = pieces(joined(noise, `\r\n${["n", ...values].join()}\r\n`), cuts).flatMap((it) => splitter.push(it));
    assert.deepEqual(robot.valuesOf(lines.at(-1)!, "N"), values);
    assert.ok(lines.every(({ length }) => length <= 200));
    assert.ok((robot.valuesOf(slip, "N") ?? []).every(Number.isSafeInteger));
  });
});

Deno.test("a projector's answer is read after any noise", async () => {
  const hours = fc.array(fc.nat(99_999), { minLength: 1, maxLength: 8 });
  await holds(
    [noise, hours, cuts, mistyped("PJLINK 1 498e4a67", "012000", "100 1 20 0")],
    (noise, hours, cuts, slip) => {
      const lines = new pjlink.Lines();
      const stream = joined(noise, `\r%1LAMP=${hours.map((each) => `${each} 1`).join(" ")}\r\n\0`);
      const last = pieces(stream, cuts).flatMap((piece) => lines.push(piece)).at(-1)!;
      assert.deepEqual(pjlink.lampHoursOf(pjlink.resultOf(last, { command: "LAMP", parameter: "?" })!), hours);
      const greeting = pjlink.greetingOf(slip);
      if (greeting?.login === "md5") assert.equal(greeting.challenge.length, 8);
      assert.ok((pjlink.lampHoursOf(slip) ?? []).every(Number.isInteger));
      assert.equal(
        pjlink.faultsOf(slip)?.length,
        /^[012]{6}$/.test(slip) ? slip.replaceAll("0", "").length : undefined,
      );
    },
  );
});

Deno.test("a VISCA camera's answer is read after any noise", async () => {
  await holds([noise, fc.integer({ min: 1, max: 7 }), fc.nat(0x7fff), cuts], (noise, address, zoom, cuts) => {
    const splitter = new visca.PacketSplitter();
    const data = visca.nibbles(zoom);
    const stream = joined(noise, Uint8Array.of(0x80 + 16 * address, 0x50, ...data, 0xff));
    const heard = pieces(stream, cuts).flatMap((piece) => splitter.push(piece)).map(visca.readPacket);
    assert.deepEqual(heard.at(-1), { kind: "reply", address, reply: { kind: "answer", data } });
    assert.equal(visca.fromNibbles(data), zoom);
  });
});

Deno.test("pictures, records and a program's lines are the same wherever their stream is cut", async () => {
  await holds([noise, fc.array(fc.uint8Array({ minLength: 6, maxLength: 6 })), cuts], (noise, pictures, cuts) => {
    const splitter = new PartSplitter();
    const records = [] as Uint8Array[];
    const parts = pictures.flatMap((jpeg) => ["--a\r\nContent-length: 6\r\n\r\n", jpeg, "\r\n"]);
    assert.deepEqual(pieces(joined(noise, ...parts), cuts).flatMap((piece) => splitter.push(piece)), pictures);
    pieces(joined(...pictures), cuts).forEach(recordCutter(6, (record) => records.push(record)));
    assert.deepEqual(records, pictures);
    for (const rgb of pictures) {
      const file = toPpm({ width: 2, height: 1, rgb });
      assert.deepEqual([fromPpm(file), fromPpm(file.subarray(0, -1))], [{ width: 2, height: 1, rgb }, undefined]);
    }
  });
  await holds([fc.array(fc.string({ unit: "grapheme" })), cuts], async (lines, cuts) => {
    const stream = ReadableStream.from(pieces(joined(...lines.map((line) => `${line}\n`)), cuts));
    assert.deepEqual(await Array.fromAsync(linesOf(stream)), lines);
  });
});

Deno.test("noise from a Firmata board gives no reading outside the converter's range", async () => {
  // Its version, its name, and one pin with a 10-bit converter on channel 0; then a reading of 512.
  const greeting = Uint8Array.fromHex("f90205" + "f07902054100f7" + "f06c020a7ff7" + "f06a00f7" + "e00004");
  const readings = fc.array(fc.tuple(fc.constantFrom(0xe0, 0xe1, 0xf0, 0xf7), fc.nat(255), fc.nat(255)));
  await holds([fc.oneof(noise, readings.map((all) => Uint8Array.from(all.flat()))), cuts], (noise, cuts) => {
    const shares = [] as number[];
    const ignore = () => {};
    const board = new FirmataSession({
      write: ignore,
      ready: ignore,
      restarted: ignore,
      damaged: ignore,
      analogue: (_channel, share) => shares.push(share),
    });
    board.hear(greeting);
    pieces(noise, cuts).every((piece) => board.hear(piece));
    assert.equal(shares[0], 0.5);
    assert.ok(shares.every((share) => share >= 0 && share < 1), `${shares}`);
  });
});

Deno.test("the twin's Firmata board gives its version after any noise", async () => {
  await holds([noise, cuts], (noise, cuts) => {
    const sent: number[][] = [];
    const circuit = { pwmPins: [3], channels: 1, convert: () => [0], drive() {}, send: sent.push.bind(sent) };
    const sketch = new FirmataSketch(circuit, new VirtualClock({}));
    for (const piece of pieces(noise, cuts)) sketch.hear(piece);
    sent.length = 0;
    sketch.hear(Uint8Array.of(0xf9));
    assert.deepEqual(sent, [[0xf9, 2, 5]]);
  });
});

Deno.test("any INTERBUS process image gives counts within a tile's scale", async () => {
  await holds(
    [fc.uint8Array({ minLength: 6, maxLength: 6 }), fc.constantFrom(1, 2), fc.nat(65_534)],
    (image, sensor_bytes, top) => {
      const map = { sensors: [0, 2, 4], sensor_bytes, full_scale: top + 1, lamp: [0] };
      const { counts } = readTile(new DataView(image.buffer), 0, map, {
        counts: [0, 0, 0],
        status: 0,
        temperature_c: 0,
      });
      assert.ok(counts.every((count) => Number.isInteger(count) && count >= 0 && count <= FULL_SCALE));
    },
  );
});

Deno.test("the stimulator's frames read back as they were written, and no other frame is misread", async () => {
  const ticks = fc.nat(2 ** 32 - 1);
  const rate = fc.nat(0xffff).map((each) => each / 100);
  const shared = { lamps: fc.nat(255) };
  const order = fc.record({
    ...shared,
    kind: fc.constantFrom("stop", "arm", "run"),
    echo: ticks,
    rates_hz: fc.tuple(rate, rate),
    width_us: fc.nat(0xffff),
  });
  const report = fc.record({
    ...shared,
    now: ticks,
    pulses: fc.tuple(ticks, ticks),
    armed: fc.boolean(),
    most_rate_hz: rate,
    most_width_us: fc.nat(0xffff),
  });
  await holds([order, report, fc.nat(5)], (order, report, slots) => {
    const frames = [stimulator.encodeOrder(order), stimulator.encodeReport(report)];
    assert.deepEqual(frames.map(stimulator.decodeOrder), [{ ...order }, undefined]);
    assert.deepEqual(frames.map(stimulator.decodeReport), [undefined, { ...report }]);
    const [asOrder, asReport] = frames.map((frame) => seal(blankFrame(frame[HEADER.kind], 0, slots)));
    assert.equal(stimulator.decodeOrder(asOrder) !== undefined, asOrder.length === frames[0].length);
    assert.equal(stimulator.decodeReport(asReport) !== undefined, asReport.length >= frames[1].length);
  });
});

Deno.test("a damaged tile config is refused, and none that is accepted switches the cut-out off", async () => {
  const sound = Uint8Array.fromHex("010000c800780001f401dc0530c0ffff40a00000005200000080554b42ba7808");
  await holds([damaged(sound)], (bytes) => {
    fc.pre(bytes.length > 4);
    assert.equal(decodeConfig(bytes) !== undefined, Buffer.from(bytes).equals(sound));
    new DataView(bytes.buffer).setUint32(bytes.length - 4, crc32(bytes.subarray(0, -4)), true);
    const config = decodeConfig(bytes);
    if (config) assert.deepEqual([encodeConfig(config), config.cut_out_c <= 110], [bytes, true]);
  });
});

Deno.test("any payload on any topic is malformed or has a value that can be sent on, and the monitor agrees", async () => {
  const topics = CATALOGUE.filter(({ kind }) => kind !== "command") as Topic<unknown>[];
  const frame = fc.array(fc.constantFrom(0, 0, 1, 2, 200), { maxLength: 24, size: "max" })
    .map((body) => Uint8Array.of(1, ...new Uint8Array(16), ...body));
  const json = fc.json({ maxDepth: 2 }).map((text) => joined(text));
  const frames = topics.filter((topic) => "binary" in topic);
  const accepted = new Set<Topic<unknown>>();
  await holds(
    [fc.oneof(fc.constantFrom(...frames), fc.constantFrom(...topics)), fc.oneof(frame, json, noise)],
    (declared, bytes) => {
      const decoded = decode(declared, bytes);
      const { fault } = read(bytes, { site: "lab", agent: "a", declared, isReply: false });
      if (bytes.length > 0) assert.equal(fault !== undefined, decoded instanceof Malformed);
      if (decoded instanceof Malformed) return;
      accepted.add(declared);
      assert.partialDeepStrictEqual(decode(declared, encode(declared, decoded.value, { t_ms: 0 })), {
        value: decoded.value,
      });
    },
    3000,
  );
  assert.ok(frames.filter((topic) => accepted.has(topic)).length >= 3);
});
