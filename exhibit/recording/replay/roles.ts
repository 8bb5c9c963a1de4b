import type { Site, SiteAgent } from "../../site/site.ts";
import type { Address } from "../address.ts";
import { isHomie } from "../address.ts";

/** These tell of the processes, not of the room. */
const HOUSEKEEPING = ["health", "time"];

export function brainOf({ agents }: Site): SiteAgent[] {
  return agents.filter(({ kind }) => kind.isBrain);
}

/** Whether a message goes into the brain or comes out of it. Undefined if it is neither. */
export function roleOf(address: Address, brain: ReadonlySet<string>): "input" | "output" | undefined {
  if (isHomie(address) || HOUSEKEEPING.includes(address.channel)) return undefined;
  // A command lies under the name of whoever obeys it.
  if (address.declared?.kind === "command" && !address.detail) return brain.has(address.agent) ? "input" : undefined;
  return brain.has(address.agent) ? "output" : "input";
}
