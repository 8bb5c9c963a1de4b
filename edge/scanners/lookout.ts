// One scanner's knowledge of its room: its background, and whether it still sees that room as it did.
import type { Foreground, Surroundings } from "../../mqtt/topics/scanners.ts";
import { Background, type SavedSurface } from "./background.ts";
import { judgeMounting, type Verdict } from "./mounting.ts";
import type { Fan, Scan } from "./scan.ts";

const JUDGE_EVERY_S = 0.5;
/** How many judgements in a row change the verdict. Someone may stand before a scanner for a moment. */
const JUDGEMENTS: Readonly<Record<Verdict, number>> = { working: 3, knocked: 4, blocked: 10 };
/** Scans are judged against background that has been seen for this long, and that is looked up as often. */
const KNOWN_S = 5;

export class Lookout {
  verdict: Verdict = "working";
  readonly #fan: Fan;
  #background: Background;
  /** What it learns while it is knocked. The true background waits, in case the scanner is put back. */
  #meanwhile: Background | undefined;
  #known: Surroundings | undefined;
  #judged_s = -Infinity;
  #known_s = -Infinity;
  #latest = { verdict: "working" as Verdict, times: 0 };

  constructor(directions: number, private readonly settle_s: number, saved: readonly SavedSurface[] = []) {
    this.#fan = { first_deg: -180, step_deg: 360 / directions, count: directions };
    this.#background = new Background(this.#fan, settle_s);
    this.#background.restore(saved);
    if (saved.length > 0) this.#known = this.#background.surroundings(KNOWN_S);
  }

  get isLearning(): boolean {
    return this.#inUse().isLearning;
  }

  /** The scan's foreground, or undefined while the scanner is blocked. */
  step(t_s: number, scan: Scan): Foreground | undefined {
    if (t_s - this.#judged_s >= JUDGE_EVERY_S) this.#judge(t_s, scan);
    if (this.verdict === "blocked") return undefined;
    // A cover that is there from the start must not be learnt as the room.
    if (this.#latest.verdict === "blocked" && this.isLearning) return undefined;
    return this.#inUse().step(t_s, scan);
  }

  surroundings(): Surroundings {
    return this.#inUse().surroundings();
  }

  save(): SavedSurface[] {
    return this.#background.save();
  }

  /** Forgets the room, and learns it afresh. */
  relearn(): void {
    this.#meanwhile = new Background(this.#fan, this.settle_s);
    this.accept();
  }

  /** Takes the scanner's present place for the right one. */
  accept(): void {
    this.#background = this.#inUse();
    this.#meanwhile = undefined;
    this.#known = undefined;
    this.#known_s = -Infinity;
    this.verdict = "working";
    this.#latest = { verdict: "working", times: 0 };
  }

  #inUse(): Background {
    return this.#meanwhile ?? this.#background;
  }

  #judge(t_s: number, scan: Scan): void {
    this.#judged_s = t_s;
    const verdict = judgeMounting(scan, this.#known);
    this.#latest = { verdict, times: verdict === this.#latest.verdict ? this.#latest.times + 1 : 1 };
    if (this.#latest.times < JUDGEMENTS[verdict]) return;
    this.verdict = verdict;
    if (verdict === "knocked") this.#meanwhile ??= new Background(this.#fan, this.settle_s);
    if (verdict !== "working") return;
    this.#meanwhile = undefined;
    if (t_s - this.#known_s < KNOWN_S) return;
    this.#known = this.#background.surroundings(KNOWN_S);
    this.#known_s = t_s;
  }
}
