import { InputError } from "../../core/errors.ts";
import type { Site } from "./site.ts";

/** Reads the files that the agents name. Resolves to lines worth knowing, or rejects with all that is wrong. */
export async function checkSiteFiles(site: Site, agents = site.agents): Promise<string[]> {
  const results = await Promise.allSettled(
    agents.map(async ({ id, kind, config }) =>
      (await kind.checkFiles?.(config, site) ?? []).map((note) => `${id}: ${note}`)
    ),
  );
  const errors = results.flatMap((each) => each.status === "rejected" ? [each.reason] : []);
  const unexpected = errors.find((error) => !(error instanceof InputError));
  if (errors.length > 0) throw unexpected ?? new InputError(errors.flatMap(({ problems }) => problems));
  return results.flatMap((each) => each.status === "fulfilled" ? each.value : []);
}
