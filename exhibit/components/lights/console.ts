import type { Payload } from "../../../mqtt/topic.ts";
import { BEAMS, RIG, type Rig } from "../../../mqtt/topics/lights.ts";
import { type FeedsOf, newest, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly rigs: ByAgent<Rig>;
    readonly beams: ByAgent<Payload<typeof BEAMS>>;
  }
}

const LASTS_MS = 1000;

export function feeds(context: ConsoleContext): FeedsOf<"rigs" | "beams"> {
  return {
    rigs: statesByAgent(context, RIG),
    beams: streamsByAgent(context, BEAMS, newest(LASTS_MS)),
  };
}
