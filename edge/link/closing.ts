import type { Timetable } from "../../mqtt/timetable.ts";
import { type Dial, Link, type LinkEvents, type LinkScope } from "./link.ts";

/** A datagram can be lost, and a device can restart without its link noticing. */
const REPEAT_SAFE_MS = 10_000;

/**
 * A link that drives its device only while the site is open. At any other time the device gets its driver's safe state
 * and nothing else, though it is still heard. At opening, the driver's `up` is called to send its whole state again.
 */
export function linkWithinHours(dial: Dial, events: LinkEvents, scope: LinkScope, timetable: Timetable): Link {
  let isUp = false;
  let isMakingSafe = false;
  /** Whether the device's state may differ from the one that its driver wants. */
  let isBehind = false;

  const guardedDial: Dial = async (channelEvents, signal) => {
    const channel = await dial(channelEvents, signal);
    return {
      write(bytes) {
        if (timetable.isOpen || isMakingSafe) channel.write(bytes);
        else isBehind = true;
      },
      close: () => channel.close(),
    };
  };
  const makeSafe = (): void => {
    for (const bytes of events.safeState?.() ?? []) {
      isBehind = true;
      isMakingSafe = true;
      link.write(bytes);
      isMakingSafe = false;
    }
  };
  const link: Link = new Link(guardedDial, {
    ...events,
    up() {
      isUp = true;
      isBehind = false;
      events.up();
      if (!timetable.isOpen) makeSafe();
    },
    down(reason) {
      isUp = false;
      events.down(reason);
    },
    leaving() {
      if (timetable.isOpen && events.leaving) events.leaving();
      else makeSafe();
    },
  }, scope);

  timetable.watch((isOpen) => {
    if (!isOpen) return makeSafe();
    if (!isUp || !isBehind) return;
    isBehind = false;
    events.up();
  });
  scope.clock.every(REPEAT_SAFE_MS, () => {
    if (!timetable.isOpen) makeSafe();
  });
  return link;
}
