import { z } from "zod";
import { type SecretSource, secretSource } from "../../core/secret.ts";
import type { ConfigSchema } from "../../mqtt/agent.ts";
import { playerName } from "../../mqtt/topics/avatar.ts";
import { type LinkAddress, linkAddress } from "../link/address.ts";

export interface AvatarConfig {
  readonly link: LinkAddress;
  readonly name: string;
  readonly observe?: string;
  readonly password?: SecretSource;
  readonly vision_s: number;
  readonly correction: boolean;
}

export const GAME_DEVICE = "game";
export const USUAL_PORTS = { bots: 3000, observers: 3002 } as const;

export function avatarConfig(): ConfigSchema<AvatarConfig> {
  return z.strictObject({
    link: linkAddress.refine(({ scheme }) => scheme === "tcp" || scheme === "twin", "must be tcp:HOST:PORT or twin")
      .describe("`tcp:HOST:PORT` or `twin`. The usual port is 3000 for a bot and 3002 for an observer."),
    name: playerName.default("NeuroBot").describe("The bot's, in the game."),
    observe: playerName.optional().describe("A player's name. It then watches that player, and has no bot."),
    password: secretSource.optional().describe("The server's: `{ file: PATH }` or `{ env: VARIABLE }`."),
    vision_s: z.number().min(0.05).max(0.25).default(0.1).describe("Game seconds between two looks at the world."),
    correction: z.boolean().default(false).describe("Ordinary code corrects its aim and chooses its weapon."),
  });
}

/** The same config on the twin, with no need of the secret. */
export function withTwinLinks(config: AvatarConfig): AvatarConfig {
  return { ...config, link: { scheme: "twin" }, password: undefined };
}
