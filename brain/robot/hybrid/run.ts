import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { InputError } from "../../../core/errors.ts";
import { readDocument, TO_FIRST_FAULT } from "../../../core/json.ts";
import { type Format, migrated } from "../../../core/store.ts";
import { type Progress, type Trial, trialSchema } from "../../../mqtt/topics/trials.ts";
import { netDistance_m } from "./measures.ts";
import { type Protocol, storedProtocol } from "./protocol.ts";

/** All that one run of a protocol has recorded. */
export interface Run {
  readonly protocol: Protocol;
  /** A record of each step that has begun. */
  readonly steps: { readonly started: string; ended?: string; readonly trials: Trial[] }[];
  /** When it was paused, restarted or lost a device, and why. */
  readonly interruptions: { readonly at: string; readonly cause: string }[];
}

export function runFormat(name: string): Format<Run> {
  const schema = z.object({
    protocol: storedProtocol,
    steps: z.array(z.object({ started: z.string(), ended: z.string().optional(), trials: z.array(trialSchema) })),
    interruptions: z.array(z.object({ at: z.string(), cause: z.string() })),
  });
  return { name, version: 1, schema };
}

/** From a user's copy of its file. Throws an `InputError`. */
export async function readRun(file: string): Promise<Run> {
  const format = runFormat("run");
  const stored = await readDocument(file, {
    max_mb: 200,
    most_values: 10_000_000,
    format: /^run-/,
    version: format.version,
    otherwise: "is not a whole run; those are called run-….json, in the state folder of a trials agent",
  });
  const { data, error } = format.schema.safeParse(migrated(format, stored), TO_FIRST_FAULT);
  if (error) {
    throw new InputError({
      file,
      key: error.issues[0].path.join("."),
      message: `is damaged: ${error.issues[0].message}`,
    });
  }
  return data;
}

export interface TrialSet {
  readonly step: number;
  readonly name: string;
  readonly trials: readonly Trial[];
  /** From the first set. Only a later set that is whole has one. */
  readonly distance_m?: number;
}

export function setsOf({ protocol, steps }: Run): TrialSet[] {
  const sets = steps.flatMap(({ trials }, step) => {
    const planned = protocol.steps[step];
    return planned?.kind === "trials" ? { step, name: planned.name, trials } : [];
  });
  return sets.map((set, i) =>
    i > 0 && [sets[0], set].every(({ trials }) => trials.length === protocol.lamps.length)
      ? { ...set, distance_m: netDistance_m(sets[0].trials, set.trials) }
      : set
  );
}

const SHOWN = { sets: 8, points: 60 };

/** The first set and the latest, with few enough points for a state topic. */
export function outlineOf(run: Run): NonNullable<Progress["run"]>["sets"] {
  return setsOf(run).filter((_, i, { length }) => i === 0 || i > length - SHOWN.sets).map(({ trials, ...set }) => ({
    ...set,
    paths: trials.map(({ lamp, x_m, y_m }) => {
      const count = Math.min(SHOWN.points, x_m.length);
      const kept = Array.from({ length: count }, (_, i) => Math.round(i * (x_m.length - 1) / Math.max(1, count - 1)));
      return { lamp, points: kept.map((i): [number, number] => [rounded(x_m[i], 3), rounded(y_m[i], 3)]) };
    }),
  }));
}
