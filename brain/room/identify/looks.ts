import { clamp } from "../../../core/arithmetic.ts";
import { visitorColour, WHITE } from "../../../core/colour.ts";
import type { FloorPlan } from "../../../core/floor_plan.ts";
import type { Brush } from "../easel.ts";
import { paintFlash } from "../signals.ts";
import type { Subject } from "./probing.ts";

/** Rings run outward from a rewarded visitor. Distances are in pitches. */
const PULSE = { rate_hz: 1, wavelength: 3, inner: 0.6, outer: 2.4, fade_s: 1 };

export function paintSubject(brush: Brush, plan: FloorPlan, subject: Subject, reward_s: number): void {
  const { state, tile, t_s, visitor: { id, x_m, y_m } } = subject;
  if (state === "probed") paintFlash(brush, tile, WHITE, t_s);
  if (state !== "rewarded") return;
  const { pitch_m } = plan.layout;
  const presence = clamp(Math.min(t_s, reward_s - t_s) / PULSE.fade_s);
  plan.near(x_m, y_m, PULSE.outer * pitch_m, (tile, distance_m) => {
    const pitches = distance_m / pitch_m;
    const wave = 0.5 + 0.5 * Math.cos(2 * Math.PI * (PULSE.rate_hz * t_s - pitches / PULSE.wavelength));
    const edges = clamp(2 * Math.min(pitches - PULSE.inner, PULSE.outer - pitches));
    brush(tile, visitorColour(id), 0.85 * presence * edges * wave);
  });
}
