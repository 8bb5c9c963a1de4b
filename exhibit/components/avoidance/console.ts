import { NERVES, type Nerves } from "../../../mqtt/topics/robot.ts";
import { type FeedsOf, newest, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly nerves: ByAgent<Nerves>;
  }
}

const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"nerves"> {
  return { nerves: streamsByAgent(context, NERVES, newest(LASTS_MS)) };
}
