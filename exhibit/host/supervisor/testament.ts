import { Buffer } from "node:buffer";
import type { Device, LinkWatcher } from "../../../edge/link/context.ts";
import type { LinkEvents } from "../../../edge/link/link.ts";
import type { LastWords, Report } from "./protocol.ts";

/**
 * Gives the supervisor a copy of an agent's last words. A device's first ones go before the write that calls for them,
 * so that no death can leave it driven with none. `renew` passes on later changes.
 */
export function testament(tell: (report: Report) => void): { watch: LinkWatcher; renew(): void; hasWords(): boolean } {
  const links = new Map<Device, LinkEvents>();
  let words: LastWords[] = [];
  let told: string = "[]";
  const renew = (): void => {
    const now = [...links].map(([device, { lastWords }]) => (
      { device, packets: lastWords?.().map((bytes) => Buffer.from(bytes).toString("base64")) ?? [] }
    )).filter(({ packets }) => packets.length > 0);
    if (now.length > 0 && told !== (told = JSON.stringify(now))) tell({ type: "last-words", words: words = now });
  };
  const watch: LinkWatcher = (device, events) => {
    links.set(device, events);
    return () => {
      if (!words.some((each) => each.device === device) && events.lastWords?.().length) renew();
    };
  };
  return { watch, renew, hasWords: () => words.length > 0 };
}
