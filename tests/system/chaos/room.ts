// The twin, in the test's own process, so that its devices can be seen while the broker is away.
import { RealClock } from "../../../core/clock.ts";
import { Patchboard, type SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { startHost } from "../../../exhibit/operations/host.ts";
import type { AnyKind, Site } from "../../../exhibit/site/site.ts";
import { serveOnLoopback } from "../../../exhibit/twin/loopback.ts";
import { Deframer } from "../../../firmware/deframer.ts";
import { FRAME_KIND, HEADER, ORDER, OVERRIDE, slotAt, TIMING_MS } from "../../../firmware/ring_frame.ts";
import { DEVICES, SHINING } from "../../../mqtt/topics/twin.ts";
import type { Connect } from "../../../mqtt/transport.ts";

/** When a ring last carried an order for any tile. */
function ringTap(ordered: { at_ms: number }) {
  const deframer = new Deframer();
  return (bytes: Uint8Array) =>
    deframer.push(bytes, (frame) => {
      const flags = Array.from({ length: frame[HEADER.count] }, (_, i) => frame[slotAt(i) + ORDER.flags]);
      if (frame[HEADER.kind] === FRAME_KIND.data && flags.some((each) => each & OVERRIDE)) {
        ordered.at_ms = performance.now();
      }
    });
}

/** The keys that are down on a synthesiser, as MIDI 1.0 has it. */
function midiTap(down: Set<number>) {
  let status = 0;
  let data = [] as number[];
  return (bytes: Uint8Array) => {
    for (const byte of bytes.filter((byte) => byte < 0xf8)) {
      if (byte >= 0x80) {
        status = byte;
        data = [];
      } else if (data.push(byte) === 2) {
        const kind = status >> 4;
        const channel = status & 15;
        const [key, value] = data.splice(0);
        if (kind === 9 && value > 0) down.add(128 * channel + key);
        else if (kind === 8 || kind === 9) down.delete(128 * channel + key);
        else if (kind === 11 && key === 123) down.forEach((each) => each >> 7 === channel && down.delete(each));
      }
    }
  };
}

export async function watchedRoom(site: Site, connect: Connect, seed: number) {
  const twin = site.agents.find(({ id }) => id === "twin")!;
  const ordered = { at_ms: -Infinity };
  const down = new Set<number>();
  const tapFor = (name: string) =>
    name.startsWith("floor/") ? ringTap(ordered) : name === "music/$main" ? midiTap(down) : () => {};
  let shining!: () => { lights: { beam?: unknown }[] };

  const start: AnyKind["start"] = async (config, context) => {
    const devices = new Map<string, SimulatedDevice>();
    const patchboard = Object.assign(new Patchboard(), {
      offer: (name: string, device: SimulatedDevice) => (devices.set(name, device), () => {}),
    });
    const serve = context.bus.serve.bind(context.bus);
    context.bus.serve = (command, obey) => {
      if (command.channel === SHINING.channel) shining = obey as never;
      return serve(command, obey);
    };
    await twin.kind.start(config, { ...context, patchboard, selfContained: true });
    const ports: Record<string, number> = {};
    for (const [name, device] of devices) {
      const server = await serveOnLoopback((host) => {
        const plug = device(host);
        const tap = tapFor(name);
        return { write: (bytes) => (tap(bytes), plug.write(bytes)), close: () => plug.close() };
      });
      context.defer(() => server[Symbol.dispose]());
      ports[name] = server.port;
    }
    context.bus.publish(DEVICES, { ports });
  };
  const agents = [{ ...twin, kind: { ...twin.kind, start } }];
  const host = await startHost({ site, agents, connect, seed, clock: new RealClock(), sink() {}, isFatal: () => true });
  return {
    /** Whether each output is doing what the brain last said. If not, it is safe. */
    isLed: {
      tiles: () => performance.now() - ordered.at_ms < TIMING_MS.order_lasts,
      fingers: () => shining().lights.some(({ beam }) => beam),
      notes: () => down.size > 0,
    },
    [Symbol.asyncDispose]: () => host[Symbol.asyncDispose](),
  };
}
