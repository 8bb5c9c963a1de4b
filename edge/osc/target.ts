import type { Cancel } from "../../core/clock.ts";
import { isLoopback } from "../../core/listen.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import type { TargetConfig } from "./config.ts";
import type { Format } from "./format.ts";

/** A UDP link opens even with no route, and fails only at a write. It is sound once it has lasted through some. */
const PROVEN_MS = 3000;

/** Sends a program whatever its format makes of some news. */
export type Tell = (news: (format: Format) => Uint8Array[] | undefined) => void;

/** A program on this PC is there to be tried out with. One beyond it has to be allowed by name. */
export function isAllowedInDemo({ link, in_demo }: TargetConfig): boolean {
  return in_demo || (link.scheme === "udp" && isLoopback(link.host));
}

export function openTarget(name: string, target: TargetConfig, format: Format, context: EdgeContext): Tell {
  const address = target.link;
  const { alerts, clock } = context;
  const alert = `target-${name}`;
  let cancelClearing: Cancel = () => {};
  const device = {
    name,
    address,
    baud: 0,
    udp: { broadcast: true },
    writesWhileClosed: true,
    isAllowedInDemo: isAllowedInDemo(target),
  };
  const link = context.link(device, {
    up: () => cancelClearing = clock.after(PROVEN_MS, () => alerts.clear(alert)),
    down(reason) {
      cancelClearing();
      const rest = "What it shows or plays does not follow the room. Check the network, and its link in the site file.";
      alerts.raise(alert, `OSC cannot be sent to ${name} at ${describeLink(address)}: ${reason}. ${rest}`);
    },
    data() {},
    safeState: () => format.farewell(),
  });
  return (news) => news(format)?.forEach((datagram) => link.write(datagram));
}
