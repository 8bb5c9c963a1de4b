import { z } from "zod";
import { decayed, normal } from "../kernel/functions.ts";
import { float } from "../kernel/value.ts";
import { model, timeConstant } from "./model.ts";

/** The cell of the benchmarks in Brette and others (2007). */
export const integrateAndFire = model({
  description: "Integrate-and-fire: `tau_ms` × v′ = `leak` × (`rest_mv` − v) + `resistance` × input + synapses.",
  parameters: {
    tau_ms: timeConstant(20, "The time constant of the membrane."),
    leak: { defaultValue: 1, about: "0 makes a perfect integrator.", min: 0 },
    rest_mv: { defaultValue: -60, about: "Where the leak draws the voltage." },
    threshold_mv: { defaultValue: -50, about: "It fires above this." },
    reset_mv: { defaultValue: -60, about: "The voltage after a spike." },
    refractory_ms: { defaultValue: 0, about: "The voltage is held for this long after a spike.", min: 0, max: 10_000 },
    resistance: { defaultValue: 1, about: "mV for each unit of current." },
    current: { defaultValue: 0, about: "A constant input." },
    noise: { defaultValue: 0, about: "The deviation of a Gaussian input, drawn anew each step.", min: 0 },
    excitatory_tau_ms: timeConstant(5, "The time constant of the excitatory receptor's decay."),
    inhibitory_tau_ms: timeConstant(10, "The time constant of the inhibitory receptor's decay."),
    excitatory_mv: { defaultValue: 0, about: "That conductance's reversal potential." },
    inhibitory_mv: { defaultValue: -80, about: "That conductance's reversal potential." },
  },
  settings: {
    synapses: z.enum(["current", "conductance"]).default("current").describe(
      "`current`: weights are in mV, negative to inhibit, and the step is exact. " +
        "`conductance`: weights are multiples of the leak's, and the step is forward Euler, stopped at the equilibrium.",
    ),
  },
  receptors: ["excitatory", "inhibitory", "pulse"],
  conducts: ({ synapses }) => synapses === "conductance",
  initial: (p, v = p.rest_mv) => ({ v, excitatory: 0, inhibitory: 0, held: 0 }),

  coefficients(p, dt_ms, { synapses }) {
    const exact = synapses === "current";
    const decay = (rate: number): number => exact ? Math.exp(-rate * dt_ms) : 1 - rate * dt_ms;
    const leakRate = p.leak / p.tau_ms;
    /** What an input of 1 that decays at this rate adds to the voltage in one step. */
    const gain = (rate: number): number => {
      // Taken from the slower decay, so that nothing overflows however short a time constant is.
      const gap = Math.abs(leakRate - rate) * dt_ms;
      const overlap = decay(Math.min(leakRate, rate)) * (gap === 0 ? 1 : -Math.expm1(-gap) / gap);
      return dt_ms / p.tau_ms * (exact ? overlap : 1);
    };
    return {
      ...p,
      keep: decay(leakRate),
      constant: gain(0) * (p.leak * p.rest_mv + p.resistance * p.current),
      input: gain(0) * p.resistance,
      excitatoryGain: gain(1 / p.excitatory_tau_ms),
      inhibitoryGain: gain(1 / p.inhibitory_tau_ms),
      excitatoryDecay: decay(1 / p.excitatory_tau_ms),
      inhibitoryDecay: decay(1 / p.inhibitory_tau_ms),
      // The step of the spike is the first of the refractory time.
      hold: Math.max(0, Math.round(p.refractory_ms / dt_ms) - 1),
    };
  },

  step({ was, k, input, set, fire }, { synapses }) {
    const excitation = was.excitatory.mul(k.excitatoryGain);
    const inhibition = was.inhibitory.mul(k.inhibitoryGain);
    const driven = was.v.mul(k.keep).add(k.constant).add(input.add(k.noise.mul(normal())).mul(k.input));
    let free = driven.add(excitation.add(inhibition));
    if (synapses === "conductance") {
      const stepped = driven.add(
        excitation.mul(k.excitatory_mv.sub(was.v)).add(inhibition.mul(k.inhibitory_mv.sub(was.v))),
      );
      // This is the share of the way to its equilibrium that Euler's step takes the voltage. Past the whole way, it
      // would swing ever wider, and inhibition alone could make the neuron fire.
      const share = excitation.add(inhibition).add(float(1).sub(k.keep));
      free = share.above(1).rarely(was.v.add(stepped.sub(was.v).div(share.max(1))), stepped);
    }
    const v = k.hold.is(0) ? free : was.held.above(0).pick(was.v, free);
    set("v", v);
    set("excitatory", decayed(was.excitatory, k.excitatoryDecay));
    set("inhibitory", decayed(was.inhibitory, k.inhibitoryDecay));
    if (!k.hold.is(0)) set("held", was.held.sub(1));
    fire(v.above(k.threshold_mv), { v: k.reset_mv, held: k.hold });
  },
});
