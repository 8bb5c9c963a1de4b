// `replay --rerun`.
import fs from "node:fs";
import { join } from "node:path";
import { rounded } from "../../core/arithmetic.ts";
import { causeOf, Failure, InputError } from "../../core/errors.ts";
import { KINDS } from "../components/kinds.ts";
import { temporaryFolder } from "../operations/tools.ts";
import { type SiteChoice, siteOf } from "../recording/enclosed_site.ts";
import type { Recording } from "../recording/recording.ts";
import type { BehaviourSummary } from "../recording/replay/behaviour_summary.ts";
import type { Difference } from "../recording/replay/comparison.ts";
import { type Rerun, rerun } from "../recording/replay/rerun.ts";
import { brainOf } from "../recording/replay/roles.ts";
import { type Limits, spanOf } from "../recording/span.ts";
import { openTap } from "../recording/tap.ts";
import type { Site } from "../site/site.ts";
import { interruption } from "./interruption.ts";
import { Output } from "./output.ts";
import { RECORDING } from "./output_kinds.ts";
import { damageOf } from "./recording_flags.ts";
import { clockFace, type Terminal } from "./terminal.ts";

const SPELLS_SHOWN = 8;

export interface RerunFlags extends Limits, SiteChoice {
  seed?: number;
  state?: string;
  record?: string;
}

export async function rerunRecording(recording: Recording, options: RerunFlags, terminal: Terminal): Promise<void> {
  const { about } = recording;
  const { record, seed = about.seed ?? 1 } = options;
  await using stack = new AsyncDisposableStack();
  const site = await siteOf(recording, options, KINDS, stack);
  const span = spanOf(recording, options);
  if (site.space?.cells.count !== about.floor?.tiles.length) {
    throw new InputError(
      `the recording's floor has ${about.floor?.tiles.length ?? 0} tiles, and the site's has ${
        site.space?.cells.count ?? 0
      }`,
    );
  }
  const state = options.state && copyOfState(options.state, site, stack.use(await temporaryFolder()).path);
  const tap = record === undefined
    ? undefined
    : stack.use(await openTap(new Output(record, RECORDING).path, site, { start_ms: span.from_ms, seed }));
  const { signal } = stack.use(interruption());
  const result = await rerun(recording, site, {
    ...span,
    seed,
    state,
    signal,
    tap: tap?.hear,
    sink: (now_s) => terminal.sink(() => clockFace(now_s())),
    progress: (share) => terminal.progress(`Running ${site.name}'s brain`, share),
  });
  const { simulated_s, inputs, comparison: { first, topics } } = result;
  if (signal.aborted) throw new Failure(`interrupted at ${clockFace(simulated_s)}`);
  const warnings = damageOf(recording, terminal);
  if (inputs === 0) throw new InputError("the recording has nothing in it that a brain hears, such as load or sound");
  const conduct = ({ timeline, interactions, mean_visitors }: BehaviourSummary) => ({
    timeline,
    interactions,
    mean_visitors: rounded(mean_visitors, 2),
  });
  terminal.result({
    site: site.name,
    seed,
    simulated_s,
    inputs,
    warnings,
    same: topics.length > 0 ? !first : undefined,
    first_difference: first,
    topics,
    recorded: conduct(result.recorded),
    rerun: conduct(result.rerun),
    same_mode: result.recorded.agreement(result.rerun, simulated_s),
  }, summary(result, about.seed !== undefined && span.from_ms === about.start_ms));
}

function copyOfState(from: string, site: Site, to: string): string {
  const held = brainOf(site).filter(({ id }) => fs.existsSync(join(from, id)));
  if (held.length === 0) {
    throw new InputError({ file: from, message: `has no folder of a brain agent of ${site.name} in it` });
  }
  try {
    for (const { id } of held) fs.cpSync(join(from, id), join(to, id), { recursive: true, dereference: true });
  } catch (error) {
    throw new InputError({ file: from, message: `cannot copy it: ${causeOf(error)}` });
  }
  return to;
}

function summary({ simulated_s, inputs, comparison, recorded, rerun }: Rerun, isRepeatable: boolean): string {
  const { first, topics } = comparison;
  const head = `Ran ${clockFace(simulated_s)} again, from ${inputs} recorded messages.`;
  const total = topics.reduce((sum, { same }) => sum + same, 0);
  if (topics.length > 0 && !first) {
    return `${head}\nAll ${total} of the brain's messages, on ${topics.length} topics, are the same.`;
  }
  const told = (label: string, { timeline, mean_visitors, interactions }: BehaviourSummary): string => {
    const spells = timeline.slice(0, SPELLS_SHOWN).map(({ mode, start_s }) => `${mode} ${clockFace(start_s)}`);
    const modes = spells.join(", ") + (timeline.length > SPELLS_SHOWN ? ", …" : "");
    return `${label.padEnd(9)} ${mean_visitors.toFixed(1)} visitors on average, ${interactions} interactions; ${modes}`;
  };
  if (!first) {
    return [head, "The recording has none of the brain's messages to compare.", told("Now:", rerun)].join("\n");
  }
  const width = Math.max(...topics.map(({ topic }) => topic.length));
  const row = (topic: string, ...cells: (string | number)[]): string =>
    `  ${topic.padEnd(width)}${cells.map((cell) => String(cell).padStart(11)).join("")}`;
  const agreement = recorded.agreement(rerun, simulated_s);
  const conduct = [
    told("Recorded:", recorded),
    told("Now:", rerun),
    ...agreement === undefined ? [] : [`The mode is the same for ${Math.floor(100 * agreement)} % of the time.`],
  ];
  if (!isRepeatable) {
    const caveat = "The brain began afresh, on its own timing, so single messages differ; --json lists them.";
    return [head, ...conduct, caveat].join("\n");
  }
  return [
    head,
    described(first),
    "",
    row("", "recorded", "now", "the same", "differs at"),
    ...topics.map(({ topic, recorded, rerun, same, first_difference: at }) =>
      row(topic, recorded, rerun, same, at ? `${at.t_s.toFixed(3)} s` : "")
    ),
    "",
    ...conduct,
  ].join("\n");
}

function described({ t_s, topic, field, recorded, rerun }: Difference): string {
  const nothing = field ? "absent" : "no message";
  return `The first difference is at ${t_s.toFixed(3)} s, on ${topic}${field ? `, in ${field}` : ""}:` +
    `\n  recorded  ${recorded ?? nothing}\n  now       ${rerun ?? nothing}`;
}
