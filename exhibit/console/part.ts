import type { Hono } from "hono/tiny";
import type { Roster } from "../operations/watch/roster.ts";
import type { HostContext, Site } from "../site/site.ts";
import type { FeedsOf } from "./feed.ts";
import type { FeedName, Greeting, SiteSummary } from "./protocol.ts";

export interface ConsoleContext extends HostContext {
  /** Knows which agents are running. */
  readonly roster: Roster;
}

/** Its requests have passed the login, and `env` is the greeting for that login. */
export type ConsoleApp = Hono<{ Bindings: Greeting }>;

/** What a component adds to the console's server. It is asked for every site, and finds its own agents there. */
export interface ConsolePart {
  /** Its live values. The module adds their names and types to the interface `Feeds`. */
  feeds?(context: ConsoleContext): Partial<FeedsOf<FeedName>>;
  /** What pages know of the site from the start. The module adds their names and types to the interface `SiteSummary`. */
  facts?(site: Site): Partial<SiteSummary>;
  routes?(app: ConsoleApp, context: ConsoleContext, feeds: FeedsOf<FeedName>): void;
}
