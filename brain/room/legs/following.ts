// Wires the tracker of legs to its topics.
import { clamp, rounded } from "../../../core/arithmetic.ts";
import { type AgentContext, spaceOf } from "../../../mqtt/agent.ts";
import { NOMINAL_KG, TRACKS, type Visitor } from "../../../mqtt/topics/room.ts";
import { MAX_SCANNERS, RETURNS, SCANNERS } from "../../../mqtt/topics/scanners.ts";
import { reserveTrackIds } from "../../../mqtt/track_ids.ts";
import { type LegTrack, LegTracker } from "./tracker.ts";

/** Legs further outside the space than this are in the next room. */
const MARGIN_M = 0.3;
/** With no scan for this long, the room is blind. */
const BLIND_MS = 1000;
/** A scan that seems older than this has more likely been stamped by a clock that is wrong. */
const LATEST_MS = 200;

export async function followLegs(rate_hz: number, context: AgentContext): Promise<void> {
  const { bus, clock, time } = context;
  const space = spaceOf(context);
  const ids = await reserveTrackIds(context);
  const tracker = new LegTracker({ first_id: ids.first_id, contains: (place) => space.contains(place, MARGIN_M) });
  const known = new Set<string>();
  const admits = (key: string): boolean => known.has(key) || (known.size < MAX_SCANNERS && known.add(key).has(key));
  const latest = { scan_ms: -Infinity, sound_ms: -Infinity, published_ms: -Infinity, count: 0 };

  const publish = (sensed_ms: number): void => {
    const now_ms = clock.now_ms();
    const tracks = tracker.tracks(now_ms / 1000).map(visitorOf);
    const blind = now_ms - latest.scan_ms > BLIND_MS || undefined;
    latest.published_ms = now_ms;
    latest.count = tracks.length;
    bus.publish(TRACKS, { tracks, explained: rounded(tracker.explained, 2), blind }, sensed_ms);
    ids.used(tracks);
  };
  bus.subscribe(SCANNERS, ({ scanners }, { agent }) => {
    for (const { name, surroundings } of scanners) {
      if (admits(`${agent}/${name}`)) tracker.survey(`${agent}/${name}`, surroundings);
    }
  });
  bus.subscribe(RETURNS, (returns, origin) => {
    const key = `${origin.agent}/${returns.scanner}`;
    if (!admits(key)) return bus.reject(RETURNS, origin, `a site can have only ${MAX_SCANNERS} scanners`);
    const now_ms = clock.now_ms();
    if (!returns.knocked) latest.sound_ms = now_ms;
    // A scanner that has been knocked would double everyone, but is better than none.
    if (now_ms - latest.sound_ms <= BLIND_MS && returns.knocked) return;
    latest.scan_ms = now_ms;
    const late_ms = clamp(time.now_ms() - origin.t_ms, 0, LATEST_MS);
    const ages_ms = returns.ages_ms.map((age_ms) => age_ms + late_ms);
    tracker.step(now_ms / 1000, key, returns.pose, { ...returns, ages_ms });
    publish(origin.t_ms);
  });
  const period_ms = 1000 / rate_hz;
  clock.every(period_ms, () => {
    if (clock.now_ms() - latest.published_ms >= period_ms / 2) publish(time.now_ms());
  });
  context.report(() => [{ name: "visitors", label: "Visitors", value: latest.count }]);
}

function visitorOf(track: LegTrack): Visitor {
  return {
    id: track.id,
    x_m: rounded(track.x_m, 2),
    y_m: rounded(track.y_m, 2),
    speed_m_s: rounded(track.speed_m_s, 2),
    heading_rad: rounded(track.heading_rad, 2),
    weight_kg: NOMINAL_KG,
    weighed: false,
    age_s: rounded(track.age_s, 1),
    people: 1,
  };
}
