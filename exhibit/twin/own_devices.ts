import { ScopedClock } from "../../core/clock.ts";
import type { SimulatedDevice } from "../../edge/link/patchboard.ts";
import { bytesOf, OWN_DEVICE } from "../site/plugins/definitions.ts";
import { isOwn } from "../site/plugins/load.ts";
import { linksOf } from "../site/references.ts";
import type { HostContext } from "../site/site.ts";

/** The twins that users have written. Each starts afresh when it is plugged in, as a board that resets does. */
export function ownDevices({ site, clock: outer, random, fail }: HostContext): [string, SimulatedDevice][] {
  return site.agents.filter(isOwn).flatMap(({ id, kind: { twin }, config }) => {
    if (twin === undefined || !linksOf(config).some(({ scheme }) => scheme === "twin")) return [];
    const own = random.fork(`own/${id}`);
    const device: SimulatedDevice = (host) => {
      const plugged = new AbortController();
      const clock = new ScopedClock(outer, plugged.signal, fail);
      // No wire answers while it is still being written to.
      const hear = twin(config, { clock, random: own }, (data) => void clock.after(0, () => host.data(bytesOf(data))));
      return { write: hear, close: () => plugged.abort() };
    };
    return [[`${id}/${OWN_DEVICE}`, device]];
  });
}
