import { HOST, type HostState, supervisorOf } from "../../../mqtt/topics/hosts.ts";
import { byAgent, type FeedsOf } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";
import type { ByAgent } from "../../console/protocol.ts";
import { stateFeed } from "../../console/state_feed.ts";

declare module "../../console/protocol.ts" {
  interface Feeds {
    /** Each host's state, by supervisor. */
    readonly hosts: ByAgent<HostState>;
  }
}

export function feeds(context: ConsoleContext): FeedsOf<"hosts"> {
  const supervisors = context.site.hosts.map(({ name }) => supervisorOf(name));
  return { hosts: byAgent(supervisors, (id) => stateFeed(context, HOST, id)) };
}
