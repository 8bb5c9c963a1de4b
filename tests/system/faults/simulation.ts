// A seeded run of bad days, in the manner of SQLite's and FoundationDB's tests. To see one seed's story:
//   deno run --allow-all tests/system/faults/simulation.ts SEED
import { Random } from "../../../core/random.ts";
import { SET_OPENING } from "../../../mqtt/topics/hours.ts";
import { ADD_NOTE } from "../../../mqtt/topics/watch.ts";
import { Disk } from "./disk.ts";
import type { Pc } from "./pc.ts";
import { Promises } from "./promises.ts";
import { LEARN, type Venue, venue } from "./venue.ts";

const DAY_MS = 86_400_000;
const STEPS = 40;
/** The days for which every PC may be off, in all. Recordings and visitors are kept for 30, and backups for 14. */
const MAX_DAYS_OFF = 10;
/** Safe mode lasts five minutes. */
const COMING_BACK_S = 330;
const LEAPS_DAYS = [10, -10, 360, -400];
const SKEW_MS = 60_000;

class BadDays {
  readonly promises: Promises;
  #daysOff = 0;
  #lessons = 0;
  #notes = 0;

  constructor(private readonly venue: Venue, private readonly random: Random) {
    this.promises = new Promises(venue);
    for (const pc of venue.pcs) {
      pc.interrupted = () => {
        venue.note(`* ${pc.name} loses power in the middle of a write`);
        this.promises.observe();
      };
    }
  }

  async play() {
    const { pcs } = this.venue;
    for (const pc of this.#shuffled(pcs)) await this.#boot(pc);
    await this.#run(20);
    const steps: [weight: number, step: () => unknown][] = [
      [5, () => this.#addNote()],
      [5, () => this.#teach()],
      [4, () => this.#close()],
      [1, () => this.#command(this.#pick(["open", "calendar"] as const))],
      [3, () => this.#cut(this.#pick(pcs))],
      [3, () => this.#cutWhileWriting(this.#pick(pcs))],
      [9, () => this.#boot(this.#pick(pcs.filter((pc) => !pc.isOn)))],
      [2, () => this.#setDisk(this.#pick(pcs), this.#pick(["full", "full", "read-only"] as const))],
      [4, () => this.#setDisk(this.#pick(pcs.filter((pc) => pc.disk.condition !== "sound")), "sound")],
      [3, () => this.#setClockWrong(this.#pick(pcs))],
      [3, () => this.#setClock(this.#pick(pcs.filter((pc) => pc.error_ms !== 0)), 0)],
      [0.5, () => this.#closeOnBadDisk()],
      [1, () => this.#blackout()],
      [0.5, () => this.#replaceDisk(this.#pick(pcs.slice(1)))],
      [0.3, () => this.#bootLoop()],
      [0.05, () => this.#run(660)],
    ];
    const total = steps.reduce((sum, [weight]) => sum + weight, 0);
    for (let i = 0; i < STEPS; i++) {
      let drawn = this.random.uniform(0, total);
      await steps.find(([weight]) => (drawn -= weight) < 0)![1]();
      await this.#run(this.#pick([0.1, 0.5, 2, 2, 5, 12]));
      this.promises.observeVisitors();
    }
    await this.#recover();
  }

  async #run(seconds: number) {
    for (let done_s = 0; done_s < seconds - 1e-9; done_s += 0.1) {
      this.promises.observe();
      await this.venue.run(0.1);
    }
    this.promises.observe();
  }

  async #addNote() {
    const text = `note ${++this.#notes}`;
    const reply = await this.venue.ask(ADD_NOTE, "watch", { text });
    this.venue.note(`* ${text} is ${reply ? "confirmed" : "not confirmed"}`);
    if (reply) this.promises.notes.push(text);
    this.promises.changed();
    return reply !== undefined;
  }

  async #teach() {
    const reply = await this.venue.ask(LEARN, "learner", { lesson: ++this.#lessons });
    this.venue.note(`* lesson ${this.#lessons} ${reply ? `gives [${reply.lessons}]` : "is not confirmed"}`);
    if (reply) this.promises.lessons.push(reply.lessons);
    this.promises.changed();
  }

  async #close() {
    const for_s = this.#pick([3600, 86_400, 5 * 86_400]);
    const reply = await this.#command("closed", for_s);
    if (reply) this.promises.closed(for_s, reply.unsaved === undefined);
  }

  /** The disk is mended soon after, and the power fails soon after that. */
  async #closeOnBadDisk() {
    const pc = this.venue.hostOf("hours");
    if (pc === undefined) return;
    await this.#command("calendar");
    this.#setDisk(pc, this.#pick(["full", "read-only"] as const));
    await this.#close();
    if (this.random.chance(0.7)) this.#setDisk(pc, "sound");
    await this.#run(this.#pick([0.5, 4]));
    this.#cut(pc);
    await this.#boot(pc);
  }

  async #command(to: "open" | "closed" | "calendar", for_s?: number) {
    if (!this.venue.edge.isOn || !this.venue.hostOf("hours")) return undefined;
    this.promises.commanded(to);
    const reply = await this.venue.ask(SET_OPENING, "hours", { to, for_s });
    this.venue.note(`* the operator says ${to} for ${for_s} s, and hears ${JSON.stringify(reply)}`);
    return reply;
  }

  #cut(pc: Pc) {
    if (pc.isOn) this.venue.note(`* ${pc.name} loses power`);
    pc.cut();
    this.promises.observe();
  }

  async #cutWhileWriting(pc: Pc) {
    if (!pc.isOn) return;
    pc.cutAfter(this.random.index(14));
    await this.#pick([() => this.#addNote(), () => this.#teach(), () => this.#close(), () => {}])();
  }

  async #boot(pc: Pc | undefined) {
    if (pc === undefined || pc.isOn) return;
    if (this.venue.clock.now_ms() > 0 && this.random.chance(0.25)) this.#setClockWrong(pc);
    this.venue.note(`* ${pc.name} boots`);
    await pc.boot();
    if (this.venue.clock.now_ms() > 0 && this.random.chance(0.1)) pc.cutAfter(this.random.index(60));
  }

  #setDisk(pc: Pc | undefined, condition: Disk["condition"]) {
    if (pc) this.venue.note(`* the disk of ${pc.name} is ${condition}`);
    pc?.setDisk(condition);
  }

  #setClockWrong(pc: Pc) {
    const unset_ms = this.random.index(60_000) - this.venue.clock.wall_ms();
    const skew_ms = Math.round(this.random.uniform(-SKEW_MS, SKEW_MS));
    this.#setClock(pc, this.#pick([unset_ms, unset_ms, skew_ms, ...LEAPS_DAYS.map((days) => days * DAY_MS)]));
  }

  #setClock(pc: Pc | undefined, error_ms: number) {
    if (pc === undefined) return;
    this.venue.note(`* the clock of ${pc.name} is ${(error_ms / DAY_MS).toFixed(4)} days ahead`);
    pc.error_ms = error_ms;
    this.promises.skewed(2 * SKEW_MS);
  }

  /** Every PC is off for a while, and they come back in any order. */
  async #blackout() {
    const days = Math.min(this.#pick([0.001, 0.6, 2.5]), MAX_DAYS_OFF - this.#daysOff);
    this.#daysOff += days;
    for (const pc of this.venue.pcs) this.#cut(pc);
    await this.venue.run(86_400 * days);
    for (const pc of this.#shuffled(this.venue.pcs)) {
      await this.#boot(pc);
      await this.#run(this.#pick([0.1, 3, 12]));
    }
  }

  /** What was on the old disk alone could not be saved by any means, so the other host must have had time to copy it. */
  async #replaceDisk(pc: Pc) {
    if (!this.promises.areInStep) return;
    this.#cut(pc);
    this.venue.note(`* ${pc.name} gets a blank disk`);
    pc.disk = new Disk(() => pc.wall_ms());
    this.promises.watchDisk(pc);
    if (this.random.chance(0.5)) this.#cut(this.venue.pcs.slice(1).find((other) => other !== pc)!);
    await this.#boot(pc);
  }

  async #bootLoop() {
    const { brain, spare } = this.venue;
    const looping = this.#pick([[brain], [spare], [brain, spare]]);
    for (let i = 0; i < 7; i++) {
      for (const pc of looping) this.#cut(pc);
      for (const pc of looping) await pc.boot();
      await this.#run(0.5);
    }
  }

  async #recover() {
    const { pcs, site, seen, note } = this.venue;
    note("* every fault ends");
    for (const pc of this.#shuffled(pcs)) {
      pc.disk.beforeChange = () => {};
      this.#setDisk(pc, "sound");
      this.#setClock(pc, 0);
      await pc.boot();
      await this.#run(this.#pick([0.1, 3, 12]));
    }
    const copies = (id: string) => pcs.filter((pc) => pc.running.has(id)).length;
    const isBack = () => this.promises.areInStep && site.agents.every(({ id }) => copies(id) === 1);
    await this.#run(12);
    for (let waited_s = 0; !isBack() && waited_s < COMING_BACK_S; waited_s++) await this.#run(1);
    if (!isBack()) this.promises.didNotComeBack(site.agents.map(({ id }) => `${copies(id)} ${id}`).join(", "));
    if (!await this.#addNote()) this.promises.didNotComeBack("it takes no note");
    await this.#command("calendar");
    await this.#run(3);
    let isOpen = false;
    seen.driving = () => isOpen = true;
    await this.#run(1);
    if (!isOpen) this.promises.didNotComeBack("it does not open");
    this.promises.checkStored();
  }

  #pick<T>(choices: readonly T[]) {
    return choices[this.random.index(choices.length)];
  }

  #shuffled<T>(items: readonly T[]) {
    return items.map((item) => ({ item, key: this.random.uniform() })).sort((a, b) => a.key - b.key)
      .map(({ item }) => item);
  }
}

/** Resolves to the promises that were broken, each with how, and to how much there was to check. */
export async function simulate(seed: number, verbose = false) {
  const random = new Random(seed);
  const hoursOn = random.chance(0.7) ? "brain" : "edge";
  const timekeeper = random.chance(0.7) ? "hours" : "outputs";
  await using place = await venue({ seed, hoursOn, timekeeper, verbose });
  place.note(`* the hours agent is on ${hoursOn}, and ${timekeeper} keeps the time`);
  const days = new BadDays(place, random);
  await days.play();
  const { broken, notes, lessons, counts } = days.promises;
  const faults =
    place.lines.filter((line) => /\* .*(loses power|is full|read-only|blank|days ahead)/.test(line)).length;
  return { broken, counts: { ...counts, faults, notes: notes.length, lessons: lessons.length }, lines: place.lines };
}

if (import.meta.main) console.log((await simulate(Number(Deno.args[0]), true)).broken);
