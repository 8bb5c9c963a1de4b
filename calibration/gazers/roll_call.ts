import { Failure } from "../../core/errors.ts";
import { GAZERS, type GazersState } from "../../mqtt/topics/gazers.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { Entry } from "./survey.ts";

const ANNOUNCEMENT_MS = 500;

export type AnnouncedGazer = GazersState["gazers"][number] & { readonly agent: string };

/** The site's gazers, as their agents announce them. */
export async function rollCall(guide: Guide): Promise<AnnouncedGazer[]> {
  const { bus, peers } = guide.context;
  const states = new Map<string, GazersState>();
  const stop = bus.subscribe(GAZERS, (state, { agent }) => states.set(agent, state));
  await guide.sleep(ANNOUNCEMENT_MS).finally(stop);
  return peers("gazers").flatMap((agent) => {
    if (!states.has(agent)) throw new Failure(`The agent ${agent} is not running.`);
    return states.get(agent)!.gazers.map((gazer) => ({ ...gazer, agent }));
  });
}

/** What a survey keeps of each gazer before anything is measured. */
export function entryOf({ agent, name, nominal, upright_only }: AnnouncedGazer): Entry {
  return { agent, name, nominal, upright_only };
}
