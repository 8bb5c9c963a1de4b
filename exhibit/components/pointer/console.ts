import type { Payload } from "../../../mqtt/topic.ts";
import { LESSON, POINTING, type Pointing } from "../../../mqtt/topics/bridge.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly pointing: ByAgent<Pointing>;
    readonly lesson: ByAgent<Payload<typeof LESSON>>;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"pointing" | "lesson"> {
  return {
    pointing: statesByAgent(context, POINTING),
    lesson: statesByAgent(context, LESSON),
  };
}
