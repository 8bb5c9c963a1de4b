import { Failure } from "../../core/errors.ts";
import { LOOPBACK } from "../../core/listen.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { Timetable, type TimetableContext } from "../../mqtt/timetable.ts";
import { DEVICES } from "../../mqtt/topics/twin.ts";
import { describeLink, type LinkAddress, type RawMidiAddress } from "./address.ts";
import { dialArtNet } from "./artnet_port.ts";
import { linkWithinHours } from "./closing.ts";
import { exclusively } from "./exclusive.ts";
import { type Dial, harmless, Link, type LinkEvents } from "./link.ts";
import type { Patchboard } from "./patchboard.ts";
import { dialRawMidi } from "./raw_midi.ts";
import { dialUdpFrom, dialUdpPreferring } from "./reply_port.ts";
import { dialSerial } from "./serial.ts";
import { type MaybeSimulated, refuseInSimulation } from "./simulation.ts";
import { dialTcp, dialUdp, type UdpOptions } from "./sockets.ts";

export interface Device {
  /** Unique within the agent. The twin serves the device by this name. */
  readonly name: string;
  readonly address: LinkAddress | RawMidiAddress;
  /** The baud rate for a serial address that gives none. */
  readonly baud: number;
  /** Default: 1. */
  readonly stop_bits?: 1 | 2;
  /** On a serial port, it works only while the DTR line is cleared. */
  readonly clearsDtr?: boolean;
  readonly udp?: UdpOptions;
  /** On UDP it is an Art-Net node, which is sent to from Art-Net's own port. */
  readonly isArtNet?: boolean;
  /** For a UDP device that answers to this port of ours, and not to the sender's. */
  readonly replyPort?: number;
  /** For a UDP device that may answer to this port of ours. It is used if it is free, unless there is a `replyPort`. */
  readonly usualReplyPort?: number;
  /** Names an output that one sender alone may have. A second one on this PC waits until the first has gone. */
  readonly exclusive?: string;
  /**
   * Lets the driver write while the site is not open: because the device is a sensor, or because the driver keeps the
   * hours itself. Default: the device then gets its safe state, and nothing else until the site opens.
   */
  readonly writesWhileClosed?: boolean;
  /** The user has let a demo reach it. Default: a simulation opens only the twin's devices. */
  readonly isAllowedInDemo?: boolean;
}

/** The context of an agent that drives devices. */
export interface EdgeContext extends TimetableContext {
  readonly site: TimetableContext["site"] & MaybeSimulated;
  /** The link lasts until the agent stops. */
  link(device: Device, events: LinkEvents): Link;
}

/** Hears of each link that an agent opens, and returns what is to be done before each write to it. */
export type LinkWatcher = (device: Device, events: LinkEvents) => () => void;

export function withLinks(
  context: Omit<EdgeContext, "link">,
  patchboard: Patchboard,
  watcher?: LinkWatcher,
): EdgeContext {
  const dialFor = dialler(context, patchboard);
  return {
    ...context,
    link(device, events) {
      if (device.address.scheme !== "twin" && !device.isAllowedInDemo) {
        refuseInSimulation(context.site, `${describeLink(device.address)} for ${context.id}`);
      }
      const scope = harmless(context);
      const plainDial = dialFor(context.id, device);
      const dial = watcher ? beforeWrites(watcher(device, events), plainDial) : plainDial;
      const timetable = device.writesWhileClosed ? undefined : new Timetable(context);
      return timetable?.applies ? linkWithinHours(dial, events, scope, timetable) : new Link(dial, events, scope);
    },
  };
}

function beforeWrites(prepare: () => void, dial: Dial): Dial {
  return async (events, signal) => {
    const channel = await dial(events, signal);
    return {
      write(bytes) {
        prepare();
        return channel.write(bytes);
      },
      close: () => channel.close(),
    };
  };
}

/** Returns a function that gives the way to open an agent's device. An `eager` one must succeed at its first try. */
export function dialler(
  { bus }: Pick<AgentContext, "bus">,
  patchboard: Patchboard,
  { eager = false } = {},
): (agent: string, device: Device) => Dial {
  let twinPorts: Map<string, number> | undefined;
  const listen = (): void => {
    twinPorts = new Map();
    bus.subscribe(DEVICES, ({ ports }) => twinPorts = new Map(Object.entries(ports)));
  };
  if (eager) listen();

  /** The twin of this process if there is one, and otherwise the one that has announced itself on the bus. */
  const dialTwin = (name: string): Dial => (events, signal) => {
    const local = patchboard.plug(name, events);
    if (local) return Promise.resolve(local);
    if (twinPorts === undefined) listen();
    const port = twinPorts?.get(name);
    return port ? dialTcp(LOOPBACK, port)(events, signal) : Promise.reject(new Failure("no twin is running"));
  };

  const dialPlainly = (agent: string, device: Device): Dial => {
    const { name, address, baud, stop_bits, udp, replyPort, usualReplyPort } = device;
    switch (address.scheme) {
      case "twin":
        return dialTwin(`${agent}/${name}`);
      case "serial":
        return dialSerial(address.path, address.baud ?? baud, stop_bits, device.clearsDtr);
      case "midi":
        return dialRawMidi(address.device);
      case "tcp":
        return dialTcp(address.host, address.port);
      case "udp":
        if (device.isArtNet) return dialArtNet(address.host, address.port, udp?.from);
        if (replyPort) return dialUdpFrom(replyPort, address.host, address.port);
        if (usualReplyPort) return dialUdpPreferring(usualReplyPort, address.host, address.port);
        return dialUdp(address.host, address.port, udp);
    }
  };

  return (agent, device) => {
    const dial = dialPlainly(agent, device);
    const isShared = device.exclusive === undefined || device.address.scheme === "twin";
    return isShared ? dial : exclusively(device.exclusive, dial);
  };
}
