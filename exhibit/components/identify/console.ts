import { COMPLIANCE, type Compliance } from "../../../mqtt/topics/mind.ts";
import { type FeedsOf, streamFeed } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly compliance: readonly Compliance[] | null;
  }
}

const LASTS_MS = 1000;

export function feeds(context: ConsoleContext): FeedsOf<"compliance"> {
  return { compliance: streamFeed(context, COMPLIANCE, { lasts_ms: LASTS_MS, show: ([{ visitors }]) => visitors }) };
}
