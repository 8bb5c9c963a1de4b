import assert from "node:assert/strict";
import { Random } from "../../../core/random.ts";
import { ClockFit } from "../../../edge/tissue/clock_fit.ts";
import { tissueConfig } from "../../../edge/tissue/config.ts";
import { Electrodes } from "../../../edge/tissue/electrodes.ts";

const CONFIG = tissueConfig().parse({ stimulator: { link: "twin" }, source: "twin" });

for (const [name, drift, lag_s] of [["fast", 0.005, 0.035], ["slow", -0.005, 0.003]] as const) {
  Deno.test(`pulses keep their samples with a ${name} stimulator, through a rest, warming up and an overrun`, () => {
    const random = new Random(1);
    const electrodes = new Electrodes(1e4, CONFIG);
    const fit = new ClockFit();
    // It gains a further 100 ppm in five minutes.
    const chip_s = (t_s: number) => 1234 + (1 + drift) * t_s + 1e-4 * t_s ** 2 / 600;
    const late_s = () => 0.001 - 0.002 * Math.log(1 - random.uniform()) + (random.chance(0.01) ? 0.008 : 0);
    const isStimulating = (t_s: number) => t_s > 5 && t_s % 10 < 7 && (t_s < 40 || t_s > 240);
    const truth = [] as number[];
    const errors_ms = [] as number[];
    let sent = 0;
    let told = 0;
    let leaked = 0;
    for (let t_s = 0; t_s < 300; t_s += 0.01) {
      // Its buffer has overflowed, and the samples of half a second are lost.
      const isLost = t_s > 257.5 && t_s < 258;
      const block = [0, 1].map(() =>
        Float32Array.from({ length: isLost ? 0 : 100 }, () => random.uniform(-0.005, 0.005))
      );
      fit.add(chip_s(t_s + 0.01), t_s + 0.01 + late_s());
      if (isLost) continue;
      if (isStimulating(t_s) && Math.round(100 * t_s) % 2 === 0) {
        for (const samples of block) samples.fill(0.7, 30, 32);
        truth.push(sent + 29.5);
        electrodes.pulse(0, fit.toHost(chip_s(t_s + 0.00295)));
      }
      sent += 100;
      electrodes.hear(block, t_s + 0.01 + lag_s + late_s());
      for (let reduced; (reduced = electrodes.next(fit.toHost(chip_s(t_s - 0.05)), t_s));) {
        const isSettled = t_s > 6;
        for (const { at } of reduced.pulses) errors_ms.push(Math.abs(at - truth[told++]) / 10 * Number(isSettled));
        if (isSettled) leaked += reduced.spikes[0].length;
      }
    }
    assert.ok(told > 3000, `${told} pulses, up to ${Math.max(...errors_ms)} ms out`);
    assert.ok(Math.max(...errors_ms) < 0.4, `${told} pulses, up to ${Math.max(...errors_ms)} ms out`);
    assert.equal(leaked, 0);
  });
}
