import { quantile, rounded } from "../../core/arithmetic.ts";
import { Failure } from "../../core/errors.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import { apart_m, type Microphone, SOUND_M_S } from "../../edge/microphones/microphone.ts";
import { spaceOf } from "../../mqtt/agent.ts";
import type { ErrorMap } from "../../mqtt/topics/wizard.ts";
import type { Guide } from "../wizard/wizard.ts";
import { channelOrder } from "./channel_order.ts";
import { type Ceiling, miss_m, solve } from "./solve.ts";
import type { Card, Spot, Survey } from "./survey.ts";

/** A channel is dead if it heard the claps at fewer than this share of the spots, and clips if it did at more than that. */
const SHARE = { heard: 0.4, clipped: 0.3 };
/** Timings that no geometry explains better than this are of echoes, or of channels with no common clock. */
const MAX_RESIDUAL_MS = 0.15;
const MAP_COLUMNS = 32;

const centimetres = (length_m: number): string => `${Math.round(100 * length_m)} cm`;

function asInUse({ planned, measured }: Card): Microphone[] {
  return (measured?.channels ?? planned.map((each) => ({ ...each, delay_ms: 0 }))).map((
    { channel, x_m, y_m, z_m, delay_ms },
  ) => (
    { channel: planned.findIndex((each) => each.channel === channel), place: [x_m, y_m, z_m], delay_s: delay_ms / 1000 }
  ));
}

/** Solves a survey, and then again without each spot in turn, to see how well a clap that it has not met is placed. */
export async function conclude({ cards, spots }: Survey, guide: Guide): Promise<Survey["result"]> {
  const dead = cards.map(({ planned }, c) =>
    planned.map((_, i) => shareOf(spots, (spot) => spot.arrivals_ms[c][i] !== null) < SHARE.heard)
  );
  const deaf = cards.find((_, c) => dead[c].filter((isDead) => !isDead).length < 2);
  if (deaf) {
    throw new Failure(
      `Fewer than two microphones of ${deaf.name} heard the claps. Mend that, abandon it, and start again.`,
    );
  }
  const orders = cards.map((card, c) => channelOrder(card, c, spots, dead[c]));
  const planned = cards.map((card, c) =>
    orders[c].map((microphone, channel): Microphone => {
      const { x_m, y_m, z_m } = card.planned[microphone];
      return { channel, place: [x_m, y_m, z_m], delay_s: 0 };
    }).filter(({ channel }) => !dead[c][channel])
  );
  const solution = solve(planned, spots);
  if (solution.residual_ms > MAX_RESIDUAL_MS) {
    throw new Failure(
      `No geometry explains the claps: they are still ${solution.residual_ms.toFixed(2)} ms out. Check that the site ` +
        "file has each microphone within half a metre, and that the room was quiet. Abandon it, and start again.",
    );
  }
  const inUse: Ceiling = { cards: cards.map(asInUse), sound_m_s: cards[0].measured?.sound_m_s ?? SOUND_M_S };
  const misses_m = { Before: spots.map((spot) => miss_m(inUse, spot)), After: [] as number[] };
  for (const [without, spot] of spots.entries()) {
    guide.show({ text: "Checking the result on each spot in turn.", progress: without / spots.length });
    await guide.sleep(1);
    misses_m.After.push(miss_m(solve(planned, spots, { from: solution, without }), spot));
  }

  const findings = channelFindings({ cards, spots }, { planned, orders, solution });
  const errors = Object.entries(misses_m).map(([label, misses]) => (
    {
      label,
      value: `claps are placed ${centimetres(quantile(misses, 0.5))} out (median), and ${
        centimetres(Math.max(...misses))
      } at worst`,
    }
  ));
  return {
    findings: [...errors, ...findings].slice(0, 100),
    maps: Object.entries(misses_m).map(([label, misses]) => drawn(label, spaceOf(guide.context).cells, spots, misses)),
    wirings: cards.map(({ name, planned: listed }, c) => ({
      name,
      sound_m_s: rounded(solution.sound_m_s, 2),
      channels: solution.cards[c].map(({ channel, place, delay_s }) => {
        const [x_m, y_m, z_m, delay_ms] = [...place, 1000 * delay_s].map((each) => rounded(each, 4));
        return { channel: listed[channel].channel, x_m, y_m, z_m, delay_ms };
      }),
    })),
  };
}

function shareOf(spots: readonly Spot[], test: (spot: Spot) => boolean): number {
  return spots.filter(test).length / spots.length;
}

/** A line for each channel, which says whether it is dead, swapped or clipping, and how far it is from its plan. */
function channelFindings(
  { cards, spots }: Pick<Survey, "cards" | "spots">,
  { planned, orders, solution }: { planned: Microphone[][]; orders: number[][]; solution: Ceiling },
): { label: string; value: string }[] {
  return cards.flatMap(({ name, planned: listed }, c) =>
    listed.map(({ channel }, i) => {
      const found = solution.cards[c].find((each) => each.channel === i);
      const meant = planned[c].find((each) => each.channel === i);
      const notes = found === undefined ? ["Dead: it is left out. Check its cable and phantom power"] : [
        orders[c][i] !== i && `Swapped: it has the microphone listed for channel ${listed[orders[c][i]].channel}`,
        shareOf(spots, (spot) => spot.clipped[c][i]) > SHARE.clipped && "Clipping: turn its gain down",
        `${centimetres(apart_m(found.place, meant!.place))} from its plan, delay ${
          (1000 * found.delay_s).toFixed(2)
        } ms`,
      ];
      return { label: `${name} ${channel}`, value: notes.filter(Boolean).join("; ") };
    })
  );
}

/** Between the spots, the error is that of the nearest ones (Shepard 1968). */
function drawn(label: string, plan: FloorPlan, spots: readonly Spot[], misses_m: readonly number[]): ErrorMap {
  const { min, max } = plan.bounds;
  const width_m = max.x_m - min.x_m;
  const depth_m = max.y_m - min.y_m;
  const step_m = Math.max(width_m, depth_m) / (MAP_COLUMNS - 1);
  const [columns, rows] = [width_m, depth_m].map((span_m) => Math.round(span_m / step_m) + 1);
  const errors_cm = Array.from({ length: columns * rows }, (_, i) => {
    const x_m = min.x_m + step_m * (i % columns);
    const y_m = max.y_m - step_m * Math.floor(i / columns);
    if (plan.nearest(x_m, y_m, 0.75) < 0) return null;
    const weights = spots.map((spot) => (Math.hypot(spot.x_m - x_m, spot.y_m - y_m) + 0.1) ** -4);
    const total = weights.reduce((sum, each) => sum + each);
    return Math.round(100 * weights.reduce((sum, each, s) => sum + each * misses_m[s], 0) / total);
  });
  return { label, columns, errors_cm };
}
