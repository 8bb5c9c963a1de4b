import { z } from "zod";
import { command, type Payload, topic } from "../topic.ts";

/** The most characters in one string. */
export const MAX_CHARACTERS = 16_384;
export const PLOT_TYPES = ["BAR", "RASTER", "LINE"] as const;
export const LAYOUTS = ["HORIZONTAL", "VERTICAL", "GRID"] as const;
export const line: z.ZodString = z.string().min(1).max(MAX_CHARACTERS).regex(/^[^\n\r]*$/, "must be one line");
const label = z.string().max(200);

export const SAY = command({
  channel: "say",
  owner: "bridge",
  description: "Gives the [bridge](bridge.md) a string, as a client on its socket would.",
  schema: z.object({ text: line }),
  reply: z.object({}),
});

export const SAID = topic({
  channel: "said",
  owner: "bridge",
  kind: "event",
  description: "Every string that passes the bridge, but for heartbeats and lists of numbers.",
  schema: z.object({
    text: line,
    from: label.describe("`network` and `bridge` speak to the clients. Others are `mqtt`, `voice` or `client-N`."),
  }),
});

export const SWITCHBOARD = topic({
  channel: "switchboard",
  owner: "bridge",
  kind: "state",
  description: "The bridge's address, touchpad and plots, as its config lays them out.",
  schema: z.object({
    address: label.optional().describe("The address of its socket."),
    keys: z.array(z.object({ key: label, about: label })),
    prompt: z.object({ text: line, most: z.int() }).optional().describe("It is waiting for `GRADE`, from 0 to `most`."),
    tabs: z.array(z.object({
      name: label,
      layout: z.enum(LAYOUTS),
      plots: z.array(
        z.object({ id: z.int(), name: label, type: z.enum(PLOT_TYPES), labels: z.array(label), rows: z.int() }),
      ),
    })),
  }),
});
export type SwitchboardState = Payload<typeof SWITCHBOARD>;

export const PLOTS = topic({
  channel: "plots",
  owner: "bridge",
  kind: "stream",
  description: "What each of those plots shows, five times a second.",
  schema: z.object({
    tick: z.int(),
    plots: z.array(z.object({
      span: z.int().describe("How many ticks the plot shows."),
      series: z.array(z.array(z.number())).describe(
        "A bar has one number. A line or a raster has a tick and a value, or a row, in turn.",
      ),
    })).describe("The plots, by `id`."),
  }),
});
export type PlotData = Payload<typeof PLOTS>["plots"][number];

export const COLOUR_NAMES = ["red", "blue"] as const;
const colour = z.enum(COLOUR_NAMES);

export const POINTING = topic({
  channel: "pointing",
  owner: "pointer",
  kind: "state",
  description: "The colour that the avatar sees, and where it points.",
  schema: z.object({ colour: colour.optional(), side: z.enum(["left", "right"]).optional() }),
});
export type Pointing = Payload<typeof POINTING>;

export const teaching = z.object({
  left: colour.describe("The colour for which it should point left."),
  rewards: z.boolean().describe("The twin grades each answer itself."),
});
export type Teaching = z.infer<typeof teaching>;

export const LESSON = topic({
  channel: "lesson",
  owner: "twin",
  kind: "state",
  isOptional: true,
  description: "What the simulated teacher wants, and how the avatar has done.",
  schema: teaching.extend({
    trials: z.int(),
    right: z.array(z.boolean()).max(100).describe("The latest answers, oldest first."),
  }),
});

export const TEACH = command({
  channel: "teach",
  owner: "twin",
  description: "Changes what the simulated teacher does.",
  schema: teaching.partial(),
  reply: z.object({}),
});
