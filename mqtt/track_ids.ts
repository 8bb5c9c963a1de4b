import { z } from "zod";
import type { Format } from "../core/store.ts";
import type { AgentContext } from "./agent.ts";
import { saver } from "./saver.ts";

/** Ids are set aside on disk in blocks before they are used, so that not even a crash repeats one. */
const ID_BLOCK = 1000;

export const IDS_FORMAT: Format<{ first_free: number }> = {
  name: "track-ids",
  version: 1,
  schema: z.object({ first_free: z.int().positive() }),
};

/** For an agent that publishes tracks: the first id that it may give, and what to tell of those that it has given. */
export async function reserveTrackIds(
  context: AgentContext,
): Promise<{ first_id: number; used(tracks: readonly { id: number }[]): void }> {
  const save = saver(context, IDS_FORMAT);
  const first_id = (await context.clock.waitFor(context.store.load(IDS_FORMAT)))?.first_free ?? 1;
  let first_free = first_id + ID_BLOCK;
  await save({ first_free });
  return {
    first_id,
    used(tracks) {
      const highest = tracks.reduce((most, { id }) => Math.max(most, id), 0);
      if (highest <= first_free - ID_BLOCK / 2) return;
      first_free = highest + ID_BLOCK;
      save({ first_free });
    },
  };
}
