import type { Payload } from "../../../mqtt/topic.ts";
import { FIRING, type Firing, TRACES } from "../../../mqtt/topics/tissue.ts";
import { type FeedsOf, newest, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly firing: ByAgent<Firing>;
    readonly traces: ByAgent<Payload<typeof TRACES>>;
  }
}

const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"firing" | "traces"> {
  return {
    firing: streamsByAgent(context, FIRING, newest(LASTS_MS)),
    traces: streamsByAgent(context, TRACES, newest(LASTS_MS)),
  };
}
