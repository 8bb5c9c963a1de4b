import { z } from "zod";
import { duration } from "../../core/duration.ts";
import { type Reflexes, reflexesSchema } from "../../firmware/reflexes.ts";
import type { ConfigSchema, SiteFacts } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { GAIN } from "../../mqtt/topics/floor.ts";
import type { ChainConfig, ChainKind } from "./chain.ts";
import { boardKind } from "./firmata/kind.ts";
import { busKind } from "./interbus/kind.ts";
import { ringKind } from "./ring/kind.ts";

/** The ways to reach tiles, by their key in the site file. */
export const CHAIN_KINDS = { rings: ringKind, boards: boardKind, interbus: busKind };

export type ChainKey = keyof typeof CHAIN_KINDS;
type Chains = {
  readonly [Key in ChainKey]: Readonly<Record<string, Parameters<typeof CHAIN_KINDS[Key]["timing"]>[0]>>;
};

export interface FloorConfig extends Chains {
  readonly rate_hz: number;
  readonly overheat_c: number;
  /** After how many seconds a sensor whose reading does not change counts as stuck. */
  readonly stuck_after: number;
  readonly reflexes: Reflexes;
  readonly reflexes_from?: string;
  readonly gains: Readonly<Record<string, number>>;
}

export interface NamedChain {
  readonly key: ChainKey;
  readonly name: string;
  readonly kind: ChainKind<ChainConfig>;
  readonly config: ChainConfig;
}

const KINDS = Object.entries(CHAIN_KINDS) as [ChainKey, ChainKind<ChainConfig>][];
/** Below 20, one missed cycle would use up the time in which a tile must fall back to its reflexes. */
const RATE_HZ = { least: 20, most: 100 };

export function chainsOf(config: Chains): NamedChain[] {
  return KINDS.flatMap(([key, kind]) =>
    Object.entries(config[key]).map(([name, config]) => ({ key, name, kind, config }))
  );
}

/** The same config with every link replaced by the twin. */
export function withTwinLinks(config: FloorConfig): FloorConfig {
  const relinked = KINDS.map(([key]) => {
    const chains = Object.entries(config[key]).map(([name, chain]) => [name, { ...chain, link: { scheme: "twin" } }]);
    return [key, Object.fromEntries(chains)];
  });
  return { ...config, ...Object.fromEntries(relinked) };
}

export function floorConfig(site: SiteFacts): ConfigSchema<FloorConfig> {
  const chains = <Config extends ChainConfig>(kind: ChainKind<Config>) =>
    z.record(identifier, kind.schema(site)).default({}).describe(kind.description);
  return z.strictObject({
    rings: chains(CHAIN_KINDS.rings),
    boards: chains(CHAIN_KINDS.boards),
    interbus: chains(CHAIN_KINDS.interbus),
    rate_hz: z.number().min(RATE_HZ.least).max(RATE_HZ.most).default(50).describe("Cycles per second."),
    overheat_c: z.number().min(30).max(120).default(70).describe("A tile this hot raises an alert."),
    stuck_after: duration("10s").describe("A sensor whose reading does not change at all for this long is stuck."),
    reflexes: reflexesSchema.prefault({}).describe("What tiles do when the brain does not override them."),
    reflexes_from: z.string().min(1).optional().describe("A TypeScript file that changes them tile by tile."),
    gains: z.record(z.string(), GAIN).default({})
      .describe(
        "By tile: its signal as a multiple of 20 counts per kg. These outrank what `calibrate floor` measures.",
      ),
  }).superRefine((config, context) => {
    const refuse = (path: string[], message: string): void => context.addIssue({ code: "custom", path, message });
    const all = chainsOf(config);
    if (all.length === 0) refuse([], `needs at least one of ${KINDS.map(([key]) => key).join(", ")}`);
    all.forEach(({ key, name, kind, config: chain }, i) => {
      const namesake = all.slice(0, i).find((other) => other.name === name);
      if (namesake) refuse([key, name], `${namesake.key} has one of that name too`);
      // A part that has a problem of its own is still as it was written.
      const rate_hz = config.rate_hz;
      const unread = context.issues.some(({ path }) => path?.[0] === key && path[1] === name);
      if (unread || rate_hz < RATE_HZ.least) return;
      const problem = kind.tooSlow(chain, rate_hz);
      if (problem) refuse([key, name, "tiles"], problem);
    });
    for (const tile of Object.keys(config.gains)) {
      if (site.floor && site.floor.named(tile) === undefined) refuse(["gains", tile], site.floor.noSuchTile(tile));
    }
  });
}
