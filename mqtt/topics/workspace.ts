import { z } from "zod";
import { command, identifier, type Payload, topic } from "../topic.ts";

/** A raster shows every fourth cell of a node, in bins of 5 ms. */
export const RASTER = { every: 4, bin_ms: 5 };
/** A motor layer acts from this level. */
export const ACTING = 0.25;

const names = z.array(identifier).max(40).readonly();
const speed = z.number().min(0).max(1).describe("Against the clock. 0 is paused.");
const held = z.record(identifier, z.number().min(-Math.PI).max(Math.PI))
  .describe("Stimuli that are set by hand, by sense: a bearing for a direction, and otherwise a level from 0 to 1.");

export const WORKSPACE = topic({
  channel: "workspace",
  owner: "workspace",
  kind: "state",
  description: "What a global workspace is made of, and how it is being probed.",
  schema: z.object({
    backend: z.string().max(500),
    neurons: z.int(),
    synapses: z.int(),
    nodes: names,
    fields: z.array(z.object({
      name: identifier,
      code: z.enum(["scalar", "direction", "profile"]),
      cells: z.int(),
      sensed: z.boolean(),
    })).max(40).describe("The fields of each node, in the order of its cells."),
    behaviours: names,
    silenced: names,
    held,
    speed,
  }),
});
export type WorkspaceState = Payload<typeof WORKSPACE>;

export const THOUGHT = topic({
  channel: "thought",
  owner: "workspace",
  kind: "stream",
  description: "What a global workspace did in its last steps, up to 20 times a second.",
  schema: z.object({
    to_s: z.number().describe("The end, in the network's own time."),
    saliences: z.record(identifier, z.number()).describe("By behaviour. 1 is 60 Hz."),
    desires: z.record(identifier, z.number()).describe("A level, or a bearing. A direction that has none is left out."),
    rasters: z.array(z.base64().max(10_000)).max(8).describe(
      "For each node: a row of bits for each 5 ms, padded to whole bytes, with one for every fourth cell, lowest first.",
    ),
  }),
});
export type Thought = Payload<typeof THOUGHT>;

export const PROBE_WORKSPACE = command({
  channel: "probe-workspace",
  owner: "workspace",
  description: "Slows a global workspace, silences behaviours or sets its stimuli. What is left out stays as it is.",
  schema: z.object({ speed: speed.optional(), silenced: names.optional(), held: held.optional() }),
  reply: z.object({}),
});
