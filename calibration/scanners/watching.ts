// A step's view of the scanners: their states, and where each sees a lone walker.
import { findLegs } from "../../brain/room/legs/legs.ts";
import { rounded } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import { apart } from "../../core/floor_layout.ts";
import { RETURNS, type Returns, SCANNERS, type ScannerState } from "../../mqtt/topics/scanners.ts";
import type { Guide } from "../wizard/wizard.ts";
import type { Glimpse } from "./walk.ts";

export interface Watched extends ScannerState {
  readonly agent: string;
}

/** Long enough for the scanners' agents to have published their backgrounds afresh. */
const LISTEN_MS = 5500;
const LOOK_EVERY_MS = 500;
/** A person's legs are never further apart. */
const MAX_STEP_M = 0.85;
/** Someone who has moved less than this since the last look is standing, which teaches nothing. */
const MOVING_M = 0.1;
/** After so long with no lone walker in sight, the step gives up. */
const PATIENCE_MS = 60_000;

/** Every scanner of the site. It fails if one cannot be used. */
export async function lookAtScanners(guide: Guide): Promise<Watched[]> {
  const { bus, peers } = guide.context;
  const states = new Map<string, readonly ScannerState[]>();
  const cancel = bus.subscribe(SCANNERS, ({ scanners }, { agent }) => states.set(agent, scanners));
  guide.show({ text: "The scanners look at the walls." });
  await guide.sleep(LISTEN_MS).finally(cancel);
  return peers(SCANNERS.owner).flatMap((agent) => {
    const scanners = states.get(agent);
    if (scanners === undefined) throw new Failure(`Nothing comes from ${agent}. See the alerts.`);
    const bad = scanners.find(({ status }) => status !== "working" && status !== "knocked");
    if (bad) throw new Failure(`The scanner ${bad.name} is ${bad.status}. See the alerts.`);
    return scanners.map((state) => ({ ...state, agent }));
  });
}

/** Notes where each scanner, by `AGENT/NAME`, sees the walker, until they have walked for so long. */
export async function watchWalk(guide: Guide, text: string, duration_s: number): Promise<Map<string, Glimpse[]>> {
  const walks = new Map<string, Glimpse[]>();
  const cancel = guide.context.bus.subscribe(RETURNS, (returns, { agent, t_ms }) => {
    const key = `${agent}/${returns.scanner}`;
    const glimpse = glimpseOf(returns, t_ms);
    if (!walks.has(key)) walks.set(key, []);
    if (glimpse) walks.get(key)!.push(glimpse);
  });
  guide.signal.addEventListener("abort", cancel);
  let before = new Map<string, Glimpse | undefined>();
  let idle_ms = 0;
  for (let walked_ms = 0; walked_ms < 1000 * duration_s;) {
    guide.show({ text, progress: walked_ms / 1000 / duration_s });
    await guide.sleep(LOOK_EVERY_MS);
    const now = new Map([...walks].map(([key, walk]) => [key, walk.at(-1)]));
    const isWalking = [...now].some(([key, to]) => hasMoved(before.get(key), to));
    before = now;
    if (isWalking) walked_ms += LOOK_EVERY_MS;
    idle_ms = isWalking ? 0 : idle_ms + LOOK_EVERY_MS;
    if (idle_ms > PATIENCE_MS) {
      throw new Failure("No scanner sees one person walking. Be alone in the room, and wear trousers.");
    }
  }
  cancel();
  return walks;
}

function hasMoved(from: Glimpse | undefined, to: Glimpse | undefined): boolean {
  return from !== undefined && to !== undefined && Math.hypot(to[1] - from[1], to[2] - from[2]) > MOVING_M;
}

/** The middle of the two legs, if a scan has two and no more. */
function glimpseOf(returns: Returns, end_ms: number): Glimpse | undefined {
  const legs = findLegs({ x_m: 0, y_m: 0, yaw_deg: 0 }, returns).filter(({ isClear }) => isClear);
  if (legs.length !== 2 || apart(legs[0], legs[1]) > MAX_STEP_M) return undefined;
  const mean = (key: "age_s" | "x_m" | "y_m"): number => (legs[0][key] + legs[1][key]) / 2;
  return [end_ms / 1000 - mean("age_s"), rounded(mean("x_m"), 3), rounded(mean("y_m"), 3)];
}
