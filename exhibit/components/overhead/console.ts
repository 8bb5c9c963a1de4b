import { SIGHTING, type Sighting } from "../../../mqtt/topics/trials.ts";
import { type FeedsOf, newest, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly sightings: ByAgent<Sighting>;
  }
}

const LASTS_MS = 2000;

export function feeds(context: ConsoleContext): FeedsOf<"sightings"> {
  return { sightings: streamsByAgent(context, SIGHTING, newest(LASTS_MS)) };
}
