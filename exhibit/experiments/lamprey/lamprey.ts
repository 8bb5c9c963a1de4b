import { dirname, join } from "node:path";
import { Failure } from "../../../core/errors.ts";
import { Random } from "../../../core/random.ts";
import { eachSide, MOVE_ELECTRODES } from "../../../mqtt/topics/tissue.ts";
import { CONDUCT, PROGRESS, type Progress, TRIAL } from "../../../mqtt/topics/trials.ts";
import { STEER, WIZARD, type WizardRun } from "../../../mqtt/topics/wizard.ts";
import { locateSite } from "../../site/locate.ts";
import type { Experiment } from "../experiment.ts";
import { openStage, type Stage } from "../stage.ts";
import { designOf, DESIGNS, type LampreyJob, type LampreyResult } from "./runs.ts";

/** The share of the axons behind each weight that is to be found again. */
const HIDDEN = { least: 0.15, most: 0.5 };

export const LAMPREY_EXPERIMENT: Experiment<LampreyJob, LampreyResult> = {
  title: "A robot is steered by model lamprey tissue",
  seeds: 10,
  jobs: (seeds, quick) =>
    (Object.keys(DESIGNS) as LampreyJob["design"][]).flatMap((design) =>
      seeds.map((seed) => ({ seed, design, quick }))
    ),

  async run(job, progress) {
    const { protocol, tissue, moves = [undefined], sets: most = Infinity } = designOf(job);
    const file = join(dirname(locateSite("lamprey")), `${protocol}.yaml`);
    await using stack = new AsyncDisposableStack();
    const protocols = [job.quick ? await shortened(file, stack) : file];
    const stage = stack.use(
      await openStage("lamprey", {
        seed: job.seed,
        set: [`agents.twin.tissue=${JSON.stringify(tissue)}`, `agents.trials.protocols=${JSON.stringify(protocols)}`],
        agents: ["tissue", "robot", "overhead", "interface", "trials", "calibration"],
      }),
    );
    await stage.ask(CONDUCT, { action: "abandon" });
    if (!job.quick) await calibrate(stage);

    const random = new Random(job.seed).fork("hidden");
    const hidden = eachSide(() => eachSide(() => random.uniform(HIDDEN.least, HIDDEN.most)));
    const sets: LampreyResult["sets"][number][] = [];
    let run: Progress["run"];
    let move: string | undefined;
    stage.bus.subscribe(PROGRESS, (state) => run = state.run);
    stage.bus.subscribe(TRIAL, ({ set: name, ...trial }) => {
      if (sets.at(-1)?.name !== name) sets.push({ name, move, trials: [] });
      sets.at(-1)!.trials.push(trial);
    });
    for (const [i, place] of moves.entries()) {
      move = place;
      if (place) await stage.ask(MOVE_ELECTRODES, { placement: place === "hidden" ? hidden : place });
      await stage.ask(CONDUCT, { action: "start" });
      do {
        await stage.run(1);
        progress((i + Math.min(1, run!.step / Math.min(most, run!.steps.length))) / moves.length);
        if (run!.status === "paused") throw new Failure(run!.doing);
      } while (run!.status === "running" && run!.step < most);
    }
    return { sets, hidden };
  },

  conclude: async (runs) => (await import("./findings.ts")).lampreyFindings(runs),
};

async function calibrate({ bus, ask, run }: Stage): Promise<void> {
  let wizard: WizardRun | undefined;
  bus.subscribe(WIZARD, (state) => wizard = state.run);
  await run(2);
  await ask(STEER, { action: "start", subject: "tissue" });
  await ask(STEER, { action: "answer", choice: "tissue" });
  while (wizard!.status === "running") await run(1);
  if (wizard!.status !== "review") throw new Failure(wizard!.prompt.problem);
  await ask(STEER, { action: "accept" });
  await run(1);
}

/** A copy with one lamp and short trials, and with seconds for minutes. */
async function shortened(file: string, stack: AsyncDisposableStack): Promise<string> {
  const copy = await Deno.makeTempFile({ suffix: ".yaml" });
  stack.defer(() => Deno.remove(copy));
  const text = await Deno.readTextFile(file);
  await Deno.writeTextFile(copy, text.replace(/^lamps:.*/m, "lamps: [2]\nlongest: 3s").replace(/\d+min/g, "1s"));
  return copy;
}
