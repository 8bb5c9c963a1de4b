import { z } from "zod";
import { command, identifier, type Payload, topic } from "../topic.ts";
import { geometry, JOINT_KEYS, MAX_AIM_REQUESTS, metres, PLACE_KEYS, share, WISH_KEYS } from "./aiming.ts";

/** A tall person, with room above and below. */
export const FRAME_M = 2.2;
const MAX_CLIP_S = 30;

const gazer = identifier.describe("The gazer's name.");
const frame_m = z.number().min(0.05).max(1000).optional()
  .describe(`The height that the picture is to span at the target. Default: ${FRAME_M}.`);

const gaze = z.object({ ...WISH_KEYS, frame_m });
export type Gaze = z.infer<typeof gaze>;

export const GAZES = topic({
  channel: "gazes",
  owner: "any",
  kind: "stream",
  description:
    "Everything that the sender wants looked at. It replaces the sender's last list, and lapses after 0.5 s.",
  schema: z.object({ gazes: z.array(gaze).max(MAX_AIM_REQUESTS) }),
});

const view = z.object({
  name: gazer,
  x_m: metres,
  y_m: metres,
  z_m: metres,
  direction: z.array(z.number()).length(3).describe("A unit vector, as ordered."),
  fov_deg: z.number().describe("The angle across the picture."),
  holder: z.string().optional().describe("`agent/id` of the gaze that has it, `operator` or `calibration`."),
});
export type View = z.infer<typeof view>;

export const VIEWS = topic({
  channel: "views",
  owner: "gazers",
  kind: "stream",
  period_ms: 1000,
  description: "Where each gazer looks, and for whom. About 8 times a second while that changes, otherwise once.",
  schema: z.object({ views: z.array(view) }),
});

const code = z.int().min(0).max(255).optional();
export const EXPOSURES = ["auto", "manual", "shutter", "iris", "bright"] as const;
export const WHITE_BALANCES = ["auto", "indoor", "outdoor"] as const;
export const EFFECTS = [
  "off",
  "pastel",
  "negative",
  "sepia",
  "black-and-white",
  "solarise",
  "mosaic",
  "slim",
  "stretch",
] as const;
export const DIGITAL_EFFECTS = ["off", "still", "flash", "luminance-key", "trail"] as const;

export const SETTING_KEYS = {
  exposure: z.enum(EXPOSURES).optional().describe("What is set by hand; the camera sets the rest. Default: `auto`."),
  shutter: code.describe("The model's own code. For exposure `manual` or `shutter`."),
  iris: code.describe("The model's own code. For exposure `manual` or `iris`."),
  gain: code.describe("The model's own code. For exposure `manual`."),
  bright: code.describe("The model's own code. For exposure `bright`."),
  compensation: z.int().min(-7).max(7).optional().describe("Steps brighter than the camera would choose."),
  backlight: z.boolean().optional(),
  white_balance: z.enum(WHITE_BALANCES).optional(),
  effect: z.enum(EFFECTS).optional(),
  digital_effect: z.enum(DIGITAL_EFFECTS).optional(),
  mirror: z.boolean().optional(),
  freeze: z.boolean().optional(),
};
export type Settings = z.infer<z.ZodObject<typeof SETTING_KEYS>>;

const fov = z.number().min(0.1).max(170);
const optics = z.object({
  roll_deg: z.number().min(-360).max(360).describe("The roll of the camera on its head, clockwise as it looks."),
  skew_deg: z.number().min(-20).max(20).describe("How far it looks to the right of its head."),
  fov_deg: z.array(fov).min(2).max(50).describe("Across the picture, at even steps of zoom from wide to tele.")
    .refine((all) => all.every((each, i) => i === 0 || each < all[i - 1]), "must narrow at every step"),
  aspect: z.number().min(0.25).max(4).describe("The picture's width over its height."),
});
export type Optics = z.infer<typeof optics>;

export const sight = z.object({ geometry, optics });
/** All that decides what a gazer sees at given motor positions. */
export type Sight = z.infer<typeof sight>;

export const GAZERS = topic({
  channel: "gazers",
  owner: "gazers",
  kind: "state",
  description: "The agent's gazers, and where their pictures are served.",
  schema: z.object({
    url: z.string().max(300).optional().describe(
      "The address of the HTTP server. There is none while pictures are off.",
    ),
    gazers: z.array(z.object({
      name: gazer,
      nominal: sight.describe("The geometry as the site file has it."),
      measured: sight.optional().describe("Once it is calibrated."),
      upright_only: z.boolean().describe("Its head could turn the picture over, and is not allowed to."),
      video: z.boolean(),
      overridden: z.boolean(),
      settings: z.object(SETTING_KEYS),
    })),
  }),
});
export type GazersState = Payload<typeof GAZERS>;

export const ADJUST = command({
  channel: "adjust",
  owner: "gazers",
  description: "Sets exposure and picture effects, until the agent restarts. What is left out stays as it is.",
  schema: z.object({
    gazer: gazer.optional().describe("By name. Default: all."),
    reset: z.boolean().optional().describe("Go back to the site file's settings first."),
    ...SETTING_KEYS,
  }),
  reply: z.object({}),
});

export const OVERRIDE_GAZER = command({
  channel: "override-gazer",
  owner: "gazers",
  description: "Takes a gazer from the brain and aims it, until it is released or the agent restarts.",
  schema: z.object({ gazer, at: z.object({ ...PLACE_KEYS, frame_m }).nullable().describe("`null` releases it.") }),
  reply: z.object({}),
});

const stored = z.object({
  url: z.string().describe("Where to fetch it."),
  expires: z.string().describe("When it is deleted, at the latest, in ISO 8601."),
});
export type Stored = z.infer<typeof stored>;

export const SNAPSHOT = command({
  channel: "snapshot",
  owner: "gazers",
  description: "Stores a gazer's next picture as a JPEG file. Refused while pictures are off.",
  schema: z.object({ gazer }),
  reply: stored,
});

export const CLIP = command({
  channel: "clip",
  owner: "gazers",
  description: "Stores a gazer's next seconds as an MP4 file, and then answers. Refused while pictures are off.",
  schema: z.object({ gazer, length_s: z.number().min(0.5).max(MAX_CLIP_S) }),
  reply: stored,
});

export const stance = z.object({ ...JOINT_KEYS, zoom: share.describe("From 0 at wide to 1 at tele.") });
export type Stance = z.infer<typeof stance>;

export const JOG_GAZER = command({
  channel: "jog-gazer",
  owner: "gazers",
  description: "For the wizard: sets a gazer's motors and turns its picture effects off, for 2 s.",
  schema: z.object({ gazer, ...stance.shape }),
  reply: z.object({
    stance: stance.describe("The nearest that the motors' steps allow."),
    arrived: z.boolean(),
    problem: z.string().optional().describe("Why it will not arrive."),
  }),
});

export const blob = z.object({
  x: z.number().describe("How far its centroid is right of the picture's middle, in picture widths."),
  y: z.number().describe("How far it is above the picture's middle, in picture widths."),
  area: z.number().describe("Its area, in square picture widths."),
  aspect: optics.shape.aspect,
});
export type Blob = z.infer<typeof blob>;

export const SPOT = command({
  channel: "spot",
  owner: "gazers",
  description: "For the wizard: looks before, while and after a tile is lit, and says where the picture blinked.",
  schema: z.object({ gazer, phase: z.enum(["before", "lit", "after"]) }),
  reply: z.object({ blob: blob.optional().describe("With `after`, if one thing clearly blinked.") }),
});

export const CALIBRATE_GAZERS = command({
  channel: "calibrate-gazers",
  owner: "gazers",
  description: "Replaces the calibration of some gazers, after keeping a dated copy of the last one.",
  schema: z.object({ gazers: z.array(z.object({ name: gazer, ...sight.shape })) }),
  reply: z.object({ backup: z.string().optional().describe("The copy's path on the agent's host.") }),
});

const CAMERA_FAULTS = ["silent", "busy", "refusing", "jammed", "restart", "covered", "none"] as const;
export type CameraFault = typeof CAMERA_FAULTS[number];

export const CAMERA_FAULT = command({
  channel: "camera-fault",
  owner: "twin",
  description: "Breaks or mends a simulated gazer's camera.",
  schema: z.object({
    gazer,
    fault: z.enum(CAMERA_FAULTS).describe("A `jammed` one never finishes a move; a `covered` one sees nothing."),
  }),
  reply: z.object({}),
});

const vector = z.tuple([z.number(), z.number(), z.number()]).readonly();

export const GAZING = command({
  channel: "gazing",
  owner: "twin",
  description: "Asks where the simulated gazers really look. For tests and experiments, never for agents.",
  schema: z.object({}),
  reply: z.object({
    gazers: z.array(z.object({
      agent: identifier,
      name: gazer,
      origin: vector,
      direction: vector,
      zoom: share,
      fov_deg: z.number().describe("The angle across the picture."),
    })),
  }),
});
