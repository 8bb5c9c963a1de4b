import type { AgentContext } from "../../mqtt/agent.ts";
import { deviceId } from "../../mqtt/presence.ts";
import { Session } from "../../mqtt/session.ts";
import type { Connect, Message } from "../../mqtt/transport.ts";
import { type Address, addressOf } from "./address.ts";
import { isSelected, type Selection } from "./selection.ts";
import { MAX_TOPICS } from "./writer.ts";

/** Returns a function that gives a topic's address, if it is the site's and is selected. */
export function chooser(site: string, selection: Selection): (topic: string) => Address | undefined {
  const known = new Map<string, Address | undefined>();
  return (topic) => {
    if (!known.has(topic)) {
      if (known.size >= MAX_TOPICS) known.clear();
      const isOwn = topic.startsWith(`innervate/${site}/`) || topic.startsWith(`homie/5/${deviceId(site, "")}`);
      const address = isOwn ? addressOf(topic) : undefined;
      known.set(topic, address && isSelected(selection, address) ? address : undefined);
    }
    return known.get(topic);
  };
}

/** Hears all of a site on a connection of its own, since its filters overlap those of any bus. */
export function overhear(
  { id, site, log, fail, connect }: Pick<AgentContext, "id" | "site" | "log" | "fail"> & { connect: Connect },
  listener: (message: Message) => void,
): Session {
  // The bus already says when the broker is away.
  const quiet = { ...log, warn() {}, info() {} };
  const session = new Session({
    connect,
    client: { id: `${deviceId(site.name, id)}--all` },
    log: quiet,
    onError: fail,
  });
  for (const filter of [`innervate/${site.name}/#`, "homie/5/+/$state", "homie/5/+/$alert/+"]) {
    session.listen(filter, 1, listener);
  }
  return session;
}
