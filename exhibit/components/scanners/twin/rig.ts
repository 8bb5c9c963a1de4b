import { InputError, quote } from "../../../../core/errors.ts";
import { boxOf, outside_m, type Polygon, rectangle, sidesOf } from "../../../../core/polygon.ts";
import type { Random } from "../../../../core/random.ts";
import type { Space } from "../../../../core/space.ts";
import type { ChannelEvents } from "../../../../edge/link/link.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { scannersAgent } from "../../../../edge/scanners/agent.ts";
import { HANDLE_SCANNER, type ScannerPose } from "../../../../mqtt/topics/scanners.ts";
import { agentsOf } from "../../../site/site.ts";
import type { TwinConfig } from "../../../twin/config.ts";
import type { TwinContext, TwinPart } from "../../../twin/part.ts";
import { simulateRoom } from "../../../twin/room.ts";
import { firmwareOf } from "./firmware.ts";
import { Head } from "./head.ts";
import { Shins } from "./shins.ts";

/** How far a scanner may be from its pose in the site file, on each axis, when the mounting error is 1. */
const MOUNTING = { place_m: 0.08, yaw_deg: 2 };
/** A scanner's axis is at least this far from a wall. */
const BODY_M = 0.03;
/** Where the space's outline is no wall, the walls stand this far beyond it and beyond the scanners. */
const SURROUND_M = 1;
/** The share of bytes that a garbled line changes. */
const GARBLING = 0.002;

export async function simulateScanners(config: TwinConfig, context: TwinContext): Promise<TwinPart | undefined> {
  const planned = agentsOf(context.site, scannersAgent).flatMap(({ id, config }) =>
    Object.entries(config.scanners).map(([name, scanner]) => ({ key: `${id}/${name}`, name, scanner }))
  );
  const room = planned.length > 0 ? await context.part(simulateRoom) : undefined;
  if (room === undefined) return undefined;
  const outline = wallsOf(room.space, planned.map(({ scanner }) => scanner));
  const walls = sidesOf(outline);
  const shins = new Shins(context.random.fork("scanners/shins"));
  const units = planned.map(({ key, name, scanner }) => {
    const random = context.random.fork(`scanners/${key}`);
    const head = new Head(scanner, misplaced(scanner, outline, config.mounting_error, random), random);
    return { key, name, head, firmware: firmwareOf(head), hosts: new Set<ChannelEvents>() };
  });
  context.bus.serve(HANDLE_SCANNER, ({ scanner, fault }) => {
    const head = units.find(({ key, name }) => key === scanner || name === scanner)?.head;
    if (head === undefined) throw new InputError(`there is no scanner called ${quote(scanner)}`);
    head.fault = fault ?? head.fault;
    return head.pose;
  });
  return {
    devices: new Map(units.map(({ key, firmware, hosts }): [string, SimulatedDevice] => [key, (host) => {
      hosts.add(host);
      return { write: (bytes) => firmware.hear(bytes), close: () => hosts.delete(host) };
    }])),
    step(dt_s) {
      const discs = shins.step(room.everyone(), dt_s);
      for (const { head, firmware, hosts } of units) {
        const said = firmware.say(head.step(dt_s, { walls, discs }), context.clock.now_ms());
        const bytes = head.fault === "garbled" ? garbled(said, head.random) : said;
        if (bytes.length > 0) hosts.forEach((host) => host.data(bytes));
      }
    },
  };
}

/** The space's outline, unless it has none or a scanner stands outside it. */
function wallsOf({ layout: { outline }, cells }: Space, scanners: readonly ScannerPose[]): Polygon {
  if (outline && scanners.every((scanner) => outside_m(outline, scanner) <= -BODY_M)) return outline;
  const { min, max } = boxOf([...outline ?? cells.layout.tiles, ...scanners]);
  const middle = { x_m: (min.x_m + max.x_m) / 2, y_m: (min.y_m + max.y_m) / 2 };
  return rectangle(middle, max.x_m - min.x_m + 2 * SURROUND_M, max.y_m - min.y_m + 2 * SURROUND_M);
}

function misplaced(planned: ScannerPose, walls: Polygon, error: number, random: Random): ScannerPose {
  const slip = (most: number): number => error * random.uniform(-most, most);
  const yaw_deg = planned.yaw_deg + slip(MOUNTING.yaw_deg);
  const place = { x_m: planned.x_m + slip(MOUNTING.place_m), y_m: planned.y_m + slip(MOUNTING.place_m) };
  const { x_m, y_m } = outside_m(walls, place) <= -BODY_M ? place : planned;
  return { x_m, y_m, yaw_deg };
}

function garbled(bytes: Uint8Array, random: Random): Uint8Array {
  return Uint8Array.from(bytes, (byte) => random.chance(GARBLING) ? random.index(256) : byte);
}
