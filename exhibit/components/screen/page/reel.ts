import type { ScreenFrame } from "../feed.ts";
import { wayTo, wrapped } from "../show/circle.ts";
import type { Still } from "../show/show.ts";

/** Every kiosk draws this far behind site time, so that the frame after has always come. */
const BEHIND_MS = 250;
/** The last frame is held this long before the screen gives it up. */
const HELD_MS = 2000;
const KEPT_FRAMES = 40;

/** The last frames of the show, and the picture at any time between them. */
export class Reel {
  #frames: (Still & { readonly t_ms: number })[] = [];

  add(frames: readonly ScreenFrame[]): void {
    for (const frame of frames) {
      const portraits = frame.portraits ?? this.#frames.at(-1)?.portraits ?? [];
      // Frames come again after a reconnection, and site time can be set back.
      const earlier = this.#frames.filter(({ t_ms }) => t_ms < frame.t_ms).slice(1 - KEPT_FRAMES);
      this.#frames = [...earlier, { ...frame, portraits }];
    }
  }

  /** What to show at this site time, unless frames have stopped coming. */
  at(site_ms: number): Still | undefined {
    const t_ms = site_ms - BEHIND_MS;
    const index = this.#frames.findLastIndex((frame) => frame.t_ms <= t_ms);
    const from = this.#frames[index];
    const to = this.#frames[index + 1];
    if (from === undefined || t_ms - from.t_ms > HELD_MS) return undefined;
    return to === undefined ? from : between(from, to, (t_ms - from.t_ms) / (to.t_ms - from.t_ms));
  }
}

function between(from: Still, to: Still, share: number): Still {
  const mix = (a: number, b: number): number => a + share * (b - a);
  const round = (a: number, b: number): number => wrapped(a + share * wayTo(a, b));
  const along = (key: "lift" | "radius" | "glow"): number[] => from[key].map((value, i) => mix(value, to[key][i]));
  const affect = { ...from.affect };
  for (const name of Object.keys(affect) as (keyof typeof affect)[]) affect[name] = mix(affect[name], to.affect[name]);
  return {
    affect,
    phase: round(from.phase, to.phase),
    portraits: from.portraits,
    lift: along("lift"),
    radius: along("radius"),
    glow: along("glow"),
    windows: from.windows.map(({ visitor, turn, presence }) => {
      const next = to.windows.find((window) => window.visitor === visitor) ?? { turn, presence: 0 };
      return { visitor, turn: round(turn, next.turn), presence: mix(presence, next.presence) };
    }),
  };
}
