import { z } from "zod";
import { duration, durationKey } from "../../../core/duration.ts";
import { Findings } from "../../../core/findings.ts";
import { YamlSource } from "../../../core/yaml_source.ts";
import { LAMP_COUNT, lampNumber, type Sided } from "../../../mqtt/topics/tissue.ts";
import { gains, type Mode, MODES } from "../../../mqtt/topics/trials.ts";

/** One step, with everything that the steps before it have set. */
export type Step =
  & { readonly mode: Mode; readonly gains: Sided }
  & (
    | { readonly kind: "trials"; readonly name: string }
    | { readonly kind: "stimulate"; readonly lamp: number; readonly for_s: number }
    | { readonly kind: "rest"; readonly for_s: number }
  );

export interface Protocol {
  readonly title: string;
  readonly lamps: readonly number[];
  /** The longest that a trial may last. */
  readonly longest_s: number;
  readonly steps: readonly Step[];
}

const MAX_STEPS = 200;
const MAX_TRIAL_S = 300;
const words = (most: number) =>
  z.union([z.string(), z.number().transform(String)], { error: "must be text" }).pipe(z.string().min(1).max(most));
const gain = z.number().min(0).max(100).optional();
const stepKeys = {
  trials: words(100).optional(),
  stimulate: z.strictObject({ lamp: lampNumber, for: durationKey }).optional(),
  rest: durationKey.optional(),
  gains: z.strictObject({ left: gain, right: gain }).optional(),
  mode: z.enum(MODES).optional(),
};

const fileSchema = z.strictObject({
  version: z.literal(1).optional(),
  title: words(200),
  lamps: z.array(lampNumber).min(1).max(LAMP_COUNT).refine(
    (all) => new Set(all).size === all.length,
    "lists a lamp twice",
  )
    .default([7, 8, 1, 2, 3]),
  longest: duration("60s").refine((time_s) => time_s <= MAX_TRIAL_S, `must be at most ${MAX_TRIAL_S}s`),
  steps: z.array(
    z.strictObject(stepKeys).superRefine((step, context) => {
      if (context.issues.length > 0 || Object.keys(step).length === 1) return;
      context.addIssue({
        code: "custom",
        message: `must be one of ${Object.keys(stepKeys).join(", ")}, after a dash of its own`,
      });
    }),
  ).max(MAX_STEPS).refine((all) => all.some((step) => step.trials ?? step.stimulate), "needs trials, or stimulate"),
});

/** Throws an `InputError` with everything that is wrong with the file. */
export async function readProtocol(file: string): Promise<Protocol> {
  const source = await YamlSource.read(file);
  const findings = new Findings(source);
  const written = findings.parse(fileSchema, source.data, []);
  findings.settle();
  const { title, lamps, longest, steps } = written!;
  let set: Pick<Step, "mode" | "gains"> = { mode: "direct", gains: [1, 1] };
  return {
    title,
    lamps,
    longest_s: longest,
    steps: steps.flatMap(({ trials, stimulate, rest, gains, mode = set.mode }): Step | [] => {
      set = { mode, gains: [gains?.left ?? set.gains[0], gains?.right ?? set.gains[1]] };
      if (trials) return { ...set, kind: "trials", name: trials };
      if (stimulate) return { ...set, kind: "stimulate", lamp: stimulate.lamp, for_s: stimulate.for };
      return rest ? { ...set, kind: "rest", for_s: rest } : [];
    }),
  };
}

const setting = { mode: z.enum(MODES), gains };
/** As a run keeps it, so that editing the file does not change a run that has begun. */
export const storedProtocol: z.ZodType<Protocol> = z.object({
  title: z.string(),
  lamps: z.array(lampNumber).min(1),
  longest_s: z.number(),
  steps: z.array(z.discriminatedUnion("kind", [
    z.object({ ...setting, kind: z.literal("trials"), name: z.string() }),
    z.object({ ...setting, kind: z.literal("stimulate"), lamp: lampNumber, for_s: z.number() }),
    z.object({ ...setting, kind: z.literal("rest"), for_s: z.number() }),
  ])),
});

export function describeStep(step: Step): string {
  const time = (time_s: number): string => time_s % 60 === 0 ? `${time_s / 60} min` : `${time_s} s`;
  if (step.kind === "rest") return `Rest for ${time(step.for_s)}`;
  const notes = [
    ...step.gains.flatMap((gain, side) => gain === 1 ? [] : `${side ? "right" : "left"} gain × ${gain}`),
    ...step.kind === "trials" && step.mode === "reverse" ? ["reverse mode"] : [],
  ];
  const what = step.kind === "trials" ? step.name : `Lamp ${step.lamp} for ${time(step.for_s)}, standing at home`;
  return notes.length > 0 ? `${what} (${notes.join(", ")})` : what;
}
