// Two people who come in side by side may be taken for one heavy person, and no single step shows that they are not.
import { type Hypothesis, type Look, reborn } from "./hypothesis.ts";
import { type Person, proofOf } from "./person.ts";
import { widthOf } from "./spread.ts";
import { borne_kg, emptyStance, measure, type Stance } from "./stance.ts";
import { TUNING } from "./tuning.ts";

/** Someone whose `rolling` is above this is in a wheelchair, unless they weigh more than one does with its user. */
const CHAIR = { rolling: 0.5, most_kg: 140 };
/** The lighter half must bear this share of the load, and this much. */
const MIN_HALF = { share: 0.2, kg: 15 };
/** Hardly anyone on foot weighs more than this, and `rolling` is below that once a few steps have been felt. */
const WALKER = { most_kg: 130, rolling: 0.15 };
/** Two walkers who have never been apart are given these shares of their load, for their later steps to correct. */
const GUESSED_SHARES = [0.55, 0.45];

/** The two people that somebody turns out to be, the heavier first, if they are too wide or too heavy to be one. */
export function halvesOf(person: Person, look: Look): Hypothesis[] | undefined {
  const [best] = person.hypotheses;
  const { stance, motion, weight_kg, rolling } = best;
  const { width, angle_rad } = widthOf(person.spread, motion, weight_kg, look.loads.plan);
  const isChair = rolling > CHAIR.rolling && weight_kg < CHAIR.most_kg;
  const isTooWide = !isChair && width > 1 + TUNING.proof_parts * proofOf(person, look.t_s);
  const isTooHeavy = rolling < WALKER.rolling && Math.min(weight_kg, borne_kg(stance)) > WALKER.most_kg;
  if (!isTooWide && !isTooHeavy) return undefined;

  const halves = cut(stance, angle_rad, look);
  const isCutFair = halves[1].total_kg >= Math.max(MIN_HALF.kg, MIN_HALF.share * stance.total_kg);
  if (isTooHeavy && (!isCutFair || halves[0].total_kg > WALKER.most_kg)) {
    return GUESSED_SHARES.map((share) => reborn(best, scaled(stance, share, look), look));
  }
  return isCutFair ? halves.map((half) => reborn(best, half, look)) : undefined;
}

function scaled({ size, tiles, loads_kg }: Stance, share: number, { loads }: Look): Stance {
  const part = { ...emptyStance(), size, tiles: [...tiles], loads_kg: loads_kg.map((kg) => share * kg) };
  measure(part, loads);
  return part;
}

/** A stance cut through its centre, across a direction. The heavier side comes first. */
function cut(stance: Stance, angle_rad: number, { loads }: Look): Stance[] {
  const halves = [emptyStance(), emptyStance()];
  for (let i = 0; i < stance.size; i++) {
    const tile = stance.tiles[i];
    const along_m = (loads.plan.x_m[tile] - stance.x_m) * Math.cos(angle_rad) +
      (loads.plan.y_m[tile] - stance.y_m) * Math.sin(angle_rad);
    const half = halves[along_m > 0 ? 0 : 1];
    half.size = half.tiles.push(tile);
    half.loads_kg.push(stance.loads_kg[i]);
  }
  for (const half of halves) if (half.size > 0) measure(half, loads);
  return halves.sort((a, b) => b.total_kg - a.total_kg);
}
