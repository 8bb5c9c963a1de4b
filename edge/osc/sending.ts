import { spaceOf } from "../../mqtt/agent.ts";
import { Timetable } from "../../mqtt/timetable.ts";
import { SOUND } from "../../mqtt/topics/microphones.ts";
import { AFFECT } from "../../mqtt/topics/mind.ts";
import { MODE, TRACKS } from "../../mqtt/topics/room.ts";
import { DOOR, OCCUPANCY, type Occupancy, ZONE } from "../../mqtt/topics/zones.ts";
import { describeLink } from "../link/address.ts";
import type { EdgeContext } from "../link/context.ts";
import { Channels } from "./channels.ts";
import type { OscConfig, TargetConfig } from "./config.ts";
import type { Format, ModeState } from "./format.ts";
import { Lists } from "./lists.ts";
import { Surface } from "./surface.ts";
import { isAllowedInDemo, openTarget, type Tell } from "./target.ts";
import { Tuio } from "./tuio.ts";

const REPEAT_MS = 1000;
/** Longer than the gap between frames at the tracker's lowest rate. */
const SILENT_MS = 1500;
/** TUIO's list of who is there must fit one datagram. */
const MAX_VISITORS = 2000;
const NOWHERE = { x: -1, y: -1 };
const ASLEEP: ModeState = { mode: "sleep", held: false };

/**
 * Passes the room's tracks, sounds, mode and mood to each program that the config names. While the site is not open,
 * they are told of an empty room that sleeps.
 */
export function startSending({ send, simulated }: OscConfig, context: EdgeContext): void {
  const { bus, clock, time, log, site } = context;
  const surface = new Surface(spaceOf(context).cells);
  const formatOf = ({ format, slots }: TargetConfig): Format =>
    format === "tuio" ? new Tuio(site.name) : format === "lists" ? new Lists(surface) : new Channels(surface, slots);
  const targets = Object.entries(send).flatMap(([name, target]) => {
    const { link, format } = target;
    // The gallery's media server must not show simulated visitors because someone tried the site file on a laptop.
    if (simulated && !isAllowedInDemo(target)) {
      log.warn(`the demo sends nothing to ${name}, which is beyond loopback; to send to it, give it in_demo: true`);
      return [];
    }
    log.info(`sending ${format} to ${describeLink(link)}`);
    return [openTarget(name, target, formatOf(target), context)];
  });
  if (targets.length === 0) return;
  const tell: Tell = (news) => targets.forEach((target) => target(news));

  const timetable = new Timetable(context);
  let tracked_ms = -Infinity;
  bus.subscribe(TRACKS, ({ tracks }, { t_ms }) => {
    if (!timetable.isOpen) return;
    tracked_ms = clock.now_ms();
    const cursors = tracks.slice(0, MAX_VISITORS).map((track) => surface.cursor(track));
    tell((format) => format.visitors(cursors, t_ms));
  });
  let mode: ModeState | undefined;
  const tellMode = (): void => tell((format) => format.standing?.(timetable.isOpen ? mode : ASLEEP));
  const tellEmpty = (): void => tell((format) => format.visitors([], time.now_ms()));
  bus.subscribe(MODE, (state) => {
    mode = state;
    tellMode();
  });
  timetable.watch((isOpen) => {
    if (!isOpen) tellEmpty();
    tellMode();
  });
  bus.subscribe(AFFECT, (affect) => {
    if (timetable.isOpen) tell((format) => format.mood?.(affect));
  });
  bus.subscribe(SOUND, (sound) => {
    if (!timetable.isOpen) return;
    const { x_m, y_m } = sound;
    const spot = x_m === undefined || y_m === undefined ? NOWHERE : surface.spot({ x_m, y_m });
    tell((format) => format.sound?.({ ...sound, ...spot }));
  });
  sendZones(tell, timetable, context);
  clock.every(REPEAT_MS, () => {
    if (clock.now_ms() - tracked_ms > SILENT_MS) tellEmpty();
    tellMode();
  });
}

/** While the site is not open, every zone is said to be empty. */
function sendZones(tell: Tell, timetable: Timetable, { bus, clock }: EdgeContext): void {
  bus.subscribe(ZONE, (event) => {
    if (timetable.isOpen) tell((format) => format.zone?.(event));
  });
  bus.subscribe(DOOR, (event) => {
    if (timetable.isOpen) tell((format) => format.door?.(event));
  });
  let latest: Occupancy | undefined;
  const tellOccupancy = (): void => {
    if (latest === undefined) return;
    const emptied = Object.entries(latest.zones).map(([name, zone]) => [name, { ...zone, count: 0 }]);
    const occupancy = timetable.isOpen ? latest : { ...latest, zones: Object.fromEntries(emptied) };
    tell((format) => format.occupancy?.(occupancy));
  };
  bus.subscribe(OCCUPANCY, (occupancy) => {
    latest = occupancy;
    tellOccupancy();
  });
  clock.every(REPEAT_MS, tellOccupancy);
}
