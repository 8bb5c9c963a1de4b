import { Buffer } from "node:buffer";
import { fitTransform, type Pair } from "../../../core/plane_transform.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { bundles, float, int, message, text } from "../../../edge/osc/codec.ts";
import { outsideTrackerAgent } from "../../../edge/outside_tracker/agent.ts";
import { argumentsOf, ID_LEVEL, type OutsideTrackerConfig } from "../../../edge/outside_tracker/config.ts";
import { knownPoints } from "../../../edge/outside_tracker/placement.ts";
import { LENGTH_BYTES, TWIN_DEVICE } from "../../../edge/outside_tracker/sources.ts";
import { agentsOf } from "../../site/site.ts";
import type { TwinContext, TwinPart } from "../../twin/part.ts";
import { simulateRoom } from "../../twin/room.ts";

/** A camera's rate, and the jitter of its places. It never loses anyone, or takes one person for another. */
const PERIOD_MS = 1000 / 30;
const JITTER_M = 0.02;
/** Those whom `press` has put in the room have negative ids, which no tracker gives. */
const PRESSED_IDS = 1_000_000_000;

interface Seen {
  readonly id: number;
  /** In the tracker's own numbers. */
  readonly place: Pair;
}

export async function simulateOutsideTrackers(_config: unknown, context: TwinContext): Promise<TwinPart | undefined> {
  const room = await context.part(simulateRoom);
  if (room === undefined) return undefined;
  const devices = new Map<string, SimulatedDevice>();
  for (const { id, config } of agentsOf(context.site, outsideTrackerAgent)) {
    if (config.link === undefined) continue;
    const random = context.random.fork(`outside-trackers/${id}`);
    const fromMetres = fitTransform(knownPoints(config, room.space).map(({ from, to }) => ({ from: to, to: from })))!;
    const look = (): Seen[] =>
      room.everyone().map(({ id, x_m, y_m }) => ({
        id: id < 0 ? PRESSED_IDS - id : id,
        place: fromMetres([random.normal(x_m, JITTER_M), random.normal(y_m, JITTER_M)]),
      }));
    devices.set(`${id}/${TWIN_DEVICE}`, (host) => {
      let frame = 0;
      const close = context.clock.every(PERIOD_MS, () => {
        for (const packet of packetsOf(config, look(), ++frame)) host.data(withLength(packet));
      });
      return { write() {}, close };
    });
  }
  return { devices };
}

function withLength(packet: Uint8Array): Uint8Array {
  const length = Buffer.alloc(LENGTH_BYTES);
  length.writeUInt32BE(packet.length);
  return Buffer.concat([length, packet]);
}

function packetsOf(config: OutsideTrackerConfig, people: readonly Seen[], frame: number): Uint8Array[] {
  const zeros = (count: number) => Array.from({ length: count }, () => float(0));
  switch (config.format) {
    case "tuio":
      return bundles([
        message("/tuio/2Dcur", text("alive"), ...people.map(({ id }) => int(id))),
        ...people.map(({ id, place }) =>
          message("/tuio/2Dcur", text("set"), int(id), ...place.map(float), ...zeros(3))
        ),
        message("/tuio/2Dcur", text("fseq"), int(frame)),
      ]);
    case "augmenta":
      return bundles([
        message("/scene", int(frame), int(people.length), ...zeros(2)),
        ...people.map(({ id, place }, i) =>
          message("/object/update", int(frame), int(id), int(i), float(0), ...place.map(float), ...zeros(9))
        ),
      ]);
    case "osc":
      return bundles(people.map(({ id, place: [x, y] }) => {
        const values = new Map([["id", int(id)], ["x", float(x)], ["y", float(y)]]);
        const args = argumentsOf(config).map((name) => values.get(name) ?? float(0));
        return message(config.address!.replace(ID_LEVEL, String(id)), ...args);
      }));
    case "mqtt":
      return jsonPackets(config, people);
  }
}

function jsonPackets({ topic, fields }: OutsideTrackerConfig, people: readonly Seen[]): Uint8Array[] {
  const packet = (name: string, payload: unknown): Uint8Array => Buffer.from(`${name}\n${JSON.stringify(payload)}`);
  const entry = ({ id, place: [x, y] }: Seen): object => nested([[fields.id, id], [fields.x, x], [fields.y, y]]);
  if (topic!.includes(ID_LEVEL) && fields.list === undefined) {
    return people.map((person) => packet(topic!.replace(ID_LEVEL, String(person.id)), entry(person)));
  }
  const list = people.map(entry);
  return [packet(topic!.replace(ID_LEVEL, "twin"), fields.list === undefined ? list : nested([[fields.list, list]]))];
}

/** An object that has each value at its path, such as `position.x`. */
function nested(values: readonly [path: string, value: unknown][]): object {
  const root = Object.create(null);
  for (const [path, value] of values) {
    const keys = path.split(".");
    let part = root;
    for (const key of keys.slice(0, -1)) {
      part[key] ??= Object.create(null);
      part = part[key];
    }
    part[keys[keys.length - 1]] = value;
  }
  return root;
}
