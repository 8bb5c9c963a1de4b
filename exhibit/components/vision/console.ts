import { VISUAL_MAPS, type VisualMaps } from "../../../mqtt/topics/vision.ts";
import { type FeedsOf, newest, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly "visual-maps": ByAgent<VisualMaps>;
  }
}

const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"visual-maps"> {
  return { "visual-maps": streamsByAgent(context, VISUAL_MAPS, newest(LASTS_MS)) };
}
