import { Buffer } from "node:buffer";
import type { Device, LinkWatcher } from "../../../edge/link/context.ts";
import type { LinkEvents } from "../../../edge/link/link.ts";
import type { Report, SafeState } from "./protocol.ts";

/**
 * Gives the supervisor a copy of an agent's safe state. A device's first ones go before the write that calls for them,
 * so that no death can leave it driven with none. `renew` passes on later changes.
 */
export function safeStateReporter(
  tell: (report: Report) => void,
): { watch: LinkWatcher; renew(): void; hasSafeState(): boolean } {
  const links = new Map<Device, LinkEvents>();
  let states: SafeState[] = [];
  let told: string = "[]";
  const renew = (): void => {
    const now = [...links].map(([device, { safeState }]) => (
      { device, packets: safeState?.().map((bytes) => Buffer.from(bytes).toString("base64")) ?? [] }
    )).filter(({ packets }) => packets.length > 0);
    const text = JSON.stringify(now);
    if (now.length === 0 || text === told) return;
    told = text;
    states = now;
    tell({ type: "safe-state", states });
  };
  const watch: LinkWatcher = (device, events) => {
    links.set(device, events);
    return () => {
      if (!states.some((each) => each.device === device) && events.safeState?.().length) renew();
    };
  };
  return { watch, renew, hasSafeState: () => states.length > 0 };
}
