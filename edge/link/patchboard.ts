import type { Cancel } from "../../core/clock.ts";
import type { Channel, ChannelEvents } from "./link.ts";

/** A simulated device. Plugged into a host's end of a link, it returns what that host writes to. */
export type SimulatedDevice = (host: ChannelEvents) => Channel;

/** Joins `twin` links to the simulated devices of the same process, by the name `agent/device`. */
export class Patchboard {
  readonly #devices = new Map<string, { device: SimulatedDevice; hosts: Set<ChannelEvents> }>();

  /** Withdrawing the device closes the links to it. */
  offer(name: string, device: SimulatedDevice): Cancel {
    const hosts = new Set<ChannelEvents>();
    this.#devices.set(name, { device, hosts });
    return () => {
      this.#devices.delete(name);
      for (const host of hosts) host.closed("the twin has stopped");
    };
  }

  plug(name: string, host: ChannelEvents): Channel | undefined {
    const offered = this.#devices.get(name);
    if (offered === undefined) return undefined;
    const channel = offered.device(host);
    offered.hosts.add(host);
    return {
      write: (bytes) => channel.write(bytes),
      close() {
        offered.hosts.delete(host);
        channel.close();
      },
    };
  }
}
