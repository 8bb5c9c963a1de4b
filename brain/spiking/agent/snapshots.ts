import { z } from "zod";
import { InputError } from "../../../core/errors.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { SNAPSHOT_NETWORK } from "../../../mqtt/topics/network.ts";

export const NAMES = { name: "snapshots", version: 1, schema: z.array(z.string()) };
/** So that a client cannot fill the disk. */
const MAX_SNAPSHOTS = 100;

/** Keeps named copies of a network's state, as `saved-NAME.bin` in its state folder. */
export function serveSnapshots(
  { bus, clock, store }: AgentContext,
  save: () => Promise<Uint8Array>,
  restore: (bytes: Uint8Array) => Promise<void>,
): void {
  bus.serve(SNAPSHOT_NETWORK, async ({ action, name }) => {
    if (action === "load") {
      const bytes = await clock.waitFor(store.loadBytes(`saved-${name}`));
      if (bytes === undefined) throw new InputError(`nothing has been saved as ${name}`);
      await restore(bytes);
      return {};
    }
    const names = new Set(await clock.waitFor(store.load(NAMES))).add(name);
    if (names.size > MAX_SNAPSHOTS) {
      throw new InputError(`${MAX_SNAPSHOTS} names are in use; save over one, or delete snapshots.json`);
    }
    await clock.waitFor(store.saveBytes(`saved-${name}`, await save()));
    await clock.waitFor(store.save(NAMES, [...names]));
    return {};
  });
}
