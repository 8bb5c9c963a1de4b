import { Buffer } from "node:buffer";
import { describeLink } from "../../../edge/link/address.ts";
import type { EdgeContext } from "../../../edge/link/context.ts";
import type { ComputerConfig } from "./config.ts";

/** Nothing answers the packet, and one that is awake ignores it. So a computer that loses power also comes back. */
const REPEAT_MS = 60_000;
const UNSENT_MS = 10_000;

/** AMD's Magic Packet: six bytes of 255, and then the card's address sixteen times. */
export function magicPacket(mac: string): Uint8Array {
  return Buffer.from("ff".repeat(6) + mac.repeat(16), "hex");
}

/** Returns a function to call every second with whether the computer should be awake. */
export function waker(name: string, config: ComputerConfig, context: EdgeContext): (wanted: boolean) => void {
  const { clock, alerts } = context;
  let due_ms = -Infinity;
  let isUp = false;
  let failing: { readonly since_ms: number; last_ms: number; reason: string } | undefined;
  const link = context.link({ name, address: config.link, baud: 0, udp: { broadcast: true } }, {
    up: () => isUp = true,
    down(reason) {
      due_ms = -Infinity;
      isUp = false;
      failing = { since_ms: failing?.since_ms ?? clock.now_ms(), last_ms: clock.now_ms(), reason };
    },
    data() {},
  });
  return (wanted) => {
    const now_ms = clock.now_ms();
    // A socket opens well where there is no network, and fails only at each packet.
    if (failing && now_ms - failing.last_ms > UNSENT_MS) failing = undefined;
    if (failing === undefined) alerts.clear(`wake-${name}`);
    else if (failing.last_ms - failing.since_ms >= UNSENT_MS) {
      const fault = `cannot be sent to ${describeLink(config.link)}: ${failing.reason}`;
      alerts.raise(
        `wake-${name}`,
        `The packet that wakes ${name} ${fault}. Check the network, and switch it on by hand.`,
      );
    }
    if (!wanted) due_ms = -Infinity;
    if (!wanted || !isUp || now_ms < due_ms) return;
    due_ms = now_ms + REPEAT_MS;
    link.write(magicPacket(config.mac));
  };
}
