import { setImmediate } from "node:timers/promises";
import { Command, Option } from "commander";
import type { Activity } from "../../brain/spiking/activity.ts";
import { type BackendOptions, BACKENDS } from "../../brain/spiking/choose.ts";
import { BUILT_IN_NETWORKS } from "../../brain/spiking/network/built_in.ts";
import { loadNetwork } from "../../brain/spiking/network/file.ts";
import { Simulation } from "../../brain/spiking/simulation.ts";
import { rounded } from "../../core/arithmetic.ts";
import { Failure, InputError } from "../../core/errors.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { Output } from "./output.ts";
import { RASTER, SPIKE_TABLE } from "./output_kinds.ts";
import { Raster } from "./raster.ts";
import type { Terminal } from "./terminal.ts";

interface Options extends BackendOptions {
  for: number;
  seed: number;
  dt?: number;
  spikes?: string;
  raster?: string;
}

/** Short enough for progress and the guard, and long enough that reading back costs little. */
const STRIDE = { most_ms: 200, most_steps: 2000 };

export function simulateCommand(terminal: Terminal): Command {
  return new Command("simulate")
    .argument("<network>", `a YAML, TypeScript or NIR file, or one of ${Object.keys(BUILT_IN_NETWORKS).join(", ")}`)
    .addOption(new Option("--for <time>", "how long to simulate").argParser(flags.seconds).default(1, "1s"))
    .addOption(
      new Option("--backend <name>", "auto takes a hardware GPU only if it is faster").choices(BACKENDS).default(
        "auto",
      ),
    )
    .option("--threads <number>", "for the CPU (default: as many cores as it can keep busy)", flags.wholeNumber)
    .option("--seed <number>", "the same seed repeats the run exactly", flags.wholeNumber, 1)
    .option("--dt <time>", "the step for a NIR file, such as 0.1ms", flags.seconds)
    .option("--spikes <file>", "write every spike as t_s,population,neuron", flags.path)
    .option("--raster <file.svg>", "draw the spikes and the rate", flags.path)
    .addHelpText(
      "after",
      flags.example("simulate izh-20k --for 2s", "simulate net.yaml --spikes spikes.csv --raster raster.svg"),
    )
    .action((reference: string, options: Options) => simulate(reference, options, terminal));
}

async function simulate(reference: string, options: Options, terminal: Terminal): Promise<void> {
  const { clock } = terminal;
  const { threads, backend, spikes, raster: picture } = options;
  if (threads !== undefined && backend === "gpu") throw new InputError("--threads is for the CPU");
  if (picture !== undefined && !/\.svg$/i.test(picture)) {
    throw new InputError("--raster draws SVG, so its file must end in .svg");
  }
  const network = await loadNetwork(reference, { dt_ms: options.dt && rounded(1000 * options.dt, 9) });
  const spikesOutput = spikes === undefined ? undefined : new Output(spikes, SPIKE_TABLE);
  const rasterOutput = picture === undefined ? undefined : new Output(picture, RASTER);
  const steps = Math.round(1000 * options.for / network.dt_ms);
  if (steps < 1) throw new InputError(`--for is less than one step of ${network.dt_ms} ms`);

  const started_ms = clock.now_ms();
  using simulation = await Simulation.open(network, options);
  const build_s = (clock.now_ms() - started_ms) / 1000;
  const { plan, size } = simulation;
  terminal.note(
    `Built ${whole(size.neurons)} neurons and ${whole(size.synapses)} synapses in ${
      build_s.toFixed(2)
    } s, on ${simulation.backend} (${simulation.reason}).`,
  );

  using interrupted = interruption();
  const raster = picture === undefined ? undefined : new Raster(plan, steps);
  const totals = plan.populations.map(() => 0);
  const troubles = new Map<string, string>();
  let busy_ms = 0;
  async function* lines(): AsyncGenerator<string> {
    yield "t_s,population,neuron\n";
    const stride = Math.min(STRIDE.most_steps, Math.ceil(STRIDE.most_ms / plan.dt_ms));
    while (simulation.step < steps) {
      const before_ms = clock.now_ms();
      const activity = await simulation.run(Math.min(stride, steps - simulation.step));
      busy_ms += clock.now_ms() - before_ms;
      activity.totals().forEach((total, i) => totals[i] += total);
      raster?.add(activity);
      for (const { kind, population, message } of simulation.troubles) {
        const text = `by ${rounded(simulation.step * plan.dt_ms / 1000, 3)} s, ${message}`;
        if (kind === "not-a-number") throw new Failure(text);
        if (troubles.has(population)) continue;
        troubles.set(population, text);
        terminal.note(`Warning: ${text}.`);
      }
      terminal.progress("Simulating", simulation.step / steps);
      // Signals are heard only between tasks.
      await setImmediate();
      if (interrupted.signal.aborted) throw new Failure("interrupted");
      if (spikes !== undefined) yield csv(simulation, activity);
    }
  }
  await (spikesOutput ? spikesOutput.write(lines()) : Array.fromAsync(lines()));
  if (raster) await rasterOutput!.write([raster.svg()]);

  report(simulation, { steps, build_s, busy_ms, totals, warnings: [...troubles.values()] }, terminal);
}

interface Outcome {
  readonly steps: number;
  readonly build_s: number;
  readonly busy_ms: number;
  /** The spikes of each population. */
  readonly totals: readonly number[];
  readonly warnings: readonly string[];
}

function report(simulation: Simulation, outcome: Outcome, terminal: Terminal): void {
  const { plan, size } = simulation;
  const { steps, build_s, busy_ms, totals, warnings } = outcome;
  const simulated_s = rounded(steps * plan.dt_ms / 1000, 9);
  const count = totals.reduce((sum, total) => sum + total);
  const rtf = busy_ms / 1000 / simulated_s;
  const rate_hz = count / size.neurons / simulated_s;
  const populations = plan.populations.map(({ name, count }, i) => ({
    name,
    neurons: count,
    rate_hz: totals[i] / count / simulated_s,
  }));
  const width = Math.max(...populations.map(({ name }) => name.length));
  terminal.result(
    {
      build_s,
      rtf,
      rate_hz,
      simulated_s,
      spikes: count,
      ...size,
      backend: simulation.backend,
      populations,
      warnings,
    },
    [
      `Simulated ${simulated_s} s at ${rtf.toPrecision(2)} s each: ${whole(count)} spikes, ${rate_hz.toFixed(2)} Hz.`,
      ...populations.map(({ name, rate_hz }) => `  ${name.padEnd(width)}  ${rate_hz.toFixed(2)} Hz`),
    ].join("\n"),
  );
}

function whole(count: number): string {
  return count.toLocaleString("en");
}

function csv({ plan: { populations, dt_ms } }: Simulation, { firstStep, list: { counts, neurons } }: Activity): string {
  let text = "";
  for (let step = 0, at = 0; step < counts.length; step++) {
    const t_s = ((firstStep + step) * dt_ms / 1000).toFixed(6).replace(/\.?0+$/, "");
    for (let population = 0, end = at + counts[step]; at < end; at++) {
      while (neurons[at] >= populations[population].first + populations[population].count) population++;
      text += `${t_s},${populations[population].name},${neurons[at] - populations[population].first}\n`;
    }
  }
  return text;
}
