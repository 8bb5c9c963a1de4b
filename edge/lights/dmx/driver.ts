import { EventEmitter } from "node:events";
import { CRASHED } from "../../../mqtt/agent.ts";
import { UNIVERSE_SLOTS } from "../../../mqtt/topics/lights.ts";
import { describeLink } from "../../link/address.ts";
import type { EdgeContext } from "../../link/context.ts";
import type { Link } from "../../link/link.ts";
import { outputName, type UniverseConfig } from "./config.ts";
import type { NodeWatch } from "./node_watch.ts";
import { ART_POLL, type Packer, packerFor, type Source } from "./packets.ts";

export interface DriverOptions {
  readonly config: UniverseConfig;
  readonly source: Source;
  readonly context: EdgeContext;
  readonly nodes: NodeWatch;
  /** Changes a copy of the last frame into one that fixtures may hold for ever. */
  makeSafe(slots: Uint8Array): void;
}

/** USB boxes ignore it. */
const BAUD = 115_200;
/** At the start, a link gets this long before it is reported. */
const PATIENCE_MS = 3000;
/** A UDP link opens even with no network behind it, and fails at its first frames. */
const PROVEN_FRAMES = 4;

/**
 * A node-dmx driver for any of our protocols, over a link. It stands in for node-dmx's own, which send Art-Net with no
 * sequence and sACN with no refresh or termination, run on timers of their own, and never reopen a port. It sends one
 * frame for each `update`, so that all of a fixture's channels change together.
 */
export class LinkDriver extends EventEmitter {
  readonly #slots = new Uint8Array(UNIVERSE_SLOTS);
  readonly #packer: Packer;
  readonly #link: Link;
  readonly #recovered: () => void;
  /** How many frames have been sent since the link came up, or undefined while it is down. */
  #frames: number | undefined;

  constructor(name: string, { config, source, context, nodes, makeSafe }: DriverOptions) {
    super();
    const { alerts, clock, signal } = context;
    const alert = `universe-${name}`;
    let quietUntil_ms = clock.now_ms() + PATIENCE_MS;
    let raised = false;
    this.#packer = packerFor(config, source);
    this.#recovered = () => {
      raised = false;
      quietUntil_ms = -Infinity;
      alerts.clear(alert);
    };
    const isArtNet = config.protocol === "artnet";
    const udp = { from: config.interface };
    const exclusive = outputName(config);
    const device = { name, address: config.link, baud: BAUD, udp, isArtNet, exclusive, writesWhileClosed: true };
    this.#link = context.link(device, {
      up: () => this.#frames = 0,
      data: isArtNet ? nodes.add(name, config.link, this) : () => {},
      down: (reason) => {
        this.#frames = undefined;
        if (raised || clock.now_ms() < quietUntil_ms) return;
        raised = true;
        const effect = "Its lights do not follow the show. Check the interface and its cable to this PC.";
        alerts.raise(alert, `Universe ${name} (${describeLink(config.link)}) cannot be sent: ${reason}. ${effect}`);
      },
      leaving: () => {
        // After a crash the agent is back before a receiver gives it up, and an ending would blank the room meanwhile.
        if (signal.reason === CRASHED || !this.#frames) return;
        this.#packer.ending(this.#slots).forEach((bytes) => this.#link.write(bytes));
      },
      safeState: () => {
        if (!this.#frames) return [];
        const slots = this.#slots.slice();
        makeSafe(slots);
        return this.#packer.uncounted(slots);
      },
    });
  }

  /** Whether frames are getting out. */
  get live(): boolean {
    return (this.#frames ?? 0) >= PROVEN_FRAMES;
  }

  /** `channels` is indexed by channel number, from 1, as everywhere in node-dmx. */
  update(channels: Uint8Array): void {
    this.#slots.set(channels.subarray(1));
    if (this.#frames === undefined) return;
    const frames = ++this.#frames;
    this.#link.write(this.#packer.frame(this.#slots));
    if (frames === PROVEN_FRAMES) this.#recovered();
  }

  /** Asks an Art-Net node to say that it is there. */
  poll(): void {
    this.#link.write(ART_POLL);
  }

  get(channel: number): number {
    return this.#slots[channel - 1];
  }
}
