import { InputError, quote } from "../../../../core/errors.ts";
import { readSecret } from "../../../../core/secret.ts";
import { suggestion } from "../../../../core/spelling.ts";
import { projectorsAgent } from "../../../../edge/projectors/agent.ts";
import type { ProjectorConfig } from "../../../../edge/projectors/config.ts";
import { PROJECTOR_FAULT } from "../../../../mqtt/topics/projectors.ts";
import { agentsOf, type HostContext, type Site } from "../../../site/site.ts";
import type { TwinPart } from "../../../twin/part.ts";
import { SimulatedProjector } from "./projector.ts";

const MAX_USED_H = 900;

/** The projectors that the twin simulates, by `agent/name`. */
function simulated(site: Site): [string, ProjectorConfig][] {
  return agentsOf(site, projectorsAgent).flatMap(({ id, config }) =>
    Object.entries(config.projectors).filter(([, { link }]) => link.scheme === "twin")
      .map(([name, projector]): [string, ProjectorConfig] => [`${id}/${name}`, projector])
  );
}

/** Sets up the site's projectors, switched off and with used lamps. */
export async function simulateProjectors(_config: unknown, context: HostContext): Promise<TwinPart> {
  const { bus, clock, site } = context;
  const projectors = new Map<string, SimulatedProjector>();
  for (const [name, config] of simulated(site)) {
    const random = context.random.fork(`projectors/${name}`);
    const password = config.password && await clock.waitFor(readSecret(config.password, site.folder));
    const model = { password, sha256: config.login !== "md5", lamp_h: random.index(MAX_USED_H) };
    projectors.set(name, new SimulatedProjector(model, clock, random));
  }
  bus.serve(PROJECTOR_FAULT, ({ projector, fault }) => {
    const names = [...projectors.keys()];
    const name = names.find((each) => each === projector || each.endsWith(`/${projector}`));
    if (name === undefined) {
      const hint = suggestion(projector, names.map((each) => each.split("/")[1]));
      throw new InputError(`there is no simulated projector ${quote(projector)}${hint}`);
    }
    projectors.get(name)!.inflict(fault);
    return {};
  });
  return { devices: new Map(Array.from(projectors, ([name, { device }]) => [name, device])) };
}
