import { floorAgent } from "../../../edge/floor/agent.ts";
import { chainsOf } from "../../../edge/floor/config.ts";
import { LOAD } from "../../../mqtt/topics/floor.ts";
import { type FeedsOf, streamFeed } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { SiteSummary } from "../../console/protocol.ts";
import { agentsOf, type Site } from "../../site/site.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    /** Index and kilograms of each tile that bears weight. */
    readonly load: readonly (readonly [number, number])[] | null;
  }
  interface SiteSummary {
    /** The indices of the tiles on each ring, board or bus, by `agent/` and the id of its alert. */
    readonly chains: Readonly<Record<string, readonly number[]>>;
  }
}

const LASTS_MS = 1000;

export function feeds(context: ConsoleContext): FeedsOf<"load"> {
  const tiles = context.site.floor?.count ?? 0;
  return {
    load: streamFeed(context, LOAD, {
      lasts_ms: LASTS_MS,
      show: (frames) =>
        frames.flatMap((frame) => Array.from(frame.tiles, (tile, i) => [tile, frame.kg[i]] as const)).filter(([tile]) =>
          tile < tiles
        ),
    }),
  };
}

export function facts(site: Site): Pick<SiteSummary, "chains"> {
  const chains = agentsOf(site, floorAgent).flatMap(({ id, config }) =>
    chainsOf(config).map(({ kind, name, config: { tiles } }) => [`${id}/${kind.noun}-${name}`, tiles] as const)
  );
  return { chains: Object.fromEntries(chains) };
}
