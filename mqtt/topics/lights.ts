import { z } from "zod";
import { command, identifier, topic } from "../topic.ts";
import { geometry, JOINT_KEYS, MAX_AIM_REQUESTS, metres, PLACE_KEYS, share, WISH_KEYS } from "./aiming.ts";

export const UNIVERSE_SLOTS = 512;
/** Faster flashing can set off seizures (WCAG 2.3.1). */
export const MAX_FLASHES_HZ = 3;

const byte = z.int().min(0).max(255);
export const rgb: z.ZodType<number[]> = z.array(byte).length(3, "must be red, green and blue, such as [255, 128, 0]");

const STYLE_KEYS = {
  colour: rgb.optional().describe("Red, green and blue, to 255. A wheel gives its nearest slot. Default: white."),
  level: share.optional().describe("Default: 1. At 0 the shutter closes."),
  gobo: z.union([z.int().min(0).max(255), z.string().max(200)]).optional()
    .describe("By name, or by number from 1. Default, and where the fixture lacks it: none."),
  focus: share.optional().describe("From far to near. Default: by the distance."),
  flash_hz: z.number().min(0).max(MAX_FLASHES_HZ).optional().describe("Works the shutter. Default: 0, which is open."),
};
export type Style = z.infer<z.ZodObject<typeof STYLE_KEYS>>;

const spot = z.object({ ...WISH_KEYS, ...STYLE_KEYS });
export type Spot = z.infer<typeof spot>;

export const SPOTS = topic({
  channel: "spots",
  owner: "any",
  kind: "stream",
  description: "All the places that this agent wants lit by a finger. The list lapses after 0.5 s.",
  schema: z.object({ spots: z.array(spot).max(MAX_AIM_REQUESTS) }),
});

export const AMBIENT = topic({
  channel: "ambient",
  owner: "any",
  kind: "stream",
  description: "What the ambient lights should show. After 0.5 s without it they fade to the house colour.",
  schema: z.object({
    colours: z.array(rgb).min(1).max(1000)
      .describe("Each is red, green and blue, to 255. They are spread evenly round the ring, and blended between."),
    priority: z.number().optional().describe("Of several senders, the highest is shown. Default: 0."),
  }),
});

const BEAM_STATES = ["lit", "moving", "no-go", "out-of-reach", "dark"] as const;
export type BeamState = typeof BEAM_STATES[number];

export const BEAMS = topic({
  channel: "beams",
  owner: "lights",
  kind: "stream",
  period_ms: 100,
  description: "What the lights are being told, ten times a second.",
  schema: z.object({
    beams: z.array(z.object({
      finger: identifier,
      holder: z.string().optional().describe("`agent/id` of the spot that has it, or `operator`."),
      state: z.enum(BEAM_STATES).describe("Whether it is lit, or why not."),
      level: share,
      colour: rgb,
      direction: z.array(z.number()).length(3).describe("A unit vector from the finger."),
    })).describe("The fingers that are in use."),
    waiting: z.array(z.string()).describe("`agent/id` of each spot that has no finger."),
    ambient: z.array(rgb).describe("Round the ring; 60 at most, evenly picked."),
    house: z.boolean().describe("Nobody is colouring the ambient lights."),
  }),
});

export const manualLook = z.object({
  x_m: metres.optional().describe("With `y_m`, where a finger points. Default: where it is."),
  y_m: metres.optional(),
  z_m: PLACE_KEYS.z_m,
  ...STYLE_KEYS,
});
export type ManualLook = z.infer<typeof manualLook>;

const LAMP_STATES = ["off", "cooling", "waiting", "striking", "on", "dousing", "resetting"] as const;
export type LampState = typeof LAMP_STATES[number];

const interval = z.array(metres).length(2, "must be the two ends, such as [2, 4.5]");
export const ZONE_KEYS = {
  x_m: interval.describe("The least and the greatest x."),
  y_m: interval,
  z_m: interval.default([0, 3]).describe("Default: from the floor to 3 m."),
};
export type Zone = z.infer<z.ZodObject<typeof ZONE_KEYS>>;

const fixture = {
  name: identifier,
  model: z.string(),
  lamp: z.enum(LAMP_STATES),
  override: manualLook.optional(),
};

const rig = z.object({
  blackout: z.boolean(),
  grand_master: share,
  fingers: z.array(z.object({
    ...fixture,
    nominal: geometry.describe("The geometry as the site file has it."),
    measured: geometry.optional().describe("The geometry that calibration found."),
    beam_deg: z.number(),
    gobos: z.array(z.string()),
  })),
  ambient: z.array(z.object({ ...fixture, count: z.int() })),
  no_go: z.array(z.object({ name: identifier, ...ZONE_KEYS })),
});
export type Rig = z.infer<typeof rig>;

export const RIG = topic({
  channel: "rig",
  owner: "lights",
  kind: "state",
  description: "The fixtures, and what the operator has set.",
  schema: rig,
});

export const MASTER = command({
  channel: "master",
  owner: "lights",
  description: "Dims or blacks out every light, until changed again. It outlasts a restart.",
  schema: z.object({ blackout: z.boolean().optional(), grand_master: share.optional() }),
  reply: z.object({}),
});

export const OVERRIDE = command({
  channel: "override",
  owner: "lights",
  description: "Takes a finger or a group of ambient lights from the show, until released. It outlasts a restart.",
  schema: z.object({ fixture: identifier, look: manualLook.nullable().describe("`null` releases it.") }),
  reply: z.object({}),
});

export const LAMPS = command({
  channel: "lamps",
  owner: "lights",
  description: "Strikes or douses discharge lamps, or resets fixtures. The `rig` state shows how it goes.",
  schema: z.object({
    action: z.enum(["on", "off", "reset"]),
    fixtures: z.array(identifier).optional().describe("Default: all that can."),
  }),
  reply: z.object({}),
});

export const JOG = command({
  channel: "jog",
  owner: "lights",
  description: "For a wizard: for 2 s, darkens every finger but one, and sets that one's motors.",
  schema: z.object({ finger: identifier.optional().describe("Default: none."), ...JOINT_KEYS }),
  reply: z.object({ state: z.enum(BEAM_STATES) }),
});

export const SET_MOUNTS = command({
  channel: "set-mounts",
  owner: "lights",
  description: "Replaces the calibration of some fingers, after keeping a dated copy of the last one.",
  schema: z.object({ fingers: z.array(z.object({ name: identifier, measured: geometry })) }),
  reply: z.object({ backup: z.string().optional().describe("The copy's path on the agent's host.") }),
});

export const SLOTS = topic({
  channel: "slots",
  owner: "gazers",
  kind: "stream",
  description: "DMX values for the lights agent to send along with its own, since a universe has one sender.",
  schema: z.object({
    blocks: z.array(z.object({
      universe: identifier,
      address: z.int().min(1).max(UNIVERSE_SLOTS),
      values: z.array(byte).max(UNIVERSE_SLOTS),
    })).max(1000),
  }),
});
