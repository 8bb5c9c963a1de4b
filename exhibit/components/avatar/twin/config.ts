import { z } from "zod";
import type { SecretSource } from "../../../../core/secret.ts";
import type { AvatarConfig } from "../../../../edge/avatar/config.ts";
import { configsOf, type Site } from "../../../site/site.ts";
import { type MapName, MAPS } from "./maps.ts";

const RIVALS = ["waypoint", "walker"] as const;

export interface ArenaConfig {
  readonly map: MapName;
  readonly rivals: readonly typeof RIVALS[number][];
}

export const arenaKeys: z.ZodType<ArenaConfig> = z.strictObject({
  map: z.enum(Object.keys(MAPS) as MapName[]).default("cloister").describe("`hall` is empty, for staging."),
  rivals: z.array(z.enum(RIVALS)).max(15).default(["waypoint"])
    .describe(
      "Each is a `waypoint` bot or a random `walker`, and is called so: `walker`, `walker-2`. Default: one bot.",
    ),
}).prefault({}).describe("The game that an `avatar` joins.");

/** The arena is locked with the first password that one of its avatars has. */
export function arenaSecrets(site: Site): SecretSource[] {
  const simulated = configsOf<AvatarConfig>(site, "avatar").filter(({ link }) => link.scheme === "twin");
  return simulated.flatMap(({ password }) => password ?? []).slice(0, 1);
}
