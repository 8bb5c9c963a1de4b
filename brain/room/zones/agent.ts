import { z } from "zod";
import { type AgentKind, spaceOf } from "../../../mqtt/agent.ts";
import { TRACKS } from "../../../mqtt/topics/room.ts";
import { DOOR, OCCUPANCY, ZONE } from "../../../mqtt/topics/zones.ts";
import { latestTracks } from "../latest.ts";
import { DoorWatch } from "./door_watch.ts";
import { ZoneWatch } from "./zone_watch.ts";

const STEP_MS = 40;
/** While someone is in a zone, the time spent in it is published this often. */
const TOTALS_MS = 1000;

export const zonesAgent: AgentKind<object> = {
  kind: "zones",
  isBrain: true,
  description: "Says who enters and leaves each [zone of the space](space.md#zones), and counts arrivals at each door.",
  absence: "Nothing answers when someone steps into a zone.",
  needsSpace: true,
  hears: () => [TRACKS],
  config: () => z.strictObject({}),

  start(_config, context) {
    const { bus, clock } = context;
    const space = spaceOf(context);
    const zones = space.layout.zones.map((zone) => new ZoneWatch(zone));
    const doors = new DoorWatch(space);
    const seen = latestTracks(context);
    let published = "";
    const publishIfChanged = (): void => {
      const state = {
        zones: Object.fromEntries(zones.map(({ zone, state }) => [zone.name, state])),
        doors: doors.state,
      };
      const text = JSON.stringify(state);
      if (text === published) return;
      published = text;
      bus.publish(OCCUPANCY, structuredClone(state));
    };
    publishIfChanged();
    clock.every(TOTALS_MS, publishIfChanged);
    clock.every(STEP_MS, () => {
      const t_s = clock.now_ms() / 1000;
      const { tracks } = seen();
      const zoneEvents = zones.flatMap((zone) => zone.step(t_s, tracks));
      const doorEvents = doors.step(t_s, tracks);
      for (const event of zoneEvents) bus.publish(ZONE, event);
      for (const event of doorEvents) bus.publish(DOOR, event);
      if (zoneEvents.length + doorEvents.length > 0) publishIfChanged();
    });
  },
};
