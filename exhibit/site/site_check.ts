import type { Findings } from "../../core/findings.ts";
import type { SiteFacts } from "../../mqtt/agent.ts";
import type { BrokerSettings, SiteAgent } from "./site.ts";

/** A site while it is being read. */
export interface SiteDraft extends SiteFacts {
  readonly broker: BrokerSettings;
  /** Those whose keys are sound. */
  readonly agents: readonly SiteAgent[];
  /** The others, by id, as they are written. A check keeps quiet about what may only follow from their errors. */
  readonly unread: ReadonlyMap<string, Readonly<Record<string, unknown>>>;
}

/** Adds what is wrong between a site's agents to the findings. */
export type SiteCheck = (site: SiteDraft, findings: Findings) => void | Promise<void>;
