import { z } from "zod";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import type { AnyKind } from "../../../exhibit/site/site.ts";
import { offRay, type Ray } from "../../../exhibit/twin/centring_hand.ts";
import { AMBIENT, BEAMS, RIG, type Spot, SPOTS } from "../../../mqtt/topics/lights.ts";
import { SHINING } from "../../../mqtt/topics/twin.ts";
import { scratch } from "../../needs.ts";
import { virtualRoom } from "../../support/room.ts";

export const mac = (address: number, x_m = 0, y_m = 0, mount = {}) => (
  { fixture: "mac-250", mode: 4, universe: "a", address, mount: { x_m, y_m, z_m: 5, ...mount } }
);

export function siteText(lights: object, agents: object = {}, rest: object = {}) {
  const universes = { a: { protocol: "artnet", link: "twin" } };
  return JSON.stringify({ version: 1, site: "lab", agents: { ...agents, lights: { universes, ...lights } }, ...rest });
}

/** A lights agent in virtual time, with a brain that keeps repeating `wanted`. */
export async function run(text: string, kinds = KINDS, seed = 1) {
  using folder = scratch();
  const room = await virtualRoom(folder.write("site.yaml", text), [], { kinds, seed });
  const { bus, clock } = room.watcher;
  const wanted: { spots?: Spot[] | (() => Spot[]); colours?: number[][] } = {};
  clock.every(40, () => {
    const { spots, colours } = wanted;
    if (spots) bus.publish(SPOTS, { spots: typeof spots === "function" ? spots() : spots });
    if (colours) bus.publish(AMBIENT, { colours });
  });
  const beams = room.watcher.collect(BEAMS);
  const rigs = room.watcher.collect(RIG);
  return { ...room, wanted, beams: () => beams.at(-1)!, rig: () => rigs.at(-1)! };
}

/** With simulated fixtures, hung exactly as planned unless `twin` says otherwise. */
export async function onTwin(lights: object, { twin = {}, agents = {}, rest = {}, seed = 1 } = {}) {
  const room = await run(siteText(lights, { twin: { mounting_error: 0, ...twin }, ...agents }, rest), KINDS, seed);
  /** Takes 50 ms. */
  const shining = async () => new Map((await room.ask(SHINING, "twin", {})).lights.map((light) => [light.name, light]));
  return { ...room, shining };
}

export const isPoll = (bytes: Uint8Array) => String.fromCharCode(...bytes.subarray(0, 10)) === "Art-Net\0\0\x20";

/** With nothing behind the links but a record of each packet of DMX. */
export async function onTap(lights: { universes?: object } & Record<string, unknown>) {
  const names = Object.keys(lights.universes ?? { a: {} });
  const packets = Object.fromEntries(names.map((name) => [name, [] as { t_ms: number; bytes: Uint8Array }[]]));
  const tap: AnyKind = {
    kind: "tap",
    description: "",
    config: () => z.strictObject({}),
    start(_config, { patchboard, clock }) {
      for (const name of names) {
        const write = (bytes: Uint8Array) => isPoll(bytes) || packets[name].push({ t_ms: clock.now_ms(), bytes });
        patchboard.offer(`lights/${name}`, () => ({ write, close() {} }));
      }
    },
  };
  const room = await run(siteText(lights, { tap: {} }), [...KINDS, tap]);
  /** The slots of each Art-Net packet of universe `a`, with channel n at index n. */
  const frames = () => packets.a.map(({ t_ms, bytes }) => ({ t_ms, dmx: bytes.subarray(17) }));
  return { ...room, packets, frames };
}

export function miss_m(beam: Ray | undefined, x_m: number, y_m: number, z_m = 0) {
  return beam ? Math.hypot(...offRay(beam, [x_m, y_m, z_m])) : Infinity;
}
