import { join } from "node:path";
import type { Clock } from "../../../core/clock.ts";
import { DRAFT, namesIn, writeDurably } from "../../../core/durable_file.ts";
import { causeOf, codeOf, Failure } from "../../../core/errors.ts";
import type { Ageing } from "../../../mqtt/ageing.ts";

export interface ArchivedFile {
  /** The time when it was taken, the gazer's name, and `.jpg` or `.mp4`. */
  readonly file: string;
  readonly bytes: number;
  /** When the file is to be deleted, by the calendar clock. */
  readonly expires_ms: number;
}

export interface ArchiveLimits {
  /** 0 keeps nothing. */
  readonly keep_s: number;
  readonly most_bytes: number;
}

/** The name of a stored file. It also matches the draft that a power cut leaves behind, which must be deleted too. */
const NAME = /^(\d{4}-\d\d-\d\dT\d\d)(\d\d)(\d\d\.\d{3}Z)_[a-z0-9-]+\.(?:jpg|mp4)(?:\.\d+\.tmp)?$/;
const MAX_FILES = 10_000;

/** When a picture was taken. Undefined for a file that is not one of an archive's. */
function takenAt(file: string): number | undefined {
  const parts = NAME.exec(file);
  return parts === null ? undefined : Date.parse(parts.slice(1, 4).join(":")) || 0;
}

/** When each picture in a folder was taken. */
export function datesIn(folder: string): number[] {
  return namesIn(folder).flatMap((file) => takenAt(file) ?? []);
}

/** Stored snapshots and clips. A file's name says when it was taken, so expiry needs no index and survives anything. */
export class Archive {
  /** Oldest first. */
  #kept: ArchivedFile[] = [];
  #last: Promise<unknown> = Promise.resolve();

  constructor(
    private readonly folder: string,
    private readonly limits: ArchiveLimits,
    private readonly clock: Clock,
    private readonly ageing: Pick<Ageing, "age_ms">,
  ) {}

  /** Takes over what an earlier run left, and deletes what is due. */
  open(): Promise<void> {
    return this.#inTurn(async () => {
      const entries = await Array.fromAsync(Deno.readDir(this.folder)).catch(unlessAbsent) ?? [];
      for (const file of entries.map(({ name }) => name).sort()) {
        const taken_ms = takenAt(file);
        if (taken_ms === undefined) continue;
        const { size } = await Deno.stat(join(this.folder, file));
        this.#kept.push({ file, bytes: size, expires_ms: taken_ms + 1000 * this.limits.keep_s });
      }
      this.#kept.sort((a, b) => this.#age_ms(b) - this.#age_ms(a));
      await this.#makeRoom(0);
    });
  }

  /** One that has expired by the calendar is not shown, even while that clock is in too much doubt to delete it. */
  list(): ArchivedFile[] {
    return this.#kept.filter((kept) => !this.#isDue(kept) && kept.expires_ms > this.clock.wall_ms());
  }

  /** Undefined unless the file is one of the list's. */
  pathOf(file: string): string | undefined {
    return this.list().some((kept) => kept.file === file) ? join(this.folder, file) : undefined;
  }

  /** The oldest files make room for it. */
  add(gazer: string, extension: "jpg" | "mp4", content: Uint8Array): Promise<ArchivedFile> {
    return this.#inTurn(async () => {
      if (content.length > this.limits.most_bytes) throw new Failure("it is larger than all the room for pictures");
      await this.#makeRoom(content.length);
      const nameAt = (wall_ms: number): string =>
        `${new Date(wall_ms).toISOString().replaceAll(":", "")}_${gazer}.${extension}`;
      let taken_ms = Math.floor(this.clock.wall_ms());
      while (this.#kept.some(({ file }) => file === nameAt(taken_ms))) taken_ms--;
      const kept = { file: nameAt(taken_ms), bytes: content.length, expires_ms: taken_ms + 1000 * this.limits.keep_s };
      await writeDurably(join(this.folder, kept.file), [content]);
      this.#kept.push(kept);
      return kept;
    });
  }

  async sweep(): Promise<void> {
    if (this.#kept.some((kept) => this.#isDue(kept))) await this.#inTurn(() => this.#makeRoom(0));
  }

  #age_ms({ expires_ms }: ArchivedFile): number {
    return this.ageing.age_ms(expires_ms - 1000 * this.limits.keep_s);
  }

  #isDue(kept: ArchivedFile): boolean {
    return this.limits.keep_s === 0 || DRAFT.test(kept.file) || this.#age_ms(kept) >= 1000 * this.limits.keep_s;
  }

  async #makeRoom(needed_bytes: number): Promise<void> {
    const staying = this.#kept.filter((kept) => !this.#isDue(kept));
    let total_bytes = staying.reduce((sum, { bytes }) => sum + bytes, needed_bytes);
    while (total_bytes > this.limits.most_bytes || staying.length >= MAX_FILES) total_bytes -= staying.shift()!.bytes;
    for (const kept of new Set(this.#kept).difference(new Set(staying))) {
      await Deno.remove(join(this.folder, kept.file)).catch(unlessAbsent);
      this.#kept.splice(this.#kept.indexOf(kept), 1);
    }
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#last.then(work).catch((error) => {
      throw codeOf(error) === undefined ? error : new Failure(`cannot tidy ${this.folder}: ${causeOf(error)}`);
    });
    this.#last = done.catch(() => {});
    return this.clock.waitFor(done);
  }
}

function unlessAbsent(error: unknown): undefined {
  if (codeOf(error) !== "ENOENT") throw error;
}
