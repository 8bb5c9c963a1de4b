// Extends each of a person's hypotheses by the stances that the new loads allow, and keeps the promising ones.
import { stepCost } from "./costs.ts";
import type { Effort } from "./effort.ts";
import { type Hypothesis, isPresent, type Look } from "./hypothesis.ts";
import { predict } from "./motion.ts";
import type { Person } from "./person.ts";
import { copyOf, emptyStance, measure, shareMoved, type Stance } from "./stance.ts";
import { StanceFinder } from "./stance_finder.ts";
import { TUNING } from "./tuning.ts";

/** One way in which one of a person's hypotheses may go on. */
export interface Branch {
  /** The index of that hypothesis. */
  readonly parent: number;
  readonly stance: Stance;
  /** Of the step, without regard to what it leaves of the tiles' loads. */
  readonly cost: number;
  /** A guess at how much it will be regretted, made before anything is known of the neighbours' steps. */
  rank: number;
  /** Branches of one parent that have the same kind differ only in their amounts. */
  readonly kind: number;
}

/** How far behind the best a branch may rank: among those of its parent, and among all. */
const BEHIND = { siblings: 12, all: 11 };
const DEAREST_CORRECTION = 10;
/** When the likeliest step costs more than this, a correction may be cheaper. */
const STRAINED = 5;
/** On tiles with less novelty than this, there is no news of a mistake. */
const STALE = 0.05;
/** Leaving a change of load to others counts by the share of the weight that it is, or of this weight for a child. */
const HEEDING_KG = 50;

const ABSENT = emptyStance();
const finder = new StanceFinder();

/** Predicts the hypotheses' motion, and returns their branches. The first is the likeliest of the first hypothesis. */
export function branchesOf(person: Person, look: Look, { branches: most }: Effort): Branch[] {
  const branches: Branch[] = [];
  let absent: Branch | undefined;
  person.hypotheses.forEach((from, parent) => {
    if (from.born_s !== null) predict(from.motion, look.dt_s, isPresent(from));
    const children = childrenOf(person, parent, look, parent === 0 ? most.first : most.other);
    const cost = stepCost(from, ABSENT, look);
    const gone = { parent, stance: ABSENT, cost, rank: cost + person.regrets[parent], kind: 0 };
    if (!isPresent(from) || parent === 0 && (children.length === 0 || mayGo(from, look))) children.push(gone);
    else if (mayGo(from, look) && (!absent || gone.rank < absent.rank)) absent = gone;
    for (const child of children) {
      if (parent === 0 || child.rank < branches[0].rank + BEHIND.all) branches.push(child);
    }
    if (parent === 0 && isPresent(from) && (children[0].cost > STRAINED || mayBeMistaken(person, look))) {
      branches.push(...correctionsOf(person, children[0].stance, look).slice(0, most.corrections));
    }
  });
  if (absent) branches.push(absent);
  if (branches.length <= most.all) return branches;
  const isVital = ({ parent, stance }: Branch): boolean => parent === 0 || stance.size === 0;
  const vital = branches.filter(isVital);
  const others = branches.filter((branch) => !isVital(branch)).sort((a, b) => a.rank - b.rank);
  return vital.concat(others.slice(0, Math.max(0, most.all - vital.length)));
}

/** The best few places where someone could really be, if they have been mistaken for a neighbour. */
function correctionsOf(person: Person, likeliest: Stance, look: Look): Branch[] {
  const [from] = person.hypotheses;
  const corrections: Branch[] = [];
  finder.findCorrections(from, look, (stance) => {
    measure(stance, look.loads);
    if (likeliest.size > 0 && shareMoved(likeliest, stance) < TUNING.alike) return;
    const cost = stepCost(from, stance, look);
    if (cost < DEAREST_CORRECTION) corrections.push({ parent: 0, stance: copyOf(stance), cost, rank: cost, kind: 0 });
  });
  return corrections.sort((a, b) => a.cost - b.cost);
}

function mayGo({ stance }: Hypothesis, { loads }: Look): boolean {
  return loads.outward[stance.main] !== undefined || loads.fallen_kg[stance.main] > 0 ||
    loads.now_kg[stance.main] < stance.total_kg / 2 || loads.unexplained_kg[stance.main] < -stance.total_kg / 4;
}

/** Someone who has had their own weight on tiles of their own for a while is where they are thought to be. */
function mayBeMistaken({ hypotheses: [best], troubled_s }: Person, { t_s }: Look): boolean {
  return t_s - troubled_s < TUNING.troubled_s && best.stance.novelty > STALE;
}

/** The best few stances that can follow one hypothesis, best first. */
function childrenOf(person: Person, parent: number, look: Look, most: number): Branch[] {
  const from = person.hypotheses[parent];
  const heed_per_kg = TUNING.heed / Math.max(HEEDING_KG, from.weight_kg);
  const children: Branch[] = [];
  finder.find(from, look, (stance, tileSet, unheeded_kg) => {
    const heed = heed_per_kg * unheeded_kg;
    let worst = children.length === most
      ? children[most - 1].rank
      : (children.length > 0 ? children[0].rank : Infinity) + BEHIND.siblings;
    if (heed >= worst) return;
    measure(stance, look.loads);
    if (from.born_s === null && stance.main !== person.seed) return;
    const kind = 4 * tileSet + (stance.outside_kg > 0 ? 3 : stance.isMadeUp ? 2 : stance.shared > 0 ? 1 : 0);
    let same = children.length - 1;
    while (same >= 0 && children[same].kind !== kind) same--;
    if (same >= 0) worst = Math.min(worst, children[same].rank);
    const cost = stepCost(from, stance, look, worst - heed);
    if (!(cost + heed < worst)) return;
    let at = same >= 0 ? same : Math.min(children.length, most - 1);
    for (; at > 0 && children[at - 1].rank > cost + heed; at--) children[at] = children[at - 1];
    children[at] = { parent, stance: copyOf(stance), cost, rank: cost + heed, kind };
  });
  // Ranks are comparable between parents only by what is left of them after the best child's heed.
  const heeded = children.length > 0 ? children[0].rank - children[0].cost : 0;
  for (const child of children) child.rank += person.regrets[parent] - heeded;
  return children;
}
