import { Buffer } from "node:buffer";
import fs from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.ts";
import { type Address, addressOf, ALERT, type Entry, millisecondsOf, nanosecondsOf } from "./address.ts";
import { recordsOf } from "./mcap_records.ts";
import { type About, aboutFrom, METADATA, type Preface } from "./preface.ts";
import { KEYFRAME_NS, REPEAT, Standing } from "./tape.ts";

/** In site time. */
export interface Span {
  readonly from_ms?: number;
  readonly to_ms?: number;
}

export function readPreface(file: string): Preface {
  const attachments = new Map<string, Uint8Array>();
  let metadata: Map<string, string> | undefined;
  for (const record of recordsOf(file)) {
    if (record.type === "Metadata" && record.name === METADATA) metadata = record.metadata;
    else if (record.type === "Attachment") attachments.set(record.name, record.data);
    else if (record.type === "Message" && metadata) break;
  }
  return { about: aboutFrom(file, metadata), attachments };
}

/** One or more files of one site, read as one, in order of time. */
export class Recording {
  readonly parts: readonly { readonly file: string; readonly about: About }[];
  /** Of the first part. */
  readonly about: About;
  /** What was wrong with the files that have been read. */
  readonly damage = new Set<string>();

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
        return [{ file, about: readPreface(file).about }];
      } catch (error) {
        // A power cut can leave a recorder's newest file empty, which must not spoil the rest of its folder.
        if (!(error instanceof InputError) || paths.includes(file) || files.length === 1) throw error;
        this.damage.add(`${error.message}; it is left out`);
        return [];
      }
    }).sort((a, b) => a.about.start_ms - b.about.start_ms);
    if (this.parts.length === 0) throw new InputError([...this.damage].join("\n"));
    this.about = this.parts[0].about;
    const other = this.parts.find(({ about }) => about.site !== this.about.site);
    if (other) {
      const message = `is of the site ${other.about.site}, and ${this.parts[0].file} of ${this.about.site}`;
      throw new InputError({ file: other.file, message });
    }
  }

  /** The time of its last message. */
  end_ms(): number {
    const { file, about } = this.parts.at(-1)!;
    let end_ns = nanosecondsOf(about.start_ms);
    for (const record of recordsOf(file, { skip: (chunk_ns) => (end_ns = chunk_ns, true) })) {
      if (record.type === "Message" && record.logTime > end_ns) end_ns = record.logTime;
    }
    return millisecondsOf(end_ns);
  }

  /** Begins with what was retained at `from_ms`. Times never go back: where parts overlap, the earlier one counts. */
  *entries({ from_ms = 0, to_ms = 8e12 }: Span = {}): Generator<Entry> {
    const [from_ns, to_ns, standing] = [nanosecondsOf(from_ms), nanosecondsOf(to_ms), new Standing()];
    const first = Math.max(0, this.parts.findLastIndex(({ about }) => about.start_ms <= from_ms));
    let [hasBegun, last_ns] = [false, 0n];
    for (const { file, about } of this.parts.slice(first)) {
      // An alert that ended while nothing was recording has no message that says so.
      if (hasBegun && nanosecondsOf(about.start_ms) - last_ns > 5_000_000_000n && about.start_ms <= to_ms) {
        for (const { address } of [...standing.entries.values()].filter(({ address }) => address.channel === ALERT)) {
          const ended = { address, payload: new Uint8Array(), at_ns: last_ns };
          standing.note(ended);
          yield ended;
        }
      }
      for (const { isRepeat, ...entry } of this.#read(file, from_ns - 2n * KEYFRAME_NS)) {
        if (entry.at_ns > to_ns) return;
        if (entry.at_ns < last_ns) continue;
        if (!hasBegun && entry.at_ns >= from_ns) {
          hasBegun = true;
          for (const earlier of standing.entries.values()) yield { ...earlier, at_ns: from_ns };
        }
        const known = isRepeat && standing.entries.get(entry.address.topic);
        last_ns = entry.at_ns;
        standing.note(entry);
        if (hasBegun && !(known && Buffer.compare(known.payload, entry.payload) === 0)) yield entry;
      }
    }
  }

  *#read(file: string, wanted_ns: bigint): Generator<Entry & { isRepeat: boolean }> {
    const addresses = new Map<number, Address | undefined>();
    const scan = { skip: (end_ns: bigint) => end_ns < wanted_ns, damaged: (text: string) => this.damage.add(text) };
    for (const record of recordsOf(file, scan)) {
      if (record.type === "Channel") addresses.set(record.id, addressOf(record.topic));
      if (record.type !== "Message") continue;
      const address = addresses.get(record.channelId);
      if (address) yield { address, payload: record.data, at_ns: record.logTime, isRepeat: record.sequence === REPEAT };
    }
  }
}
