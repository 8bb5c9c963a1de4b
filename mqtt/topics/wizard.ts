import { z } from "zod";
import { command, topic } from "../topic.ts";

const text = z.string().max(2000);

const turn = z.number().min(-360).max(360).optional();

const prompt = z.object({
  text: text.describe("What to do now."),
  problem: text.optional().describe("Why the last attempt was refused, and what to check."),
  progress: z.number().min(0).max(1).optional().describe("The share of this step that is done."),
  number: z.object({ label: text, unit: text, min: z.number(), max: z.number() }).optional()
    .describe("A value that the answer needs."),
  choices: z.array(z.object({ id: text, label: text, usual: z.boolean().optional().describe("What Enter does.") }))
    .max(10).optional(),
  pad: z.boolean().optional().describe("Something is to be steered with `nudge`."),
  target: z.int().nonnegative().optional().describe("The index of the tile or cell to go to."),
  place: z.object({ x_m: z.number(), y_m: z.number() }).optional().describe("Where exactly, if that is known."),
  stand: z.boolean().optional().describe("Whoever steers is to stand at the place."),
  picture: z.object({ agent: text, gazer: text }).optional().describe("The gazer whose picture is to be centred."),
  done: z.array(z.int().nonnegative()).optional().describe("The indices of the tiles that are finished."),
});
export type Prompt = z.infer<typeof prompt>;

export const errorMap = z.object({
  label: text,
  columns: z.int().min(1).max(100),
  errors_cm: z.array(z.number().nullable()).max(10_000).describe("In rows from the greatest y; `null` off the floor."),
});
export type ErrorMap = z.infer<typeof errorMap>;

const run = z.object({
  subject: text,
  status: z.enum(["running", "paused", "review", "saved", "abandoned"]),
  steps: z.array(text).max(50).describe("Their titles."),
  step: z.int().nonnegative().describe("From 0. In review, one past the last."),
  prompt,
  summary: z.array(z.object({ label: text, value: text })).max(100).describe("In review, and once saved."),
  maps: z.array(errorMap).max(4).optional().describe("With the summary: the error over the floor."),
});
export type WizardRun = z.infer<typeof run>;

export const WIZARD = topic({
  channel: "wizard",
  owner: "calibration",
  kind: "state",
  description: "What the calibration wizard shows. The terminal and the console both draw this.",
  schema: z.object({
    subjects: z.array(z.object({ subject: text, title: text, about: text })).describe("What can be calibrated here."),
    run: run.optional(),
  }),
});

export const STEER = command({
  channel: "steer",
  owner: "calibration",
  description: "Moves the wizard on. Nothing changes in the installation until `accept`.",
  schema: z.object({
    action: z.enum(["start", "answer", "nudge", "back", "pause", "resume", "abandon", "accept"]),
    subject: text.optional().describe("For `start`."),
    choice: text.optional().describe("For `answer`: the `id` of one of the prompt's choices."),
    value: z.number().optional().describe("For `answer`, if the prompt has a `number`."),
    pan_deg: turn.describe("For `nudge`, if the prompt has a `pad`."),
    tilt_deg: turn,
  }),
  reply: z.object({}),
});
export type Steer = z.infer<typeof STEER.schema>;
