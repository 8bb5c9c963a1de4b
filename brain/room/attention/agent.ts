import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { colourBytes, visitorColour } from "../../../core/colour.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { type AimRequest, MAX_AIM_REQUESTS } from "../../../mqtt/topics/aiming.ts";
import { GAZES, SNAPSHOT } from "../../../mqtt/topics/gazers.ts";
import { AMBIENT, SPOTS } from "../../../mqtt/topics/lights.ts";
import { AFFECT } from "../../../mqtt/topics/mind.ts";
import { MODE, type Mode, TRACKS, type Visitor } from "../../../mqtt/topics/room.ts";
import { latest, latestStandings, SILENT_MS } from "../latest.ts";
import { ambience } from "./ambience.ts";
import { requestId, showPortraits } from "./portraits.ts";

/** Those in which Ada deploys its fingers and gazers (Eng and others 2003, table 3). */
const ATTENTIVE: readonly Mode[] = ["explore", "group"];
/** A younger track may be a stray footstep. */
const KNOWN_AFTER_S = 2;
/** When tracking resumes, it takes this long to find those who were there already, and they need not wait. */
const FINDING_MS = 1000;
/** The middle of a standing visitor, which a gazer puts in the middle of its picture. */
const WAIST_M = 0.9;
/** A picture is wider than a beam, and gazers carry a target on by its velocity in between. */
const GAZE_PERIOD_MS = 100;
const AMBIENT_PERIOD_MS = 100;

function following({ id, x_m, y_m, speed_m_s, heading_rad }: Visitor): AimRequest {
  const [vx_m_s, vy_m_s] = [Math.cos, Math.sin].map((part) => rounded(speed_m_s * part(heading_rad), 2));
  return { id: requestId(id), x_m, y_m, vx_m_s, vy_m_s };
}

export const attentionAgent: AgentKind<{ visitors: number }> = {
  kind: "attention",
  isBrain: true,
  description: "Gives rewarded visitors a finger, a gazer and the screen, and colours the ambient lights by the mood.",
  absence: "The light fingers are dark, and the ambient lights show the house colour.",
  asks: () => [SNAPSHOT],
  hears: () => [TRACKS, MODE],
  config: () =>
    z.strictObject({
      visitors: z.int().min(0).max(100).default(0)
        .describe("How many are followed without a reward: those tracked the longest."),
    }),

  start({ visitors }, context) {
    const { bus, clock, site } = context;
    const affect = latest(context, AFFECT, undefined);
    const standing = latestStandings(context);
    let seen: readonly Visitor[] = [];
    let mode: Mode | undefined;
    let followed: Visitor[] = [];
    let gazed_ms = 0;
    let heard_ms = -Infinity;
    let resumed_ms = 0;
    const isKnown = ({ age_s }: Visitor): boolean =>
      age_s >= KNOWN_AFTER_S || heard_ms - 1000 * age_s < resumed_ms + FINDING_MS;
    bus.subscribe(MODE, (state) => mode = state.mode);
    clock.every(
      AMBIENT_PERIOD_MS,
      () => mode && bus.publish(AMBIENT, { colours: ambience(mode, affect(), clock.now_ms() / 1000).map(colourBytes) }),
    );
    if (site.space) showPortraits(context, site.space.cells, () => ({ tracks: seen, rewarded: standing("rewarded") }));
    bus.subscribe(TRACKS, ({ tracks, blind }, { t_ms }) => {
      if (blind || clock.now_ms() - heard_ms > SILENT_MS) resumed_ms = clock.now_ms();
      seen = tracks;
      heard_ms = clock.now_ms();
      const wasIdle = followed.length === 0;
      const known = mode && ATTENTIVE.includes(mode) ? tracks.filter(isKnown) : [];
      const rewarded = standing("rewarded");
      followed = known.sort((a, b) => a.id - b.id).filter(({ id }, rank) => rank < visitors || rewarded.has(id))
        .slice(0, MAX_AIM_REQUESTS);
      const request = (visitor: Visitor): AimRequest => ({
        ...following(visitor),
        priority: Number(rewarded.has(visitor.id)),
      });
      if (wasIdle && followed.length === 0) return;
      const spots = followed.map((visitor) => ({
        ...request(visitor),
        colour: colourBytes(visitorColour(visitor.id)),
      }));
      bus.publish(SPOTS, { spots }, t_ms);
      if (followed.length > 0 && t_ms - gazed_ms < GAZE_PERIOD_MS && t_ms >= gazed_ms) return;
      gazed_ms = t_ms;
      bus.publish(GAZES, { gazes: followed.map((visitor) => ({ ...request(visitor), z_m: WAIST_M })) }, t_ms);
    });
  },
};
