import { z } from "zod";
import { decayed, normal } from "../kernel/functions.ts";
import type { Value } from "../kernel/value.ts";
import { model, timeConstant } from "./model.ts";

const PEAK_MV = 30;

/** Izhikevich (2003), equations 1 to 3. */
export const izhikevich = model({
  description: "Izhikevich's quadratic neuron. Currents and weights are in its own unit, mV/ms.",
  parameters: {
    a: { defaultValue: 0.02, about: "The rate of recovery.", min: 0, max: 10 },
    b: { defaultValue: 0.2, about: "How strongly recovery follows the voltage." },
    c: { defaultValue: -65, about: "The voltage after a spike.", max: PEAK_MV },
    d: { defaultValue: 8, about: "What a spike adds to recovery." },
    current: { defaultValue: 0, about: "A constant input." },
    noise: { defaultValue: 0, about: "The deviation of a Gaussian input, drawn anew each step.", min: 0 },
  },
  settings: {
    scheme: z.enum(["original", "nemo"]).default("original")
      .describe("`original` is that of 2003, with two half steps; `nemo` takes four, and stops at the peak."),
  },
  receptors: ["pulse"],
  initial: ({ b }, v = -65) => ({ v, u: b * v }),
  coefficients: (p) => ({ ...p, constant: 140 + p.current }),

  step({ was, k, input, set, fire }, { scheme }, dt_ms) {
    const drive = k.constant.add(input).add(k.noise.mul(normal()));
    const nextV = (v: Value, u: Value, h: number): Value => v.add(v.mul(0.04).add(5).mul(v).add(drive.sub(u)).mul(h));
    const nextU = (v: Value, u: Value, h: number): Value => u.add(k.b.mul(v).sub(u).mul(k.a.mul(h)));
    let { v, u } = was;
    if (scheme === "original") {
      // Clipping the voltage at the peak would be another model, with other rates.
      v = nextV(nextV(v, u, dt_ms / 2), u, dt_ms / 2);
      u = nextU(v, u, dt_ms);
    } else {
      for (let quarter = 0; quarter < 4; quarter++) {
        const peaked = v.atLeast(PEAK_MV);
        v = peaked.pick(v, nextV(v, u, dt_ms / 4));
        u = peaked.pick(u, nextU(v, u, dt_ms / 4));
      }
    }
    set("v", v);
    set("u", u);
    fire(v.atLeast(PEAK_MV), { v: k.c, u: u.add(k.d) });
  },
});

export const izhikevichSynaptic = model({
  description: "The same neuron, with synaptic currents that decay. A weight is negative to inhibit.",
  parameters: {
    ...izhikevich.parameters,
    excitatory_tau_ms: timeConstant(5, "The time constant of the excitatory current's decay."),
    inhibitory_tau_ms: timeConstant(10, "The time constant of the inhibitory current's decay."),
  },
  settings: izhikevich.settings,
  receptors: ["excitatory", "inhibitory", "pulse"],
  initial: (p, v) => ({ ...izhikevich.initial(p, v), excitatory: 0, inhibitory: 0 }),
  coefficients: (p, dt_ms, settings) => ({
    ...izhikevich.coefficients(p, dt_ms, settings),
    excitatoryDecay: Math.exp(-dt_ms / p.excitatory_tau_ms),
    inhibitoryDecay: Math.exp(-dt_ms / p.inhibitory_tau_ms),
  }),

  step(cell, settings, dt_ms) {
    const { was, k, input, set } = cell;
    set("excitatory", decayed(was.excitatory, k.excitatoryDecay));
    set("inhibitory", decayed(was.inhibitory, k.inhibitoryDecay));
    izhikevich.step({ ...cell, input: input.add(was.excitatory).add(was.inhibitory) }, settings, dt_ms);
  },
});
