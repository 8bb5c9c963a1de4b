import { resolve } from "node:path";
import { InputError } from "../../../core/errors.ts";
import { musicAgent } from "../../../edge/music/agent.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import { withAgent } from "../../site/amend.ts";
import type { Site } from "../../site/site.ts";

/** The same simulated site, with its music written to `.mid` files in a folder. */
export function recordingMusic(site: Site, folder: string): Site {
  if (!site.agents.some(({ kind }) => kind.kind === NOTES.owner)) {
    throw new InputError(`the site ${site.name} has no music to record; add --set agents.composer={}`);
  }
  // Whoever asks for the files of one run does not expect those of another to be deleted.
  const [music, ...others] = withAgent(site, musicAgent, { record: resolve(folder), keep: Infinity }).agents;
  // It starts after the twin, which has its synthesiser.
  return { ...site, agents: [...others, music] };
}
