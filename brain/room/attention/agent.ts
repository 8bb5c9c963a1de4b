import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { type Colour, EXIT_GREEN, visitorColour } from "../../../core/colour.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import type { Wish } from "../../../mqtt/topics/aiming.ts";
import { GAZES } from "../../../mqtt/topics/gazers.ts";
import { AMBIENT, SPOTS } from "../../../mqtt/topics/lights.ts";
import { MODE, type Mode, TRACKS, type Visitor } from "../../../mqtt/topics/room.ts";

/** Those in which Ada deploys its fingers and gazers (Eng and others 2003, table 3). */
const ATTENTIVE: readonly Mode[] = ["explore", "group"];
/** A younger track may be a stray footstep. */
const KNOWN_AFTER_S = 2;
/** The middle of a standing visitor, which a gazer puts in the middle of its picture. */
const WAIST_M = 0.9;
/** A picture is wider than a beam, and gazers carry a target on by its velocity in between. */
const GAZE_PERIOD_MS = 100;
const AMBIENT_PERIOD_MS = 200;

const TONES: Readonly<Record<Mode, Colour>> = {
  sleep: [0, 0.03, 0.25],
  wake: [1, 0.55, 0.1],
  explore: [0.1, 0.35, 0.5],
  group: [0.45, 0.15, 0.5],
  play: [0.8, 0.2, 0.3],
  leave: EXIT_GREEN,
};

const bytes = (colour: Colour): number[] => colour.map((part) => Math.round(255 * part));

function following({ id, x_m, y_m, speed_m_s, heading_rad }: Visitor): Wish {
  const [vx_m_s, vy_m_s] = [Math.cos, Math.sin].map((part) => rounded(speed_m_s * part(heading_rad), 2));
  return { id: `visitor-${id}`, x_m, y_m, vx_m_s, vy_m_s };
}

export const attentionAgent: AgentKind<{ visitors: number }> = {
  kind: "attention",
  description: "Follows visitors with light fingers and gazers, and tones the ambient lights by the mode.",
  config: () =>
    z.strictObject({
      visitors: z.int().min(0).max(100).default(6).describe("How many are followed: those tracked the longest."),
    }),

  start({ visitors }, { bus, clock }) {
    let mode: Mode | undefined;
    let followed: Visitor[] = [];
    let gazed_ms = 0;
    bus.subscribe(MODE, (state) => mode = state.mode);
    clock.every(AMBIENT_PERIOD_MS, () => mode && bus.publish(AMBIENT, { colours: [bytes(TONES[mode])] }));
    bus.subscribe(TRACKS, ({ tracks }, { t_ms }) => {
      const wasIdle = followed.length === 0;
      const known = mode && ATTENTIVE.includes(mode) ? tracks.filter(({ age_s }) => age_s >= KNOWN_AFTER_S) : [];
      followed = known.sort((a, b) => a.id - b.id).slice(0, visitors);
      if (wasIdle && followed.length === 0) return;
      const spots = followed.map((visitor) => ({ ...following(visitor), colour: bytes(visitorColour(visitor.id)) }));
      bus.publish(SPOTS, { spots }, t_ms);
      if (followed.length > 0 && t_ms - gazed_ms < GAZE_PERIOD_MS && t_ms >= gazed_ms) return;
      gazed_ms = t_ms;
      bus.publish(GAZES, { gazes: followed.map((visitor) => ({ ...following(visitor), z_m: WAIST_M })) }, t_ms);
    });
  },
};
