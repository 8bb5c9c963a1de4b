import { type AgentContext, spaceOf } from "../../../mqtt/agent.ts";
import { DAB_BYTES, PAINT, PAINT_LASTS_MS } from "../../../mqtt/topics/mind.ts";

/** Returns a function that lays other agents' paintings over a frame, in the order of the agents' ids. */
export function paintings(context: AgentContext): (rgb: Uint8Array) => void {
  const { bus, clock } = context;
  const { count } = spaceOf(context).cells;
  let latest: { agent: string; dabs: Uint8Array; heard_ms: number }[] = [];
  const tileAt = (dabs: Uint8Array, at: number): number => dabs[at] | dabs[at + 1] << 8;
  bus.subscribe(PAINT, ({ dabs }, origin) => {
    for (let at = 0; at < dabs.length; at += DAB_BYTES) {
      if (tileAt(dabs, at) >= count) return bus.reject(PAINT, origin, `the floor has no tile ${tileAt(dabs, at)}`);
    }
    const heard_ms = clock.now_ms();
    latest = latest.filter((each) => each.agent !== origin.agent && heard_ms - each.heard_ms <= PAINT_LASTS_MS)
      .concat({ agent: origin.agent, dabs, heard_ms }).sort((a, b) => a.agent < b.agent ? -1 : 1);
  });
  return (rgb) => {
    for (const { dabs, heard_ms } of latest) {
      if (clock.now_ms() - heard_ms > PAINT_LASTS_MS) continue;
      for (let at = 0; at < dabs.length; at += DAB_BYTES) {
        const first = 3 * tileAt(dabs, at);
        const opacity = dabs[at + 5] / 255;
        for (let part = 0; part < 3; part++) {
          rgb[first + part] += Math.round(opacity * (dabs[at + 2 + part] - rgb[first + part]));
        }
      }
    }
  };
}
