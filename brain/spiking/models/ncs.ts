import { z } from "zod";
import { decayed, exp, power, sigmoid } from "../kernel/functions.ts";
import { float, type Operand, type Value } from "../kernel/value.ts";
import { model, timeConstant } from "./model.ts";

/** NCS's template for steps of 0.1 ms. */
const SPIKE_MV = [-38, -35, -30, -20, -7, 15, 30, 20, 7, -8, -16, -22, -28, -33, -37, -40, -43, -45, -50, -55, -60];

const exponent = (defaultValue: number, of: string) =>
  z.int().min(1).max(4).default(defaultValue).describe(`The power of ${of}.`);

/** Equation 2.12: a time constant for each band of voltage. */
const bands = (defaultValue: number, of: string) =>
  z.strictObject({ tau_ms: z.array(z.number().positive()).min(1).max(20), below_mv: z.array(z.number()).default([]) })
    .refine(({ tau_ms, below_mv }) => tau_ms.length === below_mv.length + 1, "needs one more tau_ms than below_mv")
    .prefault({ tau_ms: [defaultValue] })
    .describe(
      `The A channel's ${of}: a time constant below each voltage, and a last one above. Default: ${defaultValue} ms.`,
    );

const conductance = (about: string) => ({ defaultValue: 0, about, min: 0 });

/** The NeoCortical Simulator's cell (Thibeault 2012, equations 2.2 to 2.17). */
export const ncs = model({
  description: "The NCS cell, with M, AHP and A channels. Currents are in nA, and conductances and weights in µS.",
  parameters: {
    tau_ms: timeConstant(20, "The time constant of the membrane."),
    resistance_mohm: { defaultValue: 200, about: "The resistance of the membrane.", min: 0.001 },
    rest_mv: { defaultValue: -60, about: "The resting voltage." },
    threshold_mv: { defaultValue: -50, about: "It fires above this." },
    current: { defaultValue: 0, about: "A constant input." },
    leak_us: conductance("A further leak."),
    leak_mv: { defaultValue: -60, about: "Its reversal potential." },
    potassium_mv: { defaultValue: -80, about: "The reversal potential of all three channels." },
    m_us: conductance("The M channel's conductance."),
    m_half_mv: { defaultValue: -44, about: "Where it is half open." },
    m_slope_mv: { defaultValue: 8.8, about: "The slope of the M channel's steady state.", min: 0.01 },
    m_tau_ms: timeConstant(303, "The scale ε of its time constant."),
    m_opening_mv: { defaultValue: 20, about: "The slope ω of its time constant.", min: 0.01 },
    m_closing_mv: { defaultValue: 40, about: "The slope η of its time constant.", min: 0.01 },
    ahp_us: conductance("The AHP channel's conductance."),
    ahp_forward: { defaultValue: 0.000125, about: "Its forward rate, for each unit of calcium to its power.", min: 0 },
    ahp_backward: { defaultValue: 2.5, about: "Its backward rate.", min: 1e-6 },
    ahp_tau_ms: timeConstant(10, "The scale ε of its time constant."),
    calcium_step: { defaultValue: 100, about: "What a spike adds to calcium.", min: 0 },
    calcium_tau_ms: timeConstant(70, "Of calcium's decay."),
    a_us: conductance("The A channel's conductance."),
    a_half_mv: { defaultValue: -50, about: "Where it is half activated." },
    a_slope_mv: { defaultValue: 4, about: "The slope of the A channel's activation.", min: 0.01 },
    a_off_half_mv: { defaultValue: -65, about: "Where it is half inactivated." },
    a_off_slope_mv: { defaultValue: -4, about: "The slope of the A channel's inactivation.", max: -0.01 },
    excitatory_tau_ms: timeConstant(5, "The time constant of the excitatory conductance's decay."),
    inhibitory_tau_ms: timeConstant(10, "The time constant of the inhibitory conductance's decay."),
    excitatory_mv: { defaultValue: 0, about: "That conductance's reversal potential." },
    inhibitory_mv: { defaultValue: -80, about: "That conductance's reversal potential." },
  },
  settings: {
    template_mv: z.array(z.number()).min(1).max(100).default(SPIKE_MV)
      .describe("The spike, one sample a step, during which input is ignored. Default: NCS's 21 samples for 0.1 ms."),
    m_power: exponent(1, "the M channel's gate"),
    ahp_power: exponent(2, "the AHP channel's gate"),
    calcium_power: exponent(2, "calcium in the forward rate"),
    a_power: exponent(1, "the A channel's activation"),
    a_off_power: exponent(1, "the A channel's inactivation"),
    a_tau: bands(1, "activation"),
    a_off_tau: bands(100, "inactivation"),
  },
  receptors: ["excitatory", "inhibitory", "pulse"],
  conducts: () => true,
  initial: (p, v = p.rest_mv) => ({
    v,
    excitatory: 0,
    inhibitory: 0,
    samples_left: 0,
    calcium: 5,
    m: 0,
    ahp: 0,
    a: 1 / (1 + Math.exp((p.a_half_mv - v) / p.a_slope_mv)),
    a_off: 1 / (1 + Math.exp((p.a_off_half_mv - v) / p.a_off_slope_mv)),
  }),
  coefficients: (p, dt_ms) => ({
    ...p,
    relax: dt_ms / p.tau_ms,
    mv_per_na: dt_ms * p.resistance_mohm / p.tau_ms,
    calciumDecay: Math.max(0, 1 - dt_ms / p.calcium_tau_ms),
    excitatoryDecay: Math.exp(-dt_ms / p.excitatory_tau_ms),
    inhibitoryDecay: Math.exp(-dt_ms / p.inhibitory_tau_ms),
  }),

  step({ was, k, input, set, fire }, settings, dt_ms) {
    const { v } = was;
    const gate = (name: "m" | "ahp" | "a" | "a_off", conductance: Value, steady: Value, rate_per_ms: Operand): void => {
      if (!conductance.is(0)) set(name, was[name].add(steady.sub(was[name]).mul(rate_per_ms).mul(dt_ms)).max(0).min(1));
    };
    const banded = ({ tau_ms, below_mv }: typeof settings.a_tau): Value =>
      below_mv.reduceRight(
        (rest, mv, i) => v.atLeast(mv).pick(rest, 1 / tau_ms[i]),
        float(1 / tau_ms[below_mv.length]),
      );

    const above = v.sub(k.m_half_mv);
    const mRate = exp(above.div(k.m_opening_mv)).add(exp(above.div(k.m_closing_mv).mul(-1))).div(k.m_tau_ms);
    gate("m", k.m_us, sigmoid(above.div(k.m_slope_mv)), mRate);
    // The floor under calcium keeps its powers from becoming subnormal.
    const forward = k.ahp_forward.mul(power(was.calcium.max(1e-3), settings.calcium_power));
    gate("ahp", k.ahp_us, forward.div(forward.add(k.ahp_backward)), forward.add(k.ahp_backward).div(k.ahp_tau_ms));
    gate("a", k.a_us, sigmoid(v.sub(k.a_half_mv).div(k.a_slope_mv)), banded(settings.a_tau));
    gate("a_off", k.a_us, sigmoid(v.sub(k.a_off_half_mv).div(k.a_off_slope_mv)), banded(settings.a_off_tau));

    const potassium = k.m_us.mul(power(was.m, settings.m_power))
      .add(k.ahp_us.mul(power(was.ahp, settings.ahp_power)))
      .add(k.a_us.mul(power(was.a, settings.a_power)).mul(power(was.a_off, settings.a_off_power)));
    const total = potassium.mul(k.potassium_mv.sub(v)).add(k.leak_us.mul(k.leak_mv.sub(v)))
      .add(was.excitatory.mul(k.excitatory_mv.sub(v))).add(was.inhibitory.mul(k.inhibitory_mv.sub(v)))
      .add(input).add(k.current);
    const free = v.add(k.rest_mv.sub(v).mul(k.relax)).add(total.mul(k.mv_per_na));

    const [first, ...later] = settings.template_mv;
    const sample = later.reduceRight(
      (rest, mv, i) => was.samples_left.atLeast(later.length - i).pick(mv, rest),
      float(0),
    );
    const spiking = was.samples_left.above(0);
    const calcium = decayed(was.calcium, k.calciumDecay);
    set("v", spiking.rarely(sample, free));
    set("samples_left", was.samples_left.sub(1));
    set("calcium", calcium);
    set("excitatory", decayed(was.excitatory, k.excitatoryDecay));
    set("inhibitory", decayed(was.inhibitory, k.inhibitoryDecay));
    fire(free.above(k.threshold_mv).and(spiking.apply("not")), {
      v: first,
      samples_left: later.length,
      calcium: calcium.add(k.calcium_step),
    });
  },
});
