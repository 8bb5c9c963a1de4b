import { rounded } from "../../../core/arithmetic.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { GAZERS, SNAPSHOT, VIEWS } from "../../../mqtt/topics/gazers.ts";
import { type Portrait, PORTRAITS } from "../../../mqtt/topics/mind.ts";
import type { Visitor } from "../../../mqtt/topics/room.ts";

const PERIOD_MS = 200;
/** A point for every other period, so a path covers the last 40 s. */
const PATH = { every: 2, points: 100 };
/** How long a gazer takes to turn and zoom. */
const FRAMING_MS = 2500;
/** Slower than this, a heading is only sway, and the window stays where it is. */
const WALKING_M_S = 0.3;

interface PortraitSubject {
  readonly path: [number, number][];
  bearing_rad?: number;
  framed_ms?: number;
  picture?: Portrait["picture"];
}

export function requestId(visitor: number): string {
  return `visitor-${visitor}`;
}

/** Seen from the floor's middle, where a visitor would meet the circle round the floor if they kept straight on. */
export function bearingAhead({ bounds: { min, max } }: FloorPlan, { x_m, y_m, heading_rad }: Visitor): number {
  const x = x_m - (min.x_m + max.x_m) / 2;
  const y = y_m - (min.y_m + max.y_m) / 2;
  const dx = Math.cos(heading_rad);
  const dy = Math.sin(heading_rad);
  const radius_m = Math.hypot(max.x_m - min.x_m, max.y_m - min.y_m) / 2;
  const along_m = x * dx + y * dy;
  const reach_m = Math.sqrt(along_m ** 2 + Math.max(0, radius_m ** 2 - x * x - y * y)) - along_m;
  return Math.atan2(y + reach_m * dy, x + reach_m * dx);
}

/** Tells the screen of each rewarded visitor's path, and of their video and picture where gazers may take them. */
export function showPortraits(
  context: AgentContext,
  plan: FloorPlan,
  watched: () => { tracks: readonly Visitor[]; rewarded: ReadonlySet<number> },
): void {
  const { bus, clock, id: self } = context;
  const filming = new Map<string, Set<string>>();
  const holders = new Map<string, Map<string | undefined, string>>();
  bus.subscribe(GAZERS, ({ url, gazers }, { agent }) => {
    filming.set(agent, new Set(gazers.filter(({ video }) => video && url !== undefined).map(({ name }) => name)));
  });
  bus.subscribe(VIEWS, ({ views }, { agent }) => {
    holders.set(agent, new Map(views.map(({ holder, name }) => [holder, name])));
  });
  const gazerOf = (visitor: number): Portrait["gazer"] =>
    [...holders].map(([agent, held]) => ({ agent, name: held.get(`${self}/${requestId(visitor)}`) ?? "" }))
      .find(({ agent, name }) => filming.get(agent)?.has(name));

  const portray = (visitor: Visitor, subject: PortraitSubject): Portrait => {
    if (visitor.speed_m_s >= WALKING_M_S || subject.bearing_rad === undefined) {
      subject.bearing_rad = rounded(bearingAhead(plan, visitor), 2);
    }
    const gazer = gazerOf(visitor.id);
    if (gazer) subject.framed_ms ??= clock.now_ms();
    if (gazer && clock.now_ms() - subject.framed_ms! >= FRAMING_MS) {
      subject.framed_ms = Infinity;
      // The gazers agent raises its own alerts, and the window does without.
      bus.request(SNAPSHOT, gazer.agent, { gazer: gazer.name })
        .then(({ url }) => subject.picture = { agent: gazer.agent, url }, () => {});
    }
    return {
      visitor: visitor.id,
      bearing_rad: subject.bearing_rad,
      path: subject.path,
      gazer,
      picture: subject.picture,
    };
  };

  let subjects = new Map<number, PortraitSubject>();
  let turn = 0;
  let shown = 0;
  clock.every(PERIOD_MS, () => {
    const { tracks, rewarded } = watched();
    const isSampled = ++turn % PATH.every === 0;
    subjects = new Map(tracks.map(({ id, x_m, y_m }) => {
      const subject = subjects.get(id) ?? { path: [] };
      if (isSampled && subject.path.push([x_m, y_m]) > PATH.points) subject.path.shift();
      return [id, rewarded.has(id) ? subject : { path: subject.path }];
    }));
    const portraits = tracks.filter(({ id }) => rewarded.has(id)).slice(0, 100)
      .map((visitor) => portray(visitor, subjects.get(visitor.id)!));
    if (shown + portraits.length > 0) bus.publish(PORTRAITS, { portraits });
    shown = portraits.length;
  });
}
