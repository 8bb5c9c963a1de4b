import { z } from "zod";
import type { Format } from "../../core/store.ts";
import { JOINT_KEYS, share } from "../../mqtt/topics/aiming.ts";
import { manualLook } from "../../mqtt/topics/lights.ts";

const desk = z.object({
  /** When it was saved, by the host's calendar clock. */
  saved_ms: z.number(),
  blackout: z.boolean(),
  grand_master: share,
  overrides: z.array(z.object({ name: z.string(), look: manualLook })),
  joints: z.array(z.object({ name: z.string(), ...JOINT_KEYS })),
  lamps: z.array(
    z.object({
      name: z.string(),
      lit: z.boolean(),
      wanted: z.boolean().optional(),
      scheduled: z.boolean().optional(),
      cooling_s: z.number().min(0),
    }),
  ),
});

/** What the operator has set, and how the fixtures were left. */
export type Desk = z.infer<typeof desk>;

export const DESK_FORMAT: Format<Desk> = { name: "desk", version: 1, schema: desk };
