import assert from "node:assert/strict";
import type { NetworkDescription } from "../../../../brain/spiking/network/description.ts";
import { Simulation } from "../../../../brain/spiking/simulation.ts";
import { Random } from "../../../../core/random.ts";
import { testWith } from "../../../needs.ts";
import { BACKENDS, brian, train } from "./brian.ts";
import { forcing, play, type Script } from "./forcing.ts";

const DT_MS = 0.5;
const STEPS = 2000;
/** The trains stop early, so that every spike arrives. */
const trains = (name: string, count: number) =>
  Array.from({ length: count }, (_, i) => train(`${name} ${i}`, STEPS - 70, 0.015));
const PRE = trains("pre", 6);
const POST = trains("post", 4);
/** Of the limit, or of the weight: what rounding to 32 bits, and the GPU's fixed-point sums, may add up to. */
const TOLERANCE = 1e-4;

type Schedule = Record<number, number>;

function pairing(rule: object, { limit = 2, longest = 64, learning = {} as Schedule, rewards = {} as Schedule } = {}) {
  const random = new Random("edges");
  const edges = PRE.flatMap((_, from) =>
    POST.map((_, to): [number, number, number, number] => {
      return [from, to, limit * random.uniform(0.3, 0.7), DT_MS * (from + to ? 1 + random.index(longest) : longest)];
    })
  );
  const stdp = { limit, potentiation: 0.01, depression: 0.012, potentiation_ms: 15, depression_ms: 30, ...rule };
  return { stdp, edges, learning, rewards };
}

const STDP = {
  "with a delay of one step": pairing({}, { longest: 1 }),
  "with delays of up to 64 steps": pairing({}),
  "that meets both bounds": pairing({ potentiation: 0.7, depression: 0.4 }),
  "of inhibitory synapses": pairing({ potentiation: 0.2, depression: 0.1 }, { limit: -3 }),
  "that is switched, scaled and reversed": pairing({ learning: 0 }, {
    learning: { 300: 1, 700: 0, 1000: 2.5, 1500: -1 },
  }),
  "that waits for rewards": pairing({ rewarded: true }, { rewards: { 400: 1, 800: 0, 1200: -2, 1700: 12 } }),
};

const SHORT_TERM = {
  facilitation: { use: 0.1, facilitation_ms: 200 },
  depression: { use: 0.5, depression_ms: 300 },
  augmentation: { use: 0.3, augmentation: 0.1, augmentation_ms: 2000 },
  "plasticity of all three kinds": {
    use: 0.2,
    facilitation_ms: 100,
    depression_ms: 150,
    augmentation: 0.05,
    augmentation_ms: 800,
  },
};

interface Answers {
  stdp: Record<string, { weights: number[]; delivered: number[] }>;
  short_term: Record<string, number[]>;
}
let answers: Promise<Answers> | undefined;
const brians = () =>
  answers ??= brian("plasticity.py", [], {
    dt_ms: DT_MS,
    steps: STEPS,
    pre: PRE,
    post: POST,
    stdp: STDP,
    short_term: SHORT_TERM,
  });

/** The targets fire only when forced, and their receptor never decays, so it sums what was delivered. */
function open(projection: object, backend: "cpu" | "gpu") {
  const network = {
    dt_ms: DT_MS,
    populations: {
      pre: { model: "poisson", size: PRE.length },
      post: { model: "integrate-and-fire", size: POST.length, threshold_mv: 1e9, excitatory_tau_ms: 1e15 },
    },
    projections: { plastic: { from: "pre", to: "post", ...projection } },
  };
  return Simulation.open(network as NetworkDescription, { backend });
}

function assertClose(what: string, found: ArrayLike<number>, expected: number[], unit: number) {
  assert.equal(found.length, expected.length);
  const worst = Math.max(...expected.map((value, i) => Math.abs((found[i] - value) / unit)));
  assert.ok(worst < TOLERANCE, `${what}\nBrian2: ${expected}\nours:   ${Array.from(found)}`);
  console.log(`${what} differ by at most ${worst.toExponential(1)}`);
}

for (const [backend, needs] of BACKENDS) {
  for (const [name, { stdp, edges, learning, rewards }] of Object.entries(STDP)) {
    testWith(needs, `STDP ${name} gives Brian2's weights, on the ${backend}`, async () => {
      const expected = (await brians()).stdp[name];
      using simulation = await open({ connect: { edges }, stdp }, backend);
      const scheduled = (schedule: Schedule, act: (value: number) => void): Script =>
        Object.entries(schedule).map(([step, value]) => [Number(step), () => act(value)]);
      await play(simulation, [
        ...forcing(simulation, "pre", PRE),
        ...forcing(simulation, "post", POST),
        ...scheduled(learning, (value) => simulation.setLearning("plastic", value)),
        ...scheduled(rewards, (value) => simulation.reward("plastic", value)),
      ], STEPS);

      const { from, to, weight } = await simulation.synapses("plastic");
      const weights = new Float32Array(edges.length);
      weight.forEach((value, i) => weights[from[i] * POST.length + to[i]] = value);
      const moved = edges.filter(([, , first], i) => Math.abs((expected.weights[i] - first) / stdp.limit) > 0.005);
      assert.ok(moved.length > edges.length / 2, "the trains must change most weights");
      if (name.includes("bounds")) {
        assert.ok(expected.weights.includes(0));
        assert.ok(expected.weights.includes(stdp.limit));
      }
      assertClose("weights", weights, expected.weights, stdp.limit);
      const delivered = await simulation.get("post", "excitatory");
      assertClose("delivered sums", delivered, expected.delivered, Math.max(...expected.delivered.map(Math.abs)) / 10);
    });
  }

  for (const [name, short_term] of Object.entries(SHORT_TERM)) {
    testWith(needs, `short-term ${name} gives Brian2's efficacies, on the ${backend}`, async () => {
      const expected = (await brians()).short_term[name];
      // Longer than many gaps, so that several spikes of different worth are in flight at once.
      const delay = 40;
      using simulation = await open({ connect: "all-to-all", weight: 1, delay_ms: delay * DT_MS, short_term }, backend);
      const readings: Promise<Float32Array>[] = [];
      const read = () => {
        readings.push(simulation.get("post", "excitatory"));
        simulation.set("post", "excitatory", 0);
      };
      const script = PRE[0].map((step): Script[number] => [step + delay + 1, read]);
      await play(simulation, [...forcing(simulation, "pre", [PRE[0]]), ...script], STEPS);
      assert.ok(Math.max(...expected) > 1.5 * Math.min(...expected), "the train must change the efficacy");
      assertClose("efficacies", (await Promise.all(readings)).map(([first]) => first), expected, 1);
    });
  }
}
