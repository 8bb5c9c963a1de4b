import type { Payload } from "../../../mqtt/topic.ts";
import { ARENA, BODY, type Body, SENSES, type Senses } from "../../../mqtt/topics/robot.ts";
import { type FeedsOf, newest, streamFeed, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly bodies: ByAgent<Body>;
    readonly senses: ByAgent<Senses>;
    readonly arena: Payload<typeof ARENA>["robots"] | null;
  }
}

const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"bodies" | "senses" | "arena"> {
  return {
    bodies: statesByAgent(context, BODY),
    senses: streamsByAgent(context, SENSES, newest(LASTS_MS)),
    arena: streamFeed(context, ARENA, { lasts_ms: LASTS_MS, show: ([{ robots }]) => robots }),
  };
}
