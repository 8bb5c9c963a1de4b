import { CRASH_BIN, WALLS } from "../../../mqtt/topics/robot.ts";
import type { Experiment } from "../experiment.ts";
import {
  BIASES,
  type Cell,
  type KheperaJob,
  type KheperaResult,
  NAMES,
  PAIRS,
  type Phase,
  SINGLE,
  USUAL_BIAS,
} from "./khepera_runs.ts";
import { directSubject, wiredSubject } from "./khepera_subjects.ts";

const ITERATIONS = { full: 5000, quick: 500 };

const CELLS: readonly Cell[] = NAMES.flatMap((robot) =>
  WALLS.flatMap((walls): Cell[] => {
    const usual = { robot, walls, controller: "grown", bias: USUAL_BIAS, deprived: [] } as const;
    return [
      ...(["braitenberg", "ungrown"] as const).map((controller) => ({ ...usual, controller })),
      ...BIASES.map((bias) => ({ ...usual, bias, deprived: SINGLE })),
      ...robot === "k1" ? PAIRS.map((deprived) => ({ ...usual, deprived })) : [],
    ];
  })
);
const WIRED: Cell = {
  robot: "k2",
  walls: "striped",
  controller: "grown",
  bias: USUAL_BIAS,
  deprived: SINGLE,
  wired: true,
};

export const KHEPERA_EXPERIMENT: Experiment<KheperaJob, KheperaResult> = {
  title: "Two Kheperas grow their own obstacle avoidance",
  seeds: 10,
  jobs: (seeds, quick) =>
    [WIRED, ...CELLS].flatMap((cell) =>
      seeds.map((seed) => ({ ...cell, seed, iterations: ITERATIONS[quick ? "quick" : "full"] }))
    ),

  async run(job) {
    await using subject = await (job.wired ? wiredSubject : directSubject)(job);
    const phase = async (iterations: number, deprived: readonly number[], plastic: boolean): Promise<Phase> => {
      const reflexes = await subject.live(iterations, { deprived, plastic });
      const crashes = new Array<number>(iterations / CRASH_BIN).fill(0);
      reflexes.forEach((reflex, i) => {
        if (reflex === "withdrawal" && reflexes[i - 1] !== reflex) crashes[Math.floor(i / CRASH_BIN)]++;
      });
      const free = reflexes.slice(iterations / 2).filter((reflex) => !reflex).length / (iterations / 2);
      return { crashes, free, maps: subject.maps() };
    };
    const whole = await phase(2 * job.iterations, [], job.controller === "grown");
    if (job.deprived.length === 0) return { whole };
    // The frozen phase changes no synapse, so the plastic one starts from the same maps without their being restored.
    const frozen = await phase(job.iterations, job.deprived, false);
    return { whole, frozen, plastic: await phase(job.iterations, job.deprived, true) };
  },

  conclude: async (runs) => (await import("./khepera_findings.ts")).kheperaFindings(runs),
};
