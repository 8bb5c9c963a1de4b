import { PROGRESS, type Progress } from "../../../mqtt/topics/trials.ts";
import type { FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly progress: ByAgent<Progress>;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"progress"> {
  return { progress: statesByAgent(context, PROGRESS) };
}
