import { createHash } from "node:crypto";
import { UNIVERSE_SLOTS } from "../../../mqtt/topics/lights.ts";
import type { EdgeContext } from "../../link/context.ts";
import type { UniverseConfig } from "./config.ts";
import { LinkDriver } from "./driver.ts";
import type { NodeDmx } from "./node_dmx.ts";
import { NodeWatch } from "./node_watch.ts";

/** An agent's universes: a frame of each to write in, and one call that sends them all. */
export class Universes {
  makeSafe: (universe: string, slots: Uint8Array) => void = () => {};
  readonly #each = new Map<string, { channels: Uint8Array; driver: LinkDriver }>();

  constructor(private readonly dmx: NodeDmx, configs: Readonly<Record<string, UniverseConfig>>, context: EdgeContext) {
    const name = `Innervate ${context.site.name} ${context.id}`;
    const cid = createHash("sha256").update(name).digest().subarray(0, 16);
    // The marks of a name-based UUID, RFC 9562 version 8.
    cid[6] = 0x80 | cid[6] & 0x0f;
    cid[8] = 0x80 | cid[8] & 0x3f;
    const nodes = new NodeWatch(context);
    for (const [universe, config] of Object.entries(configs)) {
      dmx.registerDriver(config.protocol, LinkDriver);
      const makeSafe = (slots: Uint8Array): void => this.makeSafe(universe, slots);
      const options = { config, context, nodes, makeSafe, source: { name, cid } };
      const driver = dmx.addUniverse(universe, config.protocol, universe, options);
      this.#each.set(universe, { channels: new Uint8Array(UNIVERSE_SLOTS + 1), driver });
    }
  }

  /** The part of the next frame that starts at an address. */
  slots(universe: string, address: number, count: number): Uint8Array {
    return this.#each.get(universe)!.channels.subarray(address, address + count);
  }

  isLive(universe: string): boolean {
    return this.#each.get(universe)!.driver.live;
  }

  send(): void {
    for (const [universe, { channels }] of this.#each) this.dmx.update(universe, channels);
  }
}
