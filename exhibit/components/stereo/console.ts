import { EYES, type Eyes, PATCHES } from "../../../mqtt/topics/vision.ts";
import { type FeedsOf, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly eyes: ByAgent<Eyes>;
    /** The left patch and the right, in Base64. */
    readonly patches: ByAgent<string>;
  }
}

const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"eyes" | "patches"> {
  return {
    eyes: statesByAgent(context, EYES),
    patches: streamsByAgent(context, PATCHES, { lasts_ms: LASTS_MS, show: ([{ grey }]) => grey.toBase64() }),
  };
}
