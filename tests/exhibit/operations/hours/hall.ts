import { z } from "zod";
import type { Clock } from "../../../../core/clock.ts";
import { Random } from "../../../../core/random.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { type ProjectorModel, SimulatedProjector } from "../../../../exhibit/components/projectors/twin/projector.ts";
import type { AnyKind, HostContext } from "../../../../exhibit/site/site.ts";
import { OPENING } from "../../../../mqtt/topics/hours.ts";
import { PROJECTORS } from "../../../../mqtt/topics/projectors.ts";
import { scratch } from "../../../needs.ts";
import { virtualRoom } from "../../../support/room.ts";

export const PASSWORD = "JBMIAProjectorLink";
export const KIOSK = { mac: "00:1b:21:3a:4f:5c", link: "twin" };

export interface Passage {
  /** Monotonic, from the start. */
  readonly t_s: number;
  /** `agent/device`. */
  readonly link: string;
  readonly way: "opened" | "sent" | "heard";
  readonly bytes: Uint8Array;
  readonly text: string;
}

interface Options {
  /** The instant of the start. */
  at?: string;
  floor?: object;
  stored?: Record<string, string>;
  /** Of the projector `beamer`, where the site has no twin. */
  model?: Partial<ProjectorModel>;
  /** Stands in for that projector. */
  device?: (clock: Clock) => SimulatedDevice;
  /** Agents that do nothing until they are let. */
  idle?: string[];
}

/**
 * Agents in virtual time, with a record of every link. A site with no twin, whose many steps make hours slow, gets a
 * projector `beamer` and a computer `kiosk`.
 */
export async function hall(agents: Record<string, object>, options: Options = {}) {
  const { at = "2027-05-12T12:00+02:00", floor, stored } = options;
  const passages: Passage[] = [];
  const idle = new Set(options.idle);
  const recorded = (kind: AnyKind): AnyKind => ({
    ...kind,
    start(config, context) {
      const link: HostContext["link"] = (device, events) => {
        const note = (way: Passage["way"], bytes: Uint8Array = new Uint8Array()) => {
          const t_s = context.clock.now_ms() / 1000;
          const text = String.fromCharCode(...bytes);
          passages.push({ t_s, link: `${context.id}/${device.name}`, way, bytes: bytes.slice(), text });
        };
        const opened = context.link(device, {
          ...events,
          up: () => (note("opened"), events.up()),
          data: (bytes) => (note("heard", bytes), events.data(bytes)),
        });
        const write = opened.write.bind(opened);
        return Object.assign(opened, { write: (bytes: Uint8Array) => (note("sent", bytes), write(bytes)) });
      };
      if (!idle.has(context.id)) return kind.start(config, { ...context, link });
    },
  });
  let beamer!: SimulatedProjector;
  const booth: AnyKind = {
    kind: "booth",
    description: "",
    config: () => z.strictObject({}),
    start(_config, { patchboard, clock }) {
      beamer = new SimulatedProjector({ sha256: true, lamp_h: 100, ...options.model }, clock, new Random(1));
      patchboard.offer("projectors/beamer", options.device?.(clock) ?? beamer.device);
      patchboard.offer("hours/kiosk", () => ({ write() {}, close() {} }));
    },
  };

  const stack = new AsyncDisposableStack();
  const folder = stack.use(scratch());
  folder.write("password", `${PASSWORD}\n`);
  const site = { version: 1, site: "lab", floor, agents: "twin" in agents ? agents : { booth: {}, ...agents } };
  const file = folder.write("site.yaml", JSON.stringify(site));
  const room = stack.use(await virtualRoom(file, [], { at, stored, kinds: [...KINDS.map(recorded), booth] }));
  const openings = room.watcher.collect(OPENING);
  const projectors = room.watcher.collect(PROJECTORS);
  const wall_ms = room.clock.wall_ms.bind(room.clock);
  let stepped_ms = 0;
  room.clock.wall_ms = () => wall_ms() + stepped_ms;

  return {
    ...room,
    passages,
    openings,
    beamer,
    opening: () => openings.at(-1)!,
    projector: () => projectors.at(-1)!.projectors[0],
    sent: (link: string) => passages.filter((each) => each.link === link && each.way === "sent"),
    runTo: (instant: string) => room.run((Date.parse(instant) - room.clock.wall_ms()) / 1000),
    /** Sets the calendar clock, as NTP or a person would. */
    setClock: (instant: string) => void (stepped_ms = Date.parse(instant) - wall_ms()),
    /** Restarts an agent, to do its work or to do nothing. */
    restart(id: string, { working = true } = {}) {
      idle[working ? "delete" : "add"](id);
      room.crash(id);
    },
    [Symbol.asyncDispose]: () => stack.disposeAsync(),
  };
}
