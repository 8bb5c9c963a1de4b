import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import { type AgentContext, type AgentKind, floorOf, type SiteFacts } from "../../../mqtt/agent.ts";
import { LOAD } from "../../../mqtt/topics/floor.ts";
import { TRACKS, type Visitor } from "../../../mqtt/topics/room.ts";
import { RETURNS, SCANNERS } from "../../../mqtt/topics/scanners.ts";
import { reserveTrackIds } from "../../../mqtt/track_ids.ts";
import { watchLoad } from "../floor_load.ts";
import { followLegs } from "../legs/following.ts";
import { type Track, Tracker } from "./tracker.ts";

/** A foot lands at most this far from the middle of its body. */
const STRIDE_M = 0.6;

export interface TrackerConfig {
  readonly from?: "floor" | "scanners";
  readonly rate_hz: number;
}

export const trackerAgent: AgentKind<TrackerConfig> = {
  kind: "tracker",
  isBrain: true,
  description: "Follows each person, by the floor's load or by what [laser scanners](scanners.md) see of their legs.",
  absence: "The room follows nobody, and tiles show only their own reflexes.",
  needsSpace: true,
  hears: (config, site) => usesFloor(config, site) ? [LOAD] : [RETURNS, SCANNERS],
  config: () =>
    z.strictObject({
      from: z.enum(["floor", "scanners"]).optional().describe("Default: the floor, if the site has one."),
      rate_hz: z.number().min(1).max(100).default(25).describe(
        "How often tracks are published. Every load frame is used whatever this is, and every scan is answered at once.",
      ),
    }),
  start: (config, context) => (usesFloor(config, context.site) ? followLoads : followLegs)(config.rate_hz, context),
};

function usesFloor({ from }: TrackerConfig, { floor }: SiteFacts): boolean {
  return from === undefined ? floor !== undefined : from === "floor";
}

async function followLoads(rate_hz: number, context: AgentContext): Promise<void> {
  const { bus, clock, time } = context;
  const plan = floorOf(context);
  const ids = await reserveTrackIds(context);

  const tracker = new Tracker(plan, { first_id: ids.first_id });
  const period_ms = 1000 / rate_hz;
  let due_ms = -Infinity;
  let tracks: Visitor[] = [];
  const covered = new Uint8Array(plan.count);
  watchLoad(context, (load_kg, sensed_ms) => {
    const now_ms = clock.now_ms();
    tracker.step(now_ms / 1000, load_kg);
    // The allowance keeps a frame that comes a moment early from being passed over.
    if (now_ms < due_ms - period_ms / 4) return;
    due_ms = Math.max(due_ms, now_ms - period_ms / 4) + period_ms;
    tracks = tracker.tracks().map(brief);
    const frame = {
      tracks,
      explained: explained(plan, load_kg, tracks, covered),
      blind: sensed_ms === 0 || undefined,
    };
    bus.publish(TRACKS, frame, sensed_ms || time.now_ms());
    ids.used(tracks);
  });
  context.report(() => [
    { name: "visitors", label: "Visitors", value: tracks.reduce((sum, { people }) => sum + people, 0) },
  ]);
}

function brief(track: Track): Visitor {
  return {
    id: track.id,
    x_m: rounded(track.x_m, 2),
    y_m: rounded(track.y_m, 2),
    speed_m_s: rounded(track.speed_m_s, 2),
    heading_rad: rounded(track.heading_rad, 2),
    weight_kg: rounded(track.weight_kg, 1),
    age_s: rounded(track.age_s, 1),
    people: track.people,
  };
}

function explained(plan: FloorPlan, load_kg: Float32Array, tracks: readonly Visitor[], covered: Uint8Array): number {
  covered.fill(0);
  const cover = (tile: number): void => {
    covered[tile] = 1;
  };
  for (const { x_m, y_m } of tracks) plan.near(x_m, y_m, STRIDE_M + plan.layout.pitch_m / 2, cover);
  let under_kg = 0;
  let all_kg = 0;
  for (let tile = 0; tile < load_kg.length; tile++) {
    all_kg += load_kg[tile];
    under_kg += covered[tile] * load_kg[tile];
  }
  return all_kg > 0 ? rounded(under_kg / all_kg, 2) : 1;
}
