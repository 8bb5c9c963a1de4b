import { z } from "zod";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { type Teaching, teaching } from "../../mqtt/topics/bridge.ts";
import { type ArenaConfig, arenaKeys } from "../components/avatar/twin/config.ts";
import type { GroupOptions } from "./crowd/guide.ts";
import type { Flaws } from "../components/floor/twin/tiles.ts";
import type { PenConfig } from "../components/robot/twin/robots.ts";
import { type PreparationConfig, preparationKeys } from "../components/tissue/twin/preparation.ts";

export interface SoundConfig {
  readonly reverberation_s: number;
  readonly noisiness: number;
  readonly recordings: Readonly<Record<string, readonly string[]>>;
  readonly microphone_error_m?: number;
  readonly swapped_channels: number;
  /** No site key: a rehearsal sets it when it leaves the microphones out. */
  readonly stand_in?: boolean;
}

export interface TwinConfig extends GroupOptions, Flaws, SoundConfig, PenConfig {
  readonly crowd?: string;
  readonly miswired: number;
  readonly mounting_error: number;
  readonly tissue: PreparationConfig;
  readonly arena: ArenaConfig;
  readonly teacher: Teaching;
}

export function twinConfig(): ConfigSchema<TwinConfig> {
  const share = z.number().min(0).max(1);
  return z.strictObject({
    crowd: z.string().min(1).optional().describe("A table of `t_s,id,x_m,y_m` to replay instead of guided groups."),
    group_size: z.int().min(0).max(10_000).default(25).describe("About how many come in together. 0 is nobody."),
    wheelchair_share: share.default(0.03).describe("Of the visitors."),
    child_share: share.default(0.2).describe("Of the visitors."),
    gain_spread: z.number().min(0).max(0.3).default(0.05).describe("Standard deviation of the tiles' gain."),
    miswired: z.int().min(0).max(10_000).default(0).describe("Pairs of tiles that are cabled in each other's place."),
    mounting_error: share.default(1)
      .describe("How badly heads are hung. At 1 they are up to 0.3 m and 10° out on each axis, and 5 % in travel."),
    noise_kg: z.number().min(0).max(5).default(0.5).describe("Standard deviation of a tile's reading."),
    drift_kg: z.number().min(0).max(10).default(1).describe("How far a tile's zero wanders in about an hour."),
    reverberation_s: z.number().min(0.1).max(5).default(1).describe("For a sound in the hall to fall by 60 dB."),
    noisiness: z.number().min(0).max(10).default(1).describe(
      "How often visitors clap, call and whistle. They always murmur, and their steps are always heard.",
    ),
    recordings: z.record(identifier, z.array(z.string().min(1)).min(1).max(100)).default({})
      .describe("WAV files to use for a kind of sound, such as `clap`, or for the `crowd`'s noise."),
    microphone_error_m: z.number().min(0).max(0.5).optional()
      .describe("How far each microphone is from its place. Default: 0, and 0.2 for `calibrate --twin`."),
    swapped_channels: z.int().min(0).max(32).default(0).describe(
      "Pairs of microphones that are in each other's sockets.",
    ),
    individual: z.enum(["k1", "k2"]).default("k1").describe("Which Khepera it is. `k2` is short-sighted in front."),
    walls: z.enum(["plain", "striped"]).default("plain").describe("Of a robot's box. Stripes are 14 mm wide."),
    maze: z.boolean().default(false).describe("Each robot is in a maze, and not in an empty box."),
    tissue: preparationKeys,
    arena: arenaKeys,
    teacher: z.strictObject({
      left: teaching.shape.left.default("red"),
      rewards: teaching.shape.rewards.default(false),
    })
      .prefault({}).describe("Who holds up cards to a `pointer`."),
  });
}
