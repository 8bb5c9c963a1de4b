// The keys of Thibeault (2012), listings 3.1 to 3.5. docs/bridge.md says which are ours.
import { z } from "zod";
import { causeOf } from "../../core/errors.ts";
import { isLoopback, listenAddress, portNumber } from "../../core/listen.ts";
import { peerList } from "../../core/peers.ts";
import { LAYOUTS, line, PLOT_TYPES } from "../../mqtt/topics/bridge.ts";
import { controlsOf, isNumeral } from "./control.ts";

const USUAL_PORT = 20_001;
/** How long a stimulus lasts, unless it says. */
export const USUAL_TICKS = 50;

/** The thesis writes some numbers between quotation marks. */
const numeric = <T>(schema: z.ZodType<T>) =>
  z.preprocess((given) => typeof given === "string" && isNumeral(given.trim()) ? Number(given) : given, schema);
const whole = (least: number, most = 1e9) => numeric(z.int().min(least).max(most));
const real = numeric(z.number().min(-1e9).max(1e9));
const label = z.string().min(1).max(200);
const trigger = label.trim().pipe(line);
const count = whole(0).optional();
/** What the bridge is to say or do. `{value}` stands for a grade. */
const script = z.string().trim().pipe(line).superRefine((text, context) => {
  try {
    controlsOf(text.replaceAll("{value}", "0"));
  } catch (error) {
    context.addIssue({ code: "custom", message: causeOf(error) });
  }
});
const placing = { plotname: label.optional(), tabIndex: whole(1, 50).optional(), plotIndex: whole(1).optional() };

export const serverKeys = z.strictObject({
  host: listenAddress,
  port: numeric(portNumber).default(USUAL_PORT),
  allow: peerList.optional(),
}).superRefine(({ host, allow }, context) => {
  if (allow !== undefined || isLoopback(host)) return;
  const message =
    `${host} is beyond this machine, and the bridge has no passwords; add allow = ["192.168.1.0/24"], or use 127.0.0.1`;
  context.addIssue({ code: "custom", path: ["host"], message });
});

export const collectionKeys = z.strictObject({
  type: z.enum(["STANDARD", "MOVING", "RASTER", "VOLTAGE", "WEIGHT"]).default("STANDARD"),
  num_reports: whole(1, 100_000).default(500),
  period: whole(1).optional(),
  threshold: whole(0).default(0),
  NCSReports: count,
  plot: z.union([z.boolean(), z.enum(["YES", "NO"]).transform((word) => word === "YES")], {
    error: 'must be "YES" or "NO"',
  }).optional(),
  plotType: z.enum(PLOT_TYPES).optional(),
  ...placing,
}).refine(
  ({ type, period = Infinity, num_reports }) => period >= num_reports || !["STANDARD", "MOVING"].includes(type),
  {
    path: ["period"],
    message: "includes the counting, so it must be at least num_reports",
  },
);

export const reportKeys = z.strictObject({
  connection: label,
  command: trigger.optional(),
  cells: whole(1, 1000).optional(),
  ...placing,
});

export const stimulusKeys = z.strictObject({
  type: z.enum(["STATIC_OUTPUT", "DYNAMIC_OUTPUT", "TIMED_OUTPUT"]),
  command: trigger,
  connection: label,
  output: real.optional(),
  gain: real.default(1),
  frequency: whole(1).optional(),
  duration: whole(1).optional(),
  num_outputs: whole(1, 1e6).default(1),
}).superRefine(({ type, output, frequency, duration = 0 }, context) => {
  const refuse = (key: string, message: string): void => context.addIssue({ code: "custom", path: [key], message });
  if (type !== "DYNAMIC_OUTPUT" && output === undefined) refuse("output", "is missing");
  if (duration > (frequency ?? Infinity)) refuse("duration", `must be at most frequency, which is ${frequency}`);
});

export const controlKeys = z.strictObject({ type: z.literal("CONTROL"), command: trigger, output: script });

export const bindingKeys = z.strictObject({
  type: z.enum([
    "KEY_INSTANT",
    "KEY_REPEATED",
    "KEY_TIMED",
    "SERVER_KEY_INSTANT",
    "SERVER_KEY_REPEATED",
    "SERVER_KEY_TIMED",
  ]),
  key: trigger.optional(),
  about: label.optional(),
  voConnection: z.string().optional(),
  max_ticks: whole(1).default(1000),
  silence: whole(0).default(0),
  frequency: whole(1).default(USUAL_TICKS),
  num_outputs: whole(1, 10_000).default(1),
  max_input: whole(1, 1000).default(10),
  min_value: real.default(0),
  max_value: real.default(1),
  outputs: count,
}).refine(({ type, key }) => type.startsWith("SERVER") === (key === undefined), {
  path: ["key"],
  message: "is needed by the KEY types, and not by the SERVER_KEY ones",
});

export const actionKeys = z.preprocess(
  (given) => typeof given === "string" ? { output1: given } : given,
  z.strictObject({ ServerString: trigger.optional(), output1: script, output2: script.optional() }),
);

export const tabKeys = z.strictObject({ name: label, layout: z.enum(LAYOUTS).default("GRID"), num_plots: count });

export type Report = z.output<typeof reportKeys>;
export type Collection = z.output<typeof collectionKeys> & { readonly reports: readonly Report[] };
export type Stimulus = z.output<typeof stimulusKeys>;
export type Action = z.output<typeof actionKeys>;
export type Binding = z.output<typeof bindingKeys> & { readonly actions: readonly Action[] };
export type ServerConfig = z.output<typeof serverKeys>;

export interface BridgeConfig {
  readonly server: ServerConfig;
  /** The network's own name for each connection that has another. */
  readonly connections: Readonly<Record<string, string>>;
  readonly collections: readonly Collection[];
  readonly stimuli: readonly Stimulus[];
  readonly controls: readonly z.output<typeof controlKeys>[];
  readonly bindings: readonly Binding[];
  readonly tabs: readonly z.output<typeof tabKeys>[];
}
