import assert from "node:assert/strict";
import { Random } from "../../core/random.ts";
import { buildStimulator } from "../../firmware/build.ts";
import { Deframer } from "../../firmware/deframer.ts";
import { seal } from "../../firmware/ring_frame.ts";
import { decodeReport, encodeOrder, type Order, type Report, STOP } from "../../firmware/stimulator_frame.ts";
import { StimulatorModel } from "../../firmware/stimulator_model.ts";
import { testWith } from "../needs.ts";
import { Chip, clocked, CYCLES_PER_MS, parseHex } from "../support/avr.ts";

const LIMITS = { most_rate_hz: 80, most_width_us: 300 };
const LAMP_PINS = [2, 3, 4, 5, 6, 7, 8, 12];
let image: ReturnType<typeof buildStimulator> | undefined;

/** A host, and an oscilloscope on the two outputs. */
async function bench(kind: "chip" | "model") {
  const pulses: { start_ms: number; width_us?: number }[][] = [[], []];
  const reports = [] as Report[];
  const frames = new Deframer();
  const hear = (bytes: Uint8Array) => frames.push(bytes, (frame) => reports.push(decodeReport(frame)!));
  let now_ms = 0;
  let lamps = () => 0;
  let step = (_bytes: Uint8Array) => {};
  if (kind === "model") {
    const model = new StimulatorModel(LIMITS, { send: hear, pulse: (i, start_ms) => pulses[i].push({ start_ms }) });
    [lamps, step] = [() => model.lamps, (bytes) => (model.receive(bytes), model.runTo(now_ms + 1))];
  } else {
    const chip = new Chip(parseHex((await (image ??= buildStimulator(LIMITS))).hex), { holdingRegister: true });
    const wasHigh = [false, false];
    const { cpu } = chip;
    chip.ports.B.addListener(() =>
      pulses.forEach((own, i) => {
        if (wasHigh[i] === (wasHigh[i] = chip.isHigh(9 + i))) return;
        if (wasHigh[i]) own.push({ start_ms: cpu.cycles / CYCLES_PER_MS });
        else own.at(-1)!.width_us = 1000 * (cpu.cycles / CYCLES_PER_MS - own.at(-1)!.start_ms);
      })
    );
    lamps = () => LAMP_PINS.reduce((bits, pin, i) => bits | Number(chip.isHigh(pin)) << i, 0);
    step = (bytes) => {
      const sent = chip.run((now_ms + 1) * CYCLES_PER_MS, clocked(bytes, now_ms * CYCLES_PER_MS));
      assert.equal(chip.cpu, cpu, "the watchdog has reset it");
      hear(Uint8Array.from(sent, ([, byte]) => byte));
    };
  }
  const order = (changes: Partial<Order>) =>
    encodeOrder({ ...STOP, kind: "run", echo: reports.at(-1)!.now, width_us: 200, ...changes });
  const run = (time_ms: number, send: () => Uint8Array | false = () => false) => {
    for (const end_ms = now_ms + time_ms; now_ms < end_ms; now_ms++) step(send() || new Uint8Array());
  };
  const hold = (time_ms: number, changes: Partial<Order>) => run(time_ms, () => now_ms % 50 === 0 && order(changes));
  run(50);
  return { pulses, reports, order, run, hold, lamps, now: () => now_ms };
}

const gaps_ms = (own: { start_ms: number }[]) => own.slice(1).map(({ start_ms }, i) => start_ms - own[i].start_ms);

for (const kind of ["chip", "model"] as const) {
  const test = (name: string, body: (it: Awaited<ReturnType<typeof bench>>) => void) =>
    testWith(kind === "chip" ? ["avr-gcc"] : [], `${kind}: ${name}`, async () => body(await bench(kind)));

  test("it starts disarmed, and an order alone does not arm it", ({ pulses, reports, hold, lamps }) => {
    hold(300, { rates_hz: [50, 50], lamps: 255 });
    assert.deepEqual([pulses, lamps(), reports.some(({ armed }) => armed)], [[[], []], 0, false]);
    assert.partialDeepStrictEqual(reports[0], LIMITS);
  });

  test("pulses have their width and rate, and each is reported at its time", ({ pulses, reports, hold }) => {
    hold(50, { kind: "arm" });
    for (const rates_hz of [[80, 3.3], [37.77, 37.77], [12.5, 79.99]]) {
      hold(100, { rates_hz });
      pulses.forEach((own) => own.length = 0);
      hold(1000, { rates_hz });
      pulses.forEach((own, i) => {
        const reported_ms = reports.map((report) => report.pulses[i] / 2000);
        assert.ok(own.length >= 3);
        for (const gap_ms of gaps_ms(own)) {
          assert.ok(Math.abs(gap_ms * rates_hz[i] / 1000 - 1) < 0.0002, `${gap_ms} ms`);
        }
        for (const { start_ms, width_us } of own.slice(0, -1)) {
          assert.ok(kind === "model" || Math.abs(width_us! - 200) < 1, `${width_us} µs`);
          // The chip's timer starts some microseconds after power-on.
          assert.ok(reported_ms.some((each_ms) => Math.abs(each_ms - start_ms) < 0.2), `${start_ms} ms`);
        }
      });
    }
  });

  test("each lamp has its own output", ({ hold, lamps }) => {
    hold(50, { kind: "arm" });
    for (let lamp = 0; lamp < 8; lamp++) assert.equal((hold(50, { lamps: 1 << lamp }), lamps()), 1 << lamp);
  });

  test("no run of orders and noise, at the line's full speed, passes the limits", ({ pulses, order, run }) => {
    const random = new Random(1);
    const any = (most: number) => [0, 1, most, random.index(most)][random.index(4)];
    const frame = () => {
      const kind = (["arm", "arm", "run", "run", "run", "stop"] as const)[random.index(6)];
      const bytes = order({ kind, rates_hz: [any(0xffff) / 100, any(0xffff) / 100], width_us: any(0xffff) });
      if (random.chance(0.2)) bytes[random.index(bytes.length)] = random.index(256);
      return random.chance(0.8) ? seal(bytes) : bytes;
    };
    run(4000, () => Uint8Array.of(...frame(), ...frame(), ...Array.from({ length: 10 }, () => random.index(256))));
    for (const own of pulses) {
      assert.ok(own.length > 100, `${own.length}, ${Math.min(...gaps_ms(own))}`);
      assert.ok(Math.min(...gaps_ms(own)) > 12.499, `${own.length}, ${Math.min(...gaps_ms(own))}`);
      const widths_us = own.slice(0, -1).map(({ width_us }) => width_us!);
      if (kind === "chip") {
        assert.deepEqual([Math.min(...widths_us), Math.max(...widths_us)].map(Math.round), [50, 300]);
      }
    }
  });

  test("it is silent and dark within 200 ms of a cut, and orders that come late do not start it", (it) => {
    const { pulses, order, run, hold, lamps, now, reports } = it;
    hold(50, { kind: "arm" });
    hold(201, { rates_hz: [80, 80], lamps: 1 });
    const cut_ms = now();
    const late = Uint8Array.of(...order({ kind: "arm" }), ...order({ rates_hz: [80, 80] }));
    run(200);
    assert.deepEqual([lamps(), reports.at(-1)!.armed], [0, false]);
    run(200, () => late);
    hold(200, { rates_hz: [80, 80] });
    const last_ms = Math.max(...pulses.flat().map(({ start_ms }) => start_ms)) - cut_ms;
    assert.ok(last_ms > 100, `${last_ms} ms`);
    assert.ok(last_ms < 200, `${last_ms} ms`);
  });

  test("a stop needs no echo", ({ pulses, run, hold, now }) => {
    hold(50, { kind: "arm" });
    hold(400, { rates_hz: [80, 80] });
    const stopped_ms = now();
    run(100, () => encodeOrder(STOP));
    assert.ok(pulses[0].length > 20);
    assert.ok(pulses.flat().every(({ start_ms }) => start_ms < stopped_ms + 4));
  });
}
