import { rounded } from "../../../core/arithmetic.ts";
import { placeOf, RETURNS, type Returns, SCANNERS, type ScannerState } from "../../../mqtt/topics/scanners.ts";
import { type FeedsOf, slowFeed } from "../../console/feed.ts";
import type { ConsoleContext } from "../../console/part.ts";

export interface ScannerPicture extends Pick<ScannerState, "name" | "status" | "pose"> {
  /** The x and y of each return of its latest scan that is not background. */
  readonly returns_m: readonly (readonly [number, number])[];
}

declare module "../../console/protocol.ts" {
  interface Feeds {
    readonly scanners: readonly ScannerPicture[];
  }
}

const PERIOD_MS = 100;
/** Older returns are not drawn. */
const LASTS_MS = 500;

export function feeds(context: ConsoleContext): FeedsOf<"scanners"> {
  const { bus, clock } = context;
  const states = new Map<string, readonly ScannerState[]>();
  const latest = new Map<string, { returns: Returns; heard_ms: number }>();
  const agents = context.peers(SCANNERS.owner);
  bus.subscribe(SCANNERS, ({ scanners }, { agent }) => {
    if (agents.includes(agent)) states.set(agent, scanners);
  });
  const pictureOf = (agent: string, { name, status, pose }: ScannerState): ScannerPicture => {
    const heard = latest.get(`${agent}/${name}`);
    const isFresh = heard !== undefined && clock.now_ms() - heard.heard_ms < LASTS_MS;
    return { name, status, pose, returns_m: isFresh ? placesOf(heard.returns) : [] };
  };
  const pictures = (): ScannerPicture[] =>
    [...states].flatMap(([agent, scanners]) => scanners.map((state) => pictureOf(agent, state)));
  return {
    scanners: {
      ...slowFeed(context, PERIOD_MS, pictures),
      open: () =>
        bus.subscribe(RETURNS, (returns, { agent }) => {
          if (!states.get(agent)?.some(({ name }) => name === returns.scanner)) return;
          latest.set(`${agent}/${returns.scanner}`, { returns, heard_ms: clock.now_ms() });
        }),
    },
  };
}

function placesOf({ pose, angles_deg, ranges_m }: Returns): [number, number][] {
  return ranges_m.map((range_m, i) => {
    const { x_m, y_m } = placeOf(pose, angles_deg[i], range_m);
    return [rounded(x_m, 2), rounded(y_m, 2)];
  });
}
