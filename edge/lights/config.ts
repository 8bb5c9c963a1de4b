import { z } from "zod";
import { duration } from "../../core/duration.ts";
import { quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { rgb, type Zone, ZONE_KEYS } from "../../mqtt/topics/lights.ts";
import { type Mount, mountSchema } from "../aiming/mount.ts";
import { type Motion, motionSchema } from "../aiming/pointer.ts";
import { type UniverseConfig, universeSchema } from "./dmx/config.ts";
import { PATCH_KEYS, type PatchConfig, TRAVEL_KEYS, type TravelConfig } from "./patch.ts";

export interface FingerConfig extends PatchConfig, TravelConfig {
  readonly mount: Mount;
}

export interface LampsConfig {
  readonly strike: "at_start" | "on_command";
  /** The seconds between striking one lamp and the next. */
  readonly spacing: number;
  readonly cooling: number;
}

export interface LightsConfig {
  readonly universes: Readonly<Record<string, UniverseConfig>>;
  readonly fingers: Readonly<Record<string, FingerConfig>>;
  readonly ambient: Readonly<Record<string, PatchConfig & { readonly count: number }>>;
  readonly house: readonly number[];
  readonly no_go: Readonly<Record<string, Zone>>;
  readonly motion: Motion;
  readonly lamps: LampsConfig;
  readonly rate_hz: number;
}

/** The same config with every link replaced by the twin. */
export function withTwinLinks(config: LightsConfig): LightsConfig {
  const universes = Object.entries(config.universes)
    .map(([name, universe]) => [name, { ...universe, link: { scheme: "twin" } }]);
  return { ...config, universes: Object.fromEntries(universes) };
}

export function lightsConfig(): ConfigSchema<LightsConfig> {
  return z.strictObject({
    universes: z.record(identifier, universeSchema).describe("The DMX outputs, by a name that is unique in the site."),
    fingers: z.record(identifier, z.strictObject({ ...PATCH_KEYS, ...TRAVEL_KEYS, mount: mountSchema })).default({})
      .describe("Moving heads, by name."),
    ambient: z.record(
      identifier,
      z.strictObject({
        ...PATCH_KEYS,
        count: z.int().min(1).max(512).default(1).describe("Like fixtures, at addresses that follow on."),
      }),
    ).default({}).describe("Groups of fixed lights, by name, in their order round the ring."),
    house: rgb.default([120, 90, 55]).describe(
      "The ambient colour while the brain is quiet. Default: a dim warm white.",
    ),
    no_go: z.record(identifier, z.strictObject(ZONE_KEYS)).default({}).describe("Boxes that no beam may touch."),
    motion: motionSchema.describe("The limits on how the fingers move."),
    lamps: z.strictObject({
      strike: z.enum(["at_start", "on_command"]).default("at_start")
        .describe("With opening hours, `at_start` is before each opening, and both douse at closing."),
      spacing: duration("5s").describe("From one strike to the next, to spare the breakers."),
      cooling: duration("8min").describe("The time from dousing a lamp until it may be struck."),
    }).prefault({}).describe("How discharge lamps are struck and doused."),
    rate_hz: z.number().min(10).max(44).default(40).describe("Frames per second on every universe."),
  }).superRefine((config, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    const universes = Object.keys(config.universes);
    if (universes.length === 0) refuse(["universes"], "needs at least one");
    for (const key of ["fingers", "ambient"] as const) {
      for (const [name, { universe }] of Object.entries(config[key])) {
        if (key === "ambient" && Object.hasOwn(config.fingers, name)) refuse([key, name], "a finger has that name too");
        if (universes.includes(universe)) continue;
        refuse([key, name, "universe"], `there is no universe ${quote(universe)}${suggestion(universe, universes)}`);
      }
    }
  });
}
