import { Buffer } from "node:buffer";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { namesIn, writeDurably } from "../../core/durable_file.ts";
import { causeOf } from "../../core/errors.ts";
import { type Ageing, keepAges } from "../../mqtt/ageing.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Note } from "../../mqtt/topics/music.ts";
import type { Output } from "./port.ts";
import { type Metre, Score } from "./score.ts";

/** The most that a power cut can lose. */
const SAVE_MS = 10_000;
/** A file ends at the first bar line after `usual`, and without one at `longest`. */
const FILE_MS = { usual: 15 * 60_000, longest: 16 * 60_000 };
/** Only files with such names are ever deleted. A draft is what a power cut leaves of a save. */
const OWN_NAME = /^(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d)Z(?:-\d+)?\.mid(?:\.\d+\.tmp)?$/;
const ALERT = "recording";

/** Keeps what is played in `.mid` files. Each save replaces a file all at once, with every note in it ended. */
export class Recorder implements Output {
  #current: { readonly score: Score; readonly file: string } | undefined;
  #metre: Metre = { tempo_bpm: 120, beats: 4 };
  #saving: Promise<void> = Promise.resolve();
  #isTidy = false;
  readonly #ageing: Promise<Ageing>;

  constructor(
    private readonly folder: string,
    private readonly keep_s: number,
    private readonly context: AgentContext,
  ) {
    const { clock } = context;
    this.#ageing = keepAges({
      things: "music files",
      now_ms: () => clock.wall_ms(),
      dates_ms: () => ownFiles(folder).map(({ begun_ms }) => begun_ms),
    }, context);
    this.#ageing.catch(context.fail);
    clock.every(SAVE_MS, () => this.#closeAfter(FILE_MS.longest, clock.now_ms()) || this.#save(clock.now_ms()));
    context.defer(() => this.#save(clock.now_ms()));
  }

  bar(metre: Metre, at_ms: number): void {
    this.#metre = metre;
    this.#closeAfter(FILE_MS.usual, at_ms);
    this.#score(at_ms).bar(metre, at_ms);
  }

  strike(note: Note, pan: number, at_ms: number): (at_ms: number) => void {
    return this.#score(at_ms).strike(note, pan, at_ms);
  }

  #score(at_ms: number): Score {
    if (this.#current) return this.#current.score;
    const stem = join(this.folder, new Date(this.context.clock.wall_ms()).toISOString().replace(/:|\.\d+/g, ""));
    let file = `${stem}.mid`;
    for (let n = 2; existsSync(file); n++) file = `${stem}-${n}.mid`;
    this.#current = { score: new Score(at_ms, this.#metre), file };
    this.#isTidy = false;
    return this.#current.score;
  }

  #closeAfter(length_ms: number, at_ms: number): boolean {
    if (this.#current === undefined || at_ms - this.#current.score.start_ms < length_ms) return false;
    this.#save(at_ms);
    this.#current = undefined;
    return true;
  }

  /** A full disk must not stop the music, so a failure is an alert, and the next save tries again. */
  #save(at_ms: number): Promise<void> {
    if (this.#current === undefined) return this.#saving;
    const { alerts, clock, log } = this.context;
    const { file } = this.#current;
    const bytes = Buffer.concat(this.#current.score.bytes(at_ms));
    const saved = this.#saving.then(async () => {
      await this.#tidy().catch((error) => log.warn(`cannot delete old files in ${this.folder}: ${causeOf(error)}`));
      await writeDurably(file, [bytes]);
      alerts.clear(ALERT);
    }).catch((error) =>
      alerts.raise(ALERT, `The music is not being recorded: ${causeOf(error)}. The show goes on. Check this PC's disk.`)
    );
    this.#saving = clock.waitFor(saved);
    return this.#saving;
  }

  async #tidy(): Promise<void> {
    if (this.#isTidy || !existsSync(this.folder)) return;
    this.#isTidy = true;
    const ageing = await this.#ageing;
    for (const { name, begun_ms } of ownFiles(this.folder)) {
      if (ageing.age_ms(begun_ms) > 1000 * this.keep_s + FILE_MS.usual) await Deno.remove(join(this.folder, name));
    }
  }
}

function ownFiles(folder: string): { name: string; begun_ms: number }[] {
  return namesIn(folder).flatMap((name) => {
    const [, ...parts] = OWN_NAME.exec(name) ?? [];
    const begun_ms = Date.parse(`${parts.join(":")}Z`);
    return Number.isNaN(begun_ms) ? [] : { name, begun_ms };
  });
}
