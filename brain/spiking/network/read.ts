import { Findings, type Locator } from "../../../core/findings.ts";
import { checkCoherence } from "./coherence.ts";
import { type Network, networkSchema } from "./description.ts";

export const IN_MEMORY: Locator = { problem: (path, message) => ({ key: path.join(".") || undefined, message }) };

/** Fills in the defaults, or throws an `InputError` that lists everything that is wrong. */
export function checkedNetwork(description: unknown, locator: Locator = IN_MEMORY): Network {
  const findings = new Findings(locator);
  const network = findings.parse(networkSchema, description, []);
  if (network) checkCoherence(network, (path, message) => findings.add(path, message));
  findings.settle();
  return network!;
}
