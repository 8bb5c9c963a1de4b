import type { Clock } from "../core/clock.ts";
import type { Drops } from "./drops.ts";
import type { Alerts } from "./presence.ts";
import type { Session } from "./session.ts";
import type { SiteTime } from "./site_time.ts";

/** What one agent's bus is made from. */
export interface BusParts {
  readonly site: string;
  readonly agent: string;
  readonly session: Session;
  readonly clock: Clock;
  readonly time: SiteTime;
  readonly drops: Drops;
  readonly alerts: Alerts;
  readonly epoch?: number;
  /** The commands that it may send, if that is limited. */
  readonly asks?: readonly { readonly channel: string }[];
  readonly onError: (error: unknown) => void;
}
