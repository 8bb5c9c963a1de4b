import { Command, Option } from "commander";
import { rounded } from "../../core/arithmetic.ts";
import { Failure, InputError, quote } from "../../core/errors.ts";
import { DEFAULT_START_MS } from "../../core/virtual_clock.ts";
import { MODES } from "../../mqtt/topics/room.ts";
import { KINDS } from "../components/kinds.ts";
import { recordingMusic } from "../components/music/recording.ts";
import { consoleAgent } from "../console/agent.ts";
import { hoursAgent } from "../operations/hours/agent.ts";
import { type RehearsalResult, rehearse } from "../operations/rehearsal.ts";
import { openTap } from "../recording/tap.ts";
import { withoutAgents } from "../site/amend.ts";
import { loadSite } from "../site/load.ts";
import { agentsOf, type Site } from "../site/site.ts";
import { onTwin, withStandIns } from "../twin/on_twin.ts";
import * as flags from "./flags.ts";
import { interruption } from "./interruption.ts";
import { Output } from "./output.ts";
import { RECORDING } from "./output_kinds.ts";
import { recordOption, topicsOption, withoutOption } from "./recording_flags.ts";
import { clockFace, type Terminal } from "./terminal.ts";

interface Options {
  for: number;
  seed: number;
  crowd?: string;
  midi?: string;
  set?: string[];
  audio?: boolean;
  at?: string;
  record?: string;
  topics?: string[];
  without?: string[];
}

export function rehearseCommand(terminal: Terminal): Command {
  return new Command("rehearse")
    .argument("<site>", flags.SITE_HELP)
    .addOption(new Option("--for <time>", "how long to simulate").argParser(flags.seconds).default(600, "10min"))
    .option("--seed <number>", "the same seed repeats the run exactly", flags.wholeNumber, 1)
    .option("--audio", "simulate the sound itself and run the microphones, which is slower than their stand-in")
    .option(
      "--at <time>",
      "keep the opening hours, starting at a local time such as 2027-05-15T09:00 (default: always open)",
    )
    .addOption(recordOption())
    .addOption(topicsOption())
    .addOption(withoutOption())
    .addOption(flags.crowdOption())
    .addOption(flags.midiOption())
    .addOption(flags.setOption())
    .addHelpText("after", flags.example("rehearse ada --for 1h", "rehearse ada --set agents.twin.group_size=60 --json"))
    .action(async (reference: string, options: Options) => {
      const { record, seed, topics, without } = options;
      if (record === undefined && (topics ?? without)) throw new InputError("--topics and --without go with --record");
      const loaded = await loadSite(reference, KINDS, options.set);
      const start_ms = options.at === undefined ? DEFAULT_START_MS : instantOf(options.at, loaded);
      const calendar = options.at !== undefined;
      const simulated = onTwin(withoutAgents(loaded, consoleAgent), { crowd: options.crowd, calendar });
      const whole = options.midi === undefined ? simulated : recordingMusic(simulated, options.midi);
      const site = options.audio ? whole : withStandIns(whole);
      const stand_ins = site === whole ? [] : ["audio"];
      if (site !== whole) {
        terminal.note("The microphones have a stand-in with their measured errors; --audio runs them.");
      }
      await using tap = record === undefined
        ? undefined
        : await openTap(new Output(record, RECORDING).path, loaded, { start_ms, seed, topics, without });
      using interrupted = interruption();
      const started_ms = terminal.clock.now_ms();
      const result = await rehearse(site, {
        duration_s: options.for,
        seed,
        start_ms,
        tap: tap?.hear,
        sink: (now_s) => terminal.sink(() => clockFace(now_s())),
        progress: (simulated_s) => terminal.progress(`Rehearsing ${site.name}`, simulated_s / options.for),
        signal: interrupted.signal,
      });
      if (interrupted.signal.aborted) throw new Failure(`interrupted at ${clockFace(result.simulated_s)}`);
      const wall_s = rounded((terminal.clock.now_ms() - started_ms) / 1000, 3);
      const modes = result.timeline.map(({ mode }) => mode);
      terminal.result(
        { site: site.name, seed, wall_s, modes, stand_ins, ...result },
        summary(result, wall_s),
      );
    });
}

function instantOf(local: string, site: Site): number {
  const [hours] = agentsOf(site, hoursAgent);
  if (hours === undefined) throw new InputError(`--at: the site ${site.name} has no hours agent, so it is always open`);
  try {
    // Temporal would drop an offset without a word.
    if (/^2\d{3}-\d\d-\d\d[T ]\d\d:\d\d(:\d\d)?$/.test(local)) {
      return Temporal.PlainDateTime.from(local).toZonedDateTime(hours.config.time_zone).epochMilliseconds;
    }
  } catch { /* There is no such day or time. */ }
  throw new InputError(`--at: ${quote(local)} must be a date and time at the site, such as 2027-05-15T09:00`);
}

function summary({ simulated_s, timeline, messages, digest }: RehearsalResult, wall_s: number): string {
  const finished = timeline.slice(1).map(({ start_s }, i) => ({
    ...timeline[i],
    length_s: start_s - timeline[i].start_s,
  }));
  const lines = MODES.flatMap((mode) => {
    const lengths = finished.filter((spell) => spell.mode === mode).map(({ length_s }) => Math.round(length_s));
    if (lengths.length === 0) return [];
    const least = lengths.reduce((a, b) => Math.min(a, b));
    const most = lengths.reduce((a, b) => Math.max(a, b));
    return `  ${mode.padEnd(8)} ${lengths.length === 1 ? "once" : `${lengths.length} times`}, for ${least}${
      most > least ? ` to ${most}` : ""
    } s`;
  });
  return [
    `Rehearsed ${clockFace(simulated_s)} in ${wall_s.toFixed(1)} s, ${
      Math.round(simulated_s / wall_s)
    } times real time.`,
    ...lines,
    ...timeline.slice(-1).map(({ mode }) => `It ended in ${mode}.`),
    `${messages} messages, digest ${digest}`,
  ].join("\n");
}
