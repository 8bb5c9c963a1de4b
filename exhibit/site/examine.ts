import { InputError } from "../../core/errors.ts";
import type { Site } from "./site.ts";

/** Reads the files that the agents name. Resolves to lines worth knowing, or rejects with all that is wrong. */
export async function examineSite(site: Site, agents = site.agents): Promise<string[]> {
  const examined = await Promise.allSettled(
    agents.map(async ({ id, kind, config }) =>
      (await kind.examine?.(config, site) ?? []).map((note) => `${id}: ${note}`)
    ),
  );
  const errors = examined.flatMap((each) => each.status === "rejected" ? [each.reason] : []);
  const unforeseen = errors.find((error) => !(error instanceof InputError));
  if (errors.length > 0) throw unforeseen ?? new InputError(errors.flatMap(({ problems }) => problems));
  return examined.flatMap((each) => each.status === "fulfilled" ? each.value : []);
}
