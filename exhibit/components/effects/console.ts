import { COLOURS } from "../../../mqtt/topics/floor.ts";
import { type FeedsOf, streamFeed } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    /** Red, green and blue for each tile, in Base64. */
    readonly colours: string | null;
  }
}

const LASTS_MS = 1000;

export function feeds(context: ConsoleContext): FeedsOf<"colours"> {
  const tiles = context.site.space?.cells.count ?? 0;
  return {
    colours: streamFeed(context, COLOURS, {
      lasts_ms: LASTS_MS,
      objection: ({ rgb }) =>
        rgb.length === 3 * tiles ? undefined : `it has ${rgb.length / 3} tiles, and the floor has ${tiles}`,
      show: ([{ rgb }]) => rgb.toBase64(),
    }),
  };
}
