import * as Plot from "@observablehq/plot";
import { Failure } from "../../../core/errors.ts";
import { LESSON, SAY, TEACH } from "../../../mqtt/topics/bridge.ts";
import type { Figure } from "../../recording/report/page.ts";
import { plotted } from "../../recording/report/plots.ts";
import type { Claim, Experiment } from "../experiment.ts";
import { openStage } from "../stage.ts";
import { mean, meanAndMargin } from "../statistics.ts";

const CONDITIONS = { rewarded: "Rewarded", unrewarded: "No reward", frozen: "Rewarded, with SETHEBBIAN NONE" } as const;
const TRIALS = { full: 50, quick: 4 };
/** A share is taken over this many trials. */
const BLOCK = 10;
const LEARNT = 0.9;
/** A control is at chance if it is this near to a half. */
const CHANCE_WITHIN = 0.1;
const MAX_TRIAL_S = 30;

interface Job {
  readonly seed: number;
  readonly condition: keyof typeof CONDITIONS;
  readonly trials: number;
}

export const COLOURS_EXPERIMENT: Experiment<Job, { right: boolean[] }> = {
  title: "An avatar learns which way to point",
  seeds: 10,
  jobs: (seeds, quick) =>
    (Object.keys(CONDITIONS) as Job["condition"][]).flatMap((condition) =>
      seeds.map((seed) => ({ seed, condition, trials: TRIALS[quick ? "quick" : "full"] }))
    ),

  async run({ seed, condition, trials }, progress) {
    await using stage = await openStage("colours", {
      seed,
      set: [`agents.network.seed=${seed}`, `agents.twin.teacher.rewards=${condition !== "unrewarded"}`],
      agents: ["network", "bridge", "pointer"],
    });
    let right: boolean[] = [];
    stage.bus.subscribe(LESSON, (lesson) => right = lesson.right);
    if (condition === "frozen") await stage.ask(SAY, { text: "SETHEBBIAN syn_EE NONE" });
    const total = condition === "rewarded" ? 2 * trials : trials;
    for (let waited_s = 0, done = 0; done < total;) {
      await stage.run(0.5);
      waited_s = done < right.length ? 0 : waited_s + 0.5;
      if (waited_s > MAX_TRIAL_S) throw new Failure("the avatar has stopped pointing");
      if (done < trials && right.length === trials) await stage.ask(TEACH, { left: "blue" });
      done = right.length;
      progress(done / total);
    }
    return { right };
  },

  conclude(runs) {
    const { trials } = runs[0];
    const shares = (condition: Job["condition"], from: number, to: number): number[] =>
      runs.filter((run) => run.condition === condition).map(({ right }) =>
        100 * mean(right.slice(Math.max(0, from), to).map(Number))
      );
    const learns = (claim: string, start: number): Claim => {
      const first = shares("rewarded", start, start + 2);
      const last = shares("rewarded", start + trials - BLOCK, start + trials);
      return {
        claim,
        paper: "a scenario, with no figures (section 3.3)",
        measured:
          `${meanAndMargin(first, 0)} % right in the first two trials, and ${
            meanAndMargin(last, 0)
          } % in the last ten; ` +
          `the worst seed has ${Math.min(...last).toFixed(0)} %`,
        holds: trials >= BLOCK && mean(last) >= 100 * LEARNT,
      };
    };
    const stays = (claim: string, condition: Job["condition"]): Claim => {
      const all = shares(condition, 0, trials);
      return {
        claim,
        paper: "not tried",
        measured: `${meanAndMargin(all, 0)} % right`,
        holds: Math.abs(mean(all) - 50) <= 100 * CHANCE_WITHIN,
      };
    };
    return Promise.resolve({
      claims: [
        learns("It is at least 90 % right within 50 trials", 0),
        learns("It learns the reversed rule as well", trials),
        stays("Control: without reward it stays at chance", "unrewarded"),
        stays("Control: so it does with reward, when plasticity is off", "frozen"),
      ],
      method:
        `Each condition has ${
          runs.length / 3
        } seeds. A simulated teacher holds up red and blue cards, each once in every two trials. ` +
        "The avatar finds the colour in its camera's picture, and knows the network only by strings through the bridge. The teacher " +
        "grades each answer 10 or 0, which the bridge turns into a reward of 1 or −1 for the STDP that the answer has left on the " +
        "synapses. ± is the 95 % confidence interval over seeds.",
      figures: [learningFigure(runs, trials)],
    });
  },
};

function learningFigure(runs: readonly (Job & { right: boolean[] })[], trials: number): Figure {
  const points = runs.flatMap(({ condition, right }) =>
    right.map((each, i) => ({ condition: CONDITIONS[condition], trial: i + 1, right: 100 * Number(each) }))
  );
  return {
    title: "Learning",
    caption: "The share of seeds that answer each trial rightly. The rule is reversed at the line.",
    plots: [plotted({
      y: { domain: [0, 100], label: "Right, %", grid: true },
      x: { label: "Trial" },
      color: { legend: true, domain: Object.values(CONDITIONS) },
      marks: [
        Plot.ruleX([trials + 0.5]),
        Plot.line(points, Plot.groupX({ y: "mean" }, { x: "trial", y: "right", stroke: "condition" })),
      ],
    })],
  };
}
