import { Buffer } from "node:buffer";
import fs from "node:fs";
import { join } from "node:path";
import { counted } from "../../core/counted.ts";
import { InputError } from "../../core/errors.ts";
import { ALERT, type Entry, millisecondsOf, nanosecondsOf } from "./address.ts";
import { summarisedEnd_ns } from "./mcap_records.ts";
import { Part } from "./part.ts";
import { type About, LAST_MS, type Preface } from "./preface.ts";
import { KEYFRAME_NS, RetainedMessages } from "./writer.ts";

/** A stretch of a recording, in site time. */
export interface Span {
  readonly from_ms?: number;
  readonly to_ms?: number;
}

export function readPreface(file: string): Preface {
  using part = new Part(file);
  return part.preface();
}

function exactEnd_ms(file: string): number {
  using part = new Part(file);
  return part.end_ms();
}

/** One or more files of one site, read as one, in order of time. */
export class Recording {
  readonly parts: readonly { readonly file: string; readonly about: About }[];
  /** The description of the first part, or of the next if the first has lost it. */
  readonly about: About;
  /** What was wrong with the files that have been read. */
  readonly damage = new Set<string>();
  #ends_ms?: readonly number[];

  /** A folder stands for the `.mcap` files in it. */
  constructor(paths: readonly string[]) {
    const files = paths.flatMap((path) => {
      if (!fs.existsSync(path) || !fs.statSync(path).isDirectory()) return [path];
      const names = fs.readdirSync(path).filter((name) => name.toLowerCase().endsWith(".mcap"));
      if (names.length === 0) throw new InputError({ file: path, message: "has no .mcap files in it" });
      return names.map((name) => join(path, name));
    });
    this.parts = [...new Set(files)].flatMap((file) => {
      try {
        using part = new Part(file);
        return [{ file, about: part.about() }];
      } catch (error) {
        // A power cut can leave a recorder's newest file empty, which must not spoil the rest of its folder.
        if (!(error instanceof InputError) || paths.includes(file) || files.length === 1) throw error;
        this.damage.add(`${error.message}; it is left out`);
        return [];
      }
    }).sort((a, b) => a.about.start_ms - b.about.start_ms);
    if (this.parts.length === 0) throw new InputError([...this.damage].join("\n"));
    const { site, start_ms } = this.parts[0].about;
    const described = this.parts.find(({ about }) => about.release !== "") ?? this.parts[0];
    this.about = { ...described.about, site, start_ms };
    const other = this.parts.find(({ about }) => about.site !== this.about.site);
    if (other) {
      const message = `is of the site ${other.about.site}, and ${this.parts[0].file} of ${this.about.site}`;
      throw new InputError({ file: other.file, message });
    }
  }

  /** The time of its last message. */
  end_ms(): number {
    // Where parts overlap, the last to begin need not be the last to end.
    const ends_ms = this.#roughEnds_ms();
    const longest = this.parts[ends_ms.lastIndexOf(Math.max(...ends_ms))];
    return Math.max(...[...new Set([longest, this.parts.at(-1)!])].map(({ file }) => exactEnd_ms(file)));
  }

  /**
   * Begins with what was retained at `from_ms`. Times never go back: where parts overlap, the earlier one counts, and
   * `damage` says how much of the later is left out.
   */
  *entries({ from_ms = 0, to_ms = LAST_MS }: Span = {}): Generator<Entry> {
    const from_ns = nanosecondsOf(from_ms);
    const to_ns = nanosecondsOf(to_ms);
    const standing = new RetainedMessages();
    let hasBegun = false;
    let last_ns = 0n;
    for (const { file, about } of this.#partsWithin(from_ms, to_ms)) {
      // An alert that ended while nothing was recording has no message that says so.
      if (hasBegun && nanosecondsOf(about.start_ms) - last_ns > 5_000_000_000n) {
        for (const { address } of [...standing.entries.values()].filter(({ address }) => address.channel === ALERT)) {
          const ended = { address, payload: new Uint8Array(), at_ns: last_ns };
          standing.note(ended);
          yield ended;
        }
      }
      let overlapped = 0;
      for (const { isRepeat, ...entry } of this.#read(file, from_ns - 2n * KEYFRAME_NS)) {
        if (entry.at_ns > to_ns) {
          last_ns = entry.at_ns;
          break;
        }
        if (entry.at_ns < last_ns) {
          if (!isRepeat && entry.at_ns >= from_ns) overlapped++;
          continue;
        }
        if (!hasBegun && entry.at_ns >= from_ns) {
          hasBegun = true;
          for (const earlier of standing.entries.values()) yield { ...earlier, at_ns: from_ns };
        }
        const known = isRepeat && standing.entries.get(entry.address.topic);
        last_ns = entry.at_ns;
        standing.note(entry);
        if (hasBegun && !(known && Buffer.compare(known.payload, entry.payload) === 0)) yield entry;
      }
      if (overlapped > 0) {
        const cause = "overlaps an earlier file in time, as when a clock has been set back";
        this.damage.add(`${file} ${cause}; read it alone for its other ${counted(overlapped, "message")}`);
      }
    }
  }

  /** From the first that is still going at `from_ms`, or else the last that has begun by then. */
  #partsWithin(from_ms: number, to_ms: number): Recording["parts"] {
    const ends_ms = this.#roughEnds_ms();
    const lastBegun = Math.max(0, this.parts.findLastIndex(({ about }) => about.start_ms <= from_ms));
    const first = ends_ms.findIndex((end_ms, i) => end_ms >= from_ms || i === lastBegun);
    return this.parts.slice(first).filter(({ about }) => about.start_ms <= to_ms);
  }

  /** When each part ends. Summaries are believed, so that a folder of a season's files need not be surveyed. */
  #roughEnds_ms(): readonly number[] {
    this.#ends_ms ??= this.parts.map(({ file }) => {
      const end_ns = summarisedEnd_ns(file);
      return end_ns === undefined ? exactEnd_ms(file) : millisecondsOf(end_ns);
    });
    return this.#ends_ms;
  }

  *#read(file: string, wanted_ns: bigint): Generator<Entry & { isRepeat: boolean }> {
    using part = new Part(file, ({ text }) => this.damage.add(`${file} ${text}`));
    yield* part.entries(wanted_ns);
  }
}
