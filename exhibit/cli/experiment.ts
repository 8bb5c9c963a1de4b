import { availableParallelism } from "node:os";
import { Argument, Command } from "commander";
import { rounded } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import { EXPERIMENTS } from "../experiments/catalogue.ts";
import { runJobs } from "../experiments/pool.ts";
import { reportPage } from "../experiments/report.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { Output } from "./output.ts";
import { REPORT } from "./output_kinds.ts";
import type { Terminal } from "./terminal.ts";

const MAX_SEEDS = 1000;
/** Each holds a whole site. */
const MAX_THREADS = 8;

interface Options {
  out?: string;
  seeds?: number;
  seed: number;
  quick?: boolean;
  frames?: string[];
}

export function experimentCommand(terminal: Terminal): Command {
  const list = Object.entries(EXPERIMENTS).map(([name, { about }]) => `  ${name.padEnd(10)} ${about}`).join("\n");
  return new Command("experiment")
    .addArgument(new Argument("<name>", "which one").choices(Object.keys(EXPERIMENTS)))
    .option("--out <file>", "the report (default: NAME.html)", flags.path)
    .option("--seeds <count>", "how many independent runs (default: the experiment's own)", flags.wholeNumber)
    .option("--seed <number>", "the first of them", flags.wholeNumber, 1)
    .option("--quick", "a short form that shows the report, and is too short to judge the claims")
    .option(
      "--frames <paths...>",
      "for koala, real pictures: two videos or folders of images, one with both side by side, or a folder with left and right",
    )
    .addHelpText(
      "after",
      `\nExperiments:\n${list}\n${
        flags.example("experiment modes", "experiment grouping --quick", "experiment koala --frames left.mp4 right.mp4")
      }`,
    )
    .action(async (name: string, { out = `${name}.html`, seeds, seed, quick = false, frames }: Options) => {
      const experiment = await EXPERIMENTS[name].load();
      const count = seeds ?? (quick ? 1 : experiment.seeds);
      if (count < 1 || count > MAX_SEEDS) throw new InputError(`--seeds must be from 1 to ${MAX_SEEDS}`);
      if (frames && !experiment.findFrames) throw new InputError(`${name} takes no --frames`);
      const output = new Output(out, REPORT);
      await output.tryWriting();
      const found = frames && await experiment.findFrames!(frames);
      const jobs = experiment.jobs(Array.from({ length: count }, (_, i) => seed + i), quick, found);
      using interrupted = interruption();
      const started_ms = terminal.clock.now_ms();
      const runs = await runJobs(name, jobs, {
        threads: Math.min(MAX_THREADS, availableParallelism()),
        progress: (share) => terminal.progress(`Running ${name}`, share),
        signal: interrupted.signal,
      });
      const findings = await experiment.conclude(runs);
      const command = [
        `innervate experiment ${name} --seed ${seed} --seeds ${count}`,
        ...quick ? ["--quick"] : [],
        ...frames ? ["--frames", ...frames] : [],
      ].join(" ");
      await output.write([reportPage(experiment.title, command, findings)]);
      const { claims } = findings;
      const lines = claims.map(({ claim, paper, measured, holds }) =>
        `${holds ? "holds" : "FAILS"}  ${claim}\n         measured: ${measured}\n         published: ${paper}`
      );
      if (quick) terminal.note("This was the short form, in which claims may fail for want of data.");
      const wall_s = rounded((terminal.clock.now_ms() - started_ms) / 1000, 1);
      terminal.result(
        { experiment: name, seed, seeds: count, quick, claims, report: out, wall_s },
        [...lines, `The report is ${out}.`].join("\n"),
      );
    });
}
