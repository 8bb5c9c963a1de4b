import { type Hypothesis, isPresent, type Look } from "./hypothesis.ts";
import { speedOf } from "./motion.ts";
import { emptyStance, loadOn, type Stance } from "./stance.ts";
import { TUNING } from "./tuning.ts";

/** Two feet with a heel and a toe each, or four wheels. */
const MAX_TILES = 4;
/** Of those, so many may be shared with others, besides the one that takes the rest of the weight. */
const MAX_SHARED = 2;
/** Stances are sought on this many tiles at most. */
const MAX_IN_REACH = 7;
/** Feet reach this far beyond a tile's corner, this much further per m/s, and this much more to a tile whose load rises. */
const REACH = { standing_m: 0.2, walking_s: 0.2, rising_m: 0.65 };
/** From the middle of a hexagon to its corner. */
const CORNER_PITCHES = 0.58;
/** The doubt about a person's place widens their reach by at most this. */
const MAX_DOUBT_M = 0.5;
/** A tile beyond their reach is still tried if this share of their weight has come onto it. */
const FAR_SHARE = 1 / 8;
/** One person's tiles are at most this much more than a pitch apart. */
const STRIDE_M = 0.75;
/** Nobody is mistaken for someone further away than this. */
const MISTAKEN_M = 1.4;
/** Less than this is not worth a tile of its own. */
const MIN_PART_KG = 3;
/** A change in a tile's load that is not noise. */
const STIR_KG = 2.5;
/** A load may be this far from a weight, as shares of it, and this many of its deviations further. */
const BOUNCE = { least: 0.6, most: 1.55, deviations: 2.5 };

/** What a person may have on a tile: all its load, what others left of it, or what they held at the last look. */
const WHOLE = 0;
const LEFT = 1;
const HELD = 2;

/**
 * Is handed each stance that is found, not yet measured, in an object that is then used again. `tileSet` has a bit for
 * each of its tiles, and `unheeded_kg` is how much of the change in the loads nearby it leaves to others.
 */
export type Found = (stance: Stance, tileSet: number, unheeded_kg: number) => void;

/**
 * Finds the stances that may follow a hypothesis. On each of a few tiles within reach, the person has all the load, or
 * what others left at the last look, or what they had themselves. The rest of their weight may be on one more tile
 * that others share, or beyond the floor's edge.
 */
export class StanceFinder {
  /** The tiles within reach of the last hypothesis, nearest first. */
  readonly tiles: number[] = [];
  readonly #held_kg: number[] = [];
  readonly #left_kg: number[] = [];
  /** For each of the tiles, a bit for each other one that the same person could be on. */
  readonly #companions: number[] = [];
  readonly #apart_m: number[] = [];
  readonly #draft = emptyStance();
  #from!: Hypothesis;
  #look!: Look;
  #found!: Found;
  #heldSet = 0;
  #least_kg = 0;
  #most_kg = 0;

  find(from: Hypothesis, look: Look, found: Found): void {
    this.#from = from;
    this.#look = look;
    this.#found = found;
    const slack_kg = BOUNCE.deviations * Math.sqrt(from.doubt_kg2);
    this.#least_kg = BOUNCE.least * from.weight_kg - slack_kg;
    this.#most_kg = BOUNCE.most * from.weight_kg + slack_kg;
    this.#gatherTiles();
    const unheeded_kg = this.#surveyTiles();
    this.#draft.size = 0;
    this.#grow(0, 0, (1 << this.tiles.length) - 1, 0, 0, unheeded_kg);
  }

  /** Finds the stances on whole tiles nearby that have about the person's weight, whoever was thought to be there. */
  findCorrections(from: Hypothesis, look: Look, found: Found): void {
    this.#from = from;
    this.#look = look;
    this.#found = found;
    this.tiles.length = 0;
    const { plan, now_kg } = look.loads;
    this.#least_kg = (1 - TUNING.correction_share) * from.weight_kg;
    this.#most_kg = (1 + TUNING.correction_share) * from.weight_kg;
    plan.near(from.motion.x_m, from.motion.y_m, MISTAKEN_M, (tile, apart_m) => {
      if (now_kg[tile] < this.#most_kg) this.#insert(tile, apart_m);
    }, now_kg);
    this.#surveyTiles();
    this.#draft.isCorrection = true;
    this.#growWhole(0, 0, (1 << this.tiles.length) - 1, 0, 0);
    this.#draft.isCorrection = false;
  }

  #growWhole(first: number, tileSet: number, openSet: number, size: number, total_kg: number): void {
    for (let i = first; i < this.tiles.length; i++) {
      const kg = this.#look.loads.now_kg[this.tiles[i]];
      if ((openSet & 1 << i) === 0 || total_kg + kg > this.#most_kg) continue;
      this.#put(size, i, kg);
      if (total_kg + kg > this.#least_kg) this.#offer(tileSet | 1 << i, 0, false, 0);
      if (size + 1 < MAX_TILES) {
        this.#growWhole(i + 1, tileSet | 1 << i, openSet & this.#companions[i], size + 1, total_kg + kg);
      }
    }
  }

  #gatherTiles(): void {
    const { stance, motion, weight_kg } = this.#from;
    const { plan, now_kg, before_kg, unexplained_kg } = this.#look.loads;
    this.tiles.length = 0;
    // Someone whose own tiles are calm has not moved, but may be the owner of load that nobody explains.
    let isStirring = stance.outside_kg > 0;
    for (let i = 0; i < stance.size; i++) {
      const tile = stance.tiles[i];
      isStirring ||= Math.abs(now_kg[tile] - before_kg[tile]) > STIR_KG;
      if (now_kg[tile] > 0) this.#insert(tile, 0);
    }
    const reach_m = CORNER_PITCHES * plan.layout.pitch_m + REACH.standing_m + REACH.walking_s * speedOf(motion) +
      Math.min(MAX_DOUBT_M, Math.sqrt(motion.place_m2));
    // The filter lags behind someone who sets off or turns, so new load is sought further afield.
    const far_m = isStirring || this.#from.hasLeft ? reach_m + REACH.rising_m : reach_m;
    const x_m = isStirring ? (motion.x_m + stance.x_m) / 2 : motion.x_m;
    const y_m = isStirring ? (motion.y_m + stance.y_m) / 2 : motion.y_m;
    plan.near(x_m, y_m, far_m, (tile, apart_m) => {
      const open_kg = now_kg[tile] - before_kg[tile] + Math.max(0, unexplained_kg[tile]);
      if (open_kg > (apart_m < reach_m ? MIN_PART_KG : FAR_SHARE * weight_kg)) this.#insert(tile, apart_m / 2);
      else if (isStirring && apart_m < reach_m) this.#insert(tile, apart_m);
    }, now_kg);
  }

  #insert(tile: number, apart_m: number): void {
    const { tiles } = this;
    if (tiles.includes(tile)) return;
    let at = tiles.length;
    for (; at > 0 && this.#apart_m[at - 1] > apart_m; at--) {
      tiles[at] = tiles[at - 1];
      this.#apart_m[at] = this.#apart_m[at - 1];
    }
    tiles[at] = tile;
    this.#apart_m[at] = apart_m;
    if (tiles.length > MAX_IN_REACH) tiles.pop();
  }

  /** Returns the load on all the tiles that others do not explain, if they have kept still. */
  #surveyTiles(): number {
    const { plan, now_kg, before_kg, unexplained_kg } = this.#look.loads;
    const span_m2 = (STRIDE_M + plan.layout.pitch_m) ** 2;
    let all_kg = 0;
    this.#heldSet = 0;
    for (let i = 0; i < this.tiles.length; i++) {
      const tile = this.tiles[i];
      const held_kg = loadOn(this.#from.stance, tile);
      const left_kg = held_kg + now_kg[tile] - before_kg[tile] + unexplained_kg[tile];
      this.#held_kg[i] = held_kg;
      this.#left_kg[i] = Math.max(0, Math.min(now_kg[tile], left_kg));
      all_kg += this.#left_kg[i];
      if (held_kg > 0) this.#heldSet |= 1 << i;
      this.#companions[i] = 0;
      for (let j = 0; j < i; j++) {
        const other = this.tiles[j];
        if ((plan.x_m[tile] - plan.x_m[other]) ** 2 + (plan.y_m[tile] - plan.y_m[other]) ** 2 > span_m2) continue;
        this.#companions[i] |= 1 << j;
        this.#companions[j] |= 1 << i;
      }
    }
    return all_kg;
  }

  /** Offers the draft as it is and with the rest of the weight, and then adds each of the tiles from `first` on. */
  #grow(first: number, tileSet: number, openSet: number, shared: number, total_kg: number, unheeded_kg: number): void {
    const draft = this.#draft;
    const { now_kg } = this.#look.loads;
    const { size } = draft;
    // A jump bears any load at all, on the tiles where it begins or on one or two where it ends.
    const mayJump = shared === 0 && size <= this.#landingTiles();
    const isPlausible = total_kg > this.#least_kg && total_kg < this.#most_kg;
    if (size > 0 && (isPlausible || mayJump || tileSet === this.#heldSet)) this.#offer(tileSet, unheeded_kg, false, 0);
    if (size === MAX_TILES) return;
    this.#addRest(tileSet, openSet, this.#from.weight_kg - total_kg, unheeded_kg);

    for (let i = first; i < this.tiles.length; i++) {
      if ((openSet & 1 << i) === 0) continue;
      const whole_kg = now_kg[this.tiles[i]];
      const left_kg = this.#left_kg[i];
      const held_kg = this.#held_kg[i];
      for (let option = WHOLE; option <= (shared < MAX_SHARED ? HELD : WHOLE); option++) {
        const kg = option === WHOLE ? whole_kg : option === LEFT ? left_kg : held_kg;
        if (option !== WHOLE && (kg < MIN_PART_KG || kg > whole_kg - MIN_PART_KG)) continue;
        if (option === HELD && Math.abs(held_kg - left_kg) < MIN_PART_KG) continue;
        const isJump = option === WHOLE && (held_kg > 0 || size < this.#landingTiles());
        if (total_kg + kg > this.#most_kg && !isJump) continue;
        this.#put(size, i, kg);
        const unheeded = unheeded_kg + Math.abs(left_kg - kg) - left_kg;
        this.#grow(
          i + 1,
          tileSet | 1 << i,
          openSet & this.#companions[i],
          option === WHOLE ? shared : shared + 1,
          total_kg + kg,
          unheeded,
        );
        draft.size = size;
      }
    }
  }

  #addRest(tileSet: number, openSet: number, rest_kg: number, unheeded_kg: number): void {
    if (rest_kg < MIN_PART_KG) return;
    const draft = this.#draft;
    const { now_kg, outward } = this.#look.loads;
    const { size } = draft;
    let isAtEdge = size > 0 && this.#from.landing_s === 0;
    for (let i = 0; i < size; i++) isAtEdge &&= outward[draft.tiles[i]] !== undefined;
    if (isAtEdge) this.#offer(tileSet, unheeded_kg, true, rest_kg);
    if (size === MAX_TILES - 1 || this.#from.born_s === null) return;
    for (let i = 0; i < this.tiles.length; i++) {
      if ((openSet & 1 << i) === 0 || now_kg[this.tiles[i]] < rest_kg + MIN_PART_KG) continue;
      this.#put(size, i, rest_kg);
      this.#offer(tileSet | 1 << i, unheeded_kg + Math.abs(this.#left_kg[i] - rest_kg) - this.#left_kg[i], true, 0);
    }
    draft.size = size;
  }

  /** On how many tiles someone can come down with any load at all. A newcomer of any weight may be a whole group. */
  #landingTiles(): number {
    return isPresent(this.#from) ? 0 : this.#from.born_s === null ? 1 : 2;
  }

  #put(at: number, index: number, kg: number): void {
    this.#draft.tiles[at] = this.tiles[index];
    this.#draft.loads_kg[at] = kg;
    this.#draft.size = at + 1;
  }

  #offer(tileSet: number, unheeded_kg: number, isMadeUp: boolean, outside_kg: number): void {
    this.#draft.isMadeUp = isMadeUp;
    this.#draft.outside_kg = outside_kg;
    this.#found(this.#draft, tileSet, unheeded_kg);
  }
}
