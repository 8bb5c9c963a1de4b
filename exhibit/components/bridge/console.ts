import type { Payload } from "../../../mqtt/topic.ts";
import { PLOTS, SAID, SWITCHBOARD, type SwitchboardState } from "../../../mqtt/topics/bridge.ts";
import { byAgent, type Feed, type FeedsOf, newest, streamsByAgent } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { statesByAgent } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly switchboards: ByAgent<SwitchboardState>;
    readonly plots: ByAgent<Payload<typeof PLOTS>>;
    /** Newest first. */
    readonly strings: ByAgent<readonly Said[]>;
  }
}

type Said = Payload<typeof SAID>;

const LASTS_MS = 2000;
const SHOWN = { strings: 30, characters: 200 };

export function feeds(context: ConsoleContext): FeedsOf<"switchboards" | "plots" | "strings"> {
  return {
    switchboards: statesByAgent(context, SWITCHBOARD),
    plots: streamsByAgent(context, PLOTS, newest(LASTS_MS)),
    strings: byAgent(context.peers(SAID.owner), (id) => stringsFeed(context, id)),
  };
}

function stringsFeed({ bus }: ConsoleContext, bridge: string): Feed<readonly Said[]> {
  let latest: readonly Said[] = [];
  bus.subscribe(SAID, (said, { agent }) => {
    if (agent !== bridge) return;
    latest = [{ ...said, text: said.text.slice(0, SHOWN.characters) }, ...latest].slice(0, SHOWN.strings);
  });
  return { read: () => latest };
}
