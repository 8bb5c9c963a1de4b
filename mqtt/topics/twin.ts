import { z } from "zod";
import { command, topic } from "../topic.ts";

/** A weight that is not pressed again within this time is lifted, so that a closed browser leaves nothing behind. */
export const PRESS_LASTS_MS = 2000;

export const PRESS = command({
  channel: "press",
  owner: "twin",
  description:
    "Puts someone of this weight in the simulated room, or moves them. It lifts after 2 s unless pressed again.",
  schema: z.object({
    presser: z.string().max(80).describe("Any name. Each presser has one weight."),
    x_m: z.number(),
    y_m: z.number(),
    kg: z.number().min(0).max(500).describe("0 lifts it."),
    jump: z.boolean().optional().describe("It jumps there from where it is, which takes 0.6 s."),
    walk: z.boolean().optional().describe("It is a person: it goes there round the visitors, who make way for it."),
  }),
  reply: z.object({}),
});

const tally = z.object({ noticed: z.int(), followed: z.int() });

export const PUBLIC = command({
  channel: "public",
  owner: "twin",
  description: "Changes the simulated visitors, and asks what they hide. For tests and experiments, never for agents.",
  schema: z.object({
    group_size: z.int().min(0).max(10_000).optional().describe("The size of a group, from the next group on."),
    change_tastes: z.boolean().optional().describe("Gives each crowdedness another best cue."),
  }),
  reply: z.object({
    best_cues: z.array(z.string()).describe("The best cue for each crowdedness."),
    best: tally.describe("How often the best cue has been noticed and followed."),
    others: tally,
  }),
});

const TILE_FAULTS = ["dead", "stuck", "saturated", "overheating", "restart", "replaced", "cut", "none"] as const;
export type TileFault = typeof TILE_FAULTS[number];

export const FAULT = command({
  channel: "fault",
  owner: "twin",
  description: "Breaks or mends a simulated tile.",
  schema: z.object({
    tile: z.string().describe("The tile's name."),
    fault: z.enum(TILE_FAULTS).describe("`cut` is of the ring's cable into the tile; a `replaced` tile has no config."),
  }),
  reply: z.object({}),
});

const vector = z.tuple([z.number(), z.number(), z.number()]).readonly();

export const SHINING = command({
  channel: "shining",
  owner: "twin",
  description: "Asks what someone in the simulated room would see of the lights. No agent does.",
  schema: z.object({}),
  reply: z.object({
    lights: z.array(z.object({
      agent: z.string(),
      name: z.string(),
      level: z.number(),
      colour: vector.describe("Red, green and blue, to 1."),
      beam: z.object({ origin: vector, direction: vector }).optional().describe(
        "The beam of a finger, as it really points.",
      ),
    })),
  }),
});

export const DEVICES = topic({
  channel: "devices",
  owner: "twin",
  kind: "state",
  isOptional: true,
  description: "Where agents in other processes on the twin's machine find their simulated devices.",
  schema: z.object({
    ports: z.record(z.string(), z.int().min(1).max(65_535)).describe("A TCP port on loopback for each `agent/device`."),
  }),
});
