// A steady load that passes whole from tile to tile, each time within a single frame, is beyond doubt one body. Feet
// never do that; a small trolley and the console's weight do. The search cannot rely on it, since it weighs all the
// evidence softly, so such a load is followed on its own and keeps its id whoever the best account has on it.
import type { Loads } from "./loads.ts";
import type { Person } from "./person.ts";
import { loadOn } from "./stance.ts";

/** A load that rolls from tile to tile in one piece. Plain data, so that it saves as JSON. */
export interface Roller {
  tile: number;
  readonly kg: number;
  /** How many joints it has crossed. */
  crossings: number;
  id: number | null;
}

/** A lighter load is not a whole person. */
const MIN_KG = 15;
/** Tiles differ in gain, and others may tread on them at the same moment, so a load is known by this share of itself. */
const KNOWN_SHARE = 0.6;
/** A foot can roll over a joint too, but not over so many with a load that changes by less than this in a frame. */
const PROOF = { crossings: 2, steady_kg: 2.5 };
/** A roller takes the id of someone whose weight is its own within this share. */
const WEIGHT_SHARE = 0.2;

/** Moves the rollers on by the latest frame, adds any that have set off, and leaves out those that were lifted. */
export function followRollers(rollers: readonly Roller[], loads: Loads): Roller[] {
  const { change_kg } = loads;
  const all = [...rollers];
  for (const tile of loads.emptied) {
    if (-change_kg[tile] < MIN_KG || rollers.some((roller) => roller.tile === tile)) continue;
    all.push({ tile, kg: -change_kg[tile], crossings: 0, id: null });
  }
  const kept: Roller[] = [];
  const leaving = all.filter((roller) => isLeaving(roller, all, loads));
  for (const roller of all) if (follow(roller, leaving.includes(roller), loads)) kept.push(roller);
  return kept;
}

/** Whether a roller's tile has just lost its load, and not that of another roller beside it. */
function isLeaving({ tile, kg }: Roller, all: readonly Roller[], { now_kg, change_kg }: Loads): boolean {
  const lost_kg = -change_kg[tile];
  if (lost_kg <= KNOWN_SHARE * kg) return false;
  if (now_kg[tile] <= KNOWN_SHARE * kg) return true;
  return !all.some((other) => other.tile === tile && Math.abs(other.kg - lost_kg) < Math.abs(kg - lost_kg));
}

/** Moves a roller on by one frame. False if it has been lifted, or has turned out to be a foot. */
function follow(roller: Roller, hasLeft: boolean, loads: Loads): boolean {
  const { now_kg, change_kg } = loads;
  const change = change_kg[roller.tile];
  const isProven = roller.crossings >= PROOF.crossings;
  const hasCrossed = hasLeft && cross(roller, loads);
  if (isProven) return now_kg[roller.tile] > KNOWN_SHARE * roller.kg;
  // Until it is proven, it must have each tile to itself.
  if (hasCrossed) return now_kg[roller.tile] === change_kg[roller.tile];
  return now_kg[roller.tile] > 0 && Math.abs(change) < PROOF.steady_kg;
}

/** Puts a roller that has left its tile on the neighbour that has gained most nearly its weight. Says if there was one. */
function cross(roller: Roller, { plan, change_kg }: Loads): boolean {
  // Two that leave together may arrive together, so more than its own weight will do if its tile has lost more.
  const most_kg = Math.max(roller.kg, -change_kg[roller.tile]) / KNOWN_SHARE;
  let least_kg = Infinity;
  let next = -1;
  for (const tile of plan.neighbours(roller.tile)) {
    if (change_kg[tile] <= KNOWN_SHARE * roller.kg || change_kg[tile] >= most_kg) continue;
    const mismatch_kg = Math.abs(change_kg[tile] - roller.kg);
    if (mismatch_kg >= least_kg) continue;
    least_kg = mismatch_kg;
    next = tile;
  }
  if (next < 0) return false;
  roller.tile = next;
  roller.crossings++;
  return true;
}

/** Gives each roller's id to whoever the best account has on its tile, in exchange for theirs. */
export function returnIds(rollers: readonly Roller[], people: readonly Person[]): void {
  for (const roller of rollers) {
    const borne_kg = ({ hypotheses }: Person): number => loadOn(hypotheses[0].stance, roller.tile);
    const holder = people.find(({ ids }) => ids[0] === roller.id);
    if (holder && borne_kg(holder) > KNOWN_SHARE * roller.kg) continue;
    const isFree = ({ ids }: Person): boolean => !rollers.some((other) => other !== roller && other.id === ids[0]);
    const [bearer] = people.filter((person) => borne_kg(person) > 0 && isFree(person))
      .sort((a, b) => borne_kg(b) - borne_kg(a));
    if (bearer === undefined || bearer === holder) continue;
    if (roller.id === null) {
      if (Math.abs(bearer.hypotheses[0].weight_kg / roller.kg - 1) < WEIGHT_SHARE) roller.id = bearer.ids[0] ?? null;
    } else if (roller.crossings >= PROOF.crossings) {
      exchange(roller.id, bearer, people);
    }
  }
}

function exchange(id: number, taker: Person, people: readonly Person[]): void {
  const giver = people.find(({ ids }) => ids.includes(id));
  if (giver === taker) return;
  const given = taker.ids.splice(0, 1, id);
  giver?.ids.splice(giver.ids.indexOf(id), 1, ...given);
}
