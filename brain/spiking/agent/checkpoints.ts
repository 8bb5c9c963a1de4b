import { causeOf, InputError } from "../../../core/errors.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { NetworkConfig } from "./config.ts";
import type { RemoteLoop } from "./remote_loop.ts";

/** Unless the site file says otherwise. A large network waits longer, or it would wear a disk out within a season. */
const USUAL = { period_s: 5, most_bytes_s: 1e6 };

/** Each network and seed has a file of its own, so that editing one does not overwrite what the last had learnt. */
export async function keepCheckpoint(
  loop: RemoteLoop,
  fingerprint: string,
  config: NetworkConfig,
  context: AgentContext,
  isSound: () => boolean,
): Promise<void> {
  const { clock, store, alerts, log } = context;
  const name = `checkpoint-${fingerprint.slice(0, 12)}`;
  const stored = await clock.waitFor(store.loadBytes(name));
  if (stored) {
    await loop.call("restore", stored).catch((error) => {
      throw error instanceof InputError
        ? new InputError(`${name}.bin: ${error.message}; move it away to start afresh`)
        : error;
    });
    log.info("resumed from its checkpoint");
  }
  let bytes = 0;
  const save = async (): Promise<void> => {
    if (!isSound()) return;
    try {
      const checkpoint = await loop.call("save");
      bytes = checkpoint.length;
      await clock.waitFor(store.saveBytes(name, checkpoint));
      alerts.clear("cannot-save-checkpoint");
    } catch (error) {
      const effect = "Visitors notice nothing until then. Check this PC's disk.";
      alerts.raise(
        "cannot-save-checkpoint",
        `What the network learns would be lost in a restart: ${causeOf(error)}. ${effect}`,
      );
    }
  };
  const wait_s = (): number => config.checkpoint_every ?? Math.max(USUAL.period_s, bytes / USUAL.most_bytes_s);
  const repeat = (): unknown => clock.after(1000 * wait_s(), () => save().then(repeat));
  repeat();
  context.defer(save);
}
