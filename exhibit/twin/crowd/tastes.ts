import { clamp } from "../../../core/arithmetic.ts";
import type { Random } from "../../../core/random.ts";
import { CROWDEDNESS_LEVELS, CUES } from "../../../mqtt/topics/mind.ts";

/** How often visitors follow the best cue, and any other. */
const FOLLOWING = { best: 0.6, others: [0.3, 0.4] } as const;
/** How far one visitor differs from the rest: for every cue alike, and for each cue. */
const INDIVIDUAL = { willingness: 0.12, liking: 0.1 };
/** The room feels more crowded below each of these areas for a head. */
const ROOM_EACH_M2 = [21, 10, 6.6];

/** Which cues the public follows, at each crowdedness. The brain has to find that out. */
export class Tastes {
  /** How many cues were noticed and followed, of the best and of the others. */
  readonly tally = { best: { noticed: 0, followed: 0 }, others: { noticed: 0, followed: 0 } };
  #rates: number[][] = [];

  constructor(private readonly random: Random, private readonly area_m2: number) {
    this.change();
  }

  /** For each crowdedness, an index into `CUES`. */
  get best(): number[] {
    return this.#rates.map((rates) => rates.indexOf(FOLLOWING.best));
  }

  /** Gives each crowdedness a best cue that it did not have, and that no other has. */
  change(): void {
    const before = this.best;
    const chosen = [] as number[];
    this.#rates = Array.from({ length: CROWDEDNESS_LEVELS }, (_, level) => {
      const free = [...CUES.keys()].filter((cue) => cue !== before[level] && !chosen.includes(cue));
      const best = free[this.random.index(free.length)];
      chosen[level] = best;
      return CUES.map((_, cue) => cue === best ? FOLLOWING.best : this.random.uniform(...FOLLOWING.others));
    });
  }

  /** What one visitor adds to the public's rate for each cue. */
  individual(random: Random): number[] {
    const willingness = random.uniform(-INDIVIDUAL.willingness, INDIVIDUAL.willingness);
    return CUES.map(() => willingness + random.uniform(-INDIVIDUAL.liking, INDIVIDUAL.liking));
  }

  follows(cue: number, individual: readonly number[], heads: number, random: Random): boolean {
    const rate = this.#rates[ROOM_EACH_M2.filter((each) => this.area_m2 / heads < each).length][cue];
    const follows = random.chance(clamp(rate + individual[cue]));
    const tally = this.tally[rate === FOLLOWING.best ? "best" : "others"];
    tally.noticed++;
    tally.followed += Number(follows);
    return follows;
  }
}
