import { type McapTypes as Mcap, Opcode } from "@mcap/core";
import { InputError } from "../../core/errors.ts";
import { FileBytes } from "./file_bytes.ts";
import { type Channel, channelIn, compareTimes, type Times, timesIn, unpack, type Unpacked } from "./mcap_chunk.ts";
import {
  claimedLength,
  endsInMagic,
  type Extent,
  HEAD_BYTES,
  MESSAGE_HEAD_BYTES,
  parsedRecord,
  type Place,
  placesIn,
} from "./mcap_records.ts";

/** Messages that lie in no chunk are read in runs of this size. */
const RUN_BYTES = 2 ** 20;
/** At a chunk a second, this is 46 days in one file. */
const MAX_CHUNKS = 4_000_000;
/** Chunks that overlap in time are all in memory at once. */
const MAX_IN_MEMORY = { bytes: 512 * 2 ** 20, messages: 1_000_000 };

/** A chunk, or a run of messages that lie in no chunk. */
interface Batch extends Extent, Times {
  readonly isChunk: boolean;
}

/** A batch that is being read. */
interface Cursor extends Unpacked {
  readonly at: number;
  next: number;
}

/** Bytes that cannot be read. The times are the nearest known before and after what they held. */
export interface Loss extends Extent {
  readonly from_ns?: bigint;
  readonly to_ns?: bigint;
  /** Whether this is only the last write of a file that was cut off, from which nothing more can be had. */
  readonly isTornEnd: boolean;
}

export interface ChannelMessage {
  /** Undefined if every record of it is lost. */
  readonly channel: Channel | undefined;
  readonly sequence: number;
  readonly at_ns: bigint;
  readonly payload: Uint8Array;
}

/**
 * Reads all that is sound in an MCAP file, with its messages in order of time. The library's readers stop at the first
 * damage; and of the two, one needs an index and the other gives messages in the order of the file.
 */
export class McapReader implements Disposable {
  readonly bytes: FileBytes;
  /** The metadata records that the survey has come to so far. */
  readonly metadata: Mcap.Metadata[] = [];
  readonly #places: Iterator<Place>;
  readonly #batches: Batch[] = [];
  readonly #attachments: Extent[] = [];
  readonly #gaps: Extent[] = [];
  readonly #channels = new Map<number, Channel>();
  readonly #report: (loss: Loss) => void;
  #inOrder?: readonly Batch[];
  #hasSearchedChunks = false;

  /** `report` hears of each damaged part when reading comes to it, and may hear of one twice. */
  constructor(file: string, report: (loss: Loss) => void) {
    this.bytes = new FileBytes(file);
    this.#places = placesIn(this.bytes);
    this.#report = report;
  }

  get isFinished(): boolean {
    return endsInMagic(this.bytes);
  }

  /** Notes where the next record lies, and returns false at the end. The methods that need the rest survey it. */
  surveyNext(): boolean {
    const { value: place, done } = this.#places.next();
    if (done) return false;
    if (!this.#note(place)) this.#gaps.push(place);
    if (this.#batches.length + this.#gaps.length + this.#attachments.length + this.metadata.length > MAX_CHUNKS) {
      throw new InputError({ file: this.bytes.file, message: `passes the limit of ${MAX_CHUNKS} chunks` });
    }
    return true;
  }

  *attachments(): Generator<Mcap.Attachment> {
    this.#sorted();
    for (const { at, length } of this.#attachments) {
      const bytes = this.bytes.read(at, length);
      const record = parsedRecord(bytes);
      // The checksum comes last, and zeros over it read as one that the writer did not compute.
      const endsInDamage = bytes.readUInt32LE(length - 4) === 0 && this.#gaps.some((gap) => gap.at === at + length);
      if (record?.type === "Attachment" && record.name !== "" && !endsInDamage) yield record;
      else this.#report({ at, length, isTornEnd: this.#isTornEnd(at) });
    }
  }

  /** The time of the last message that can be read. */
  end_ns(): bigint | undefined {
    for (const batch of this.#sorted().toSorted((a, b) => compareTimes(a.end_ns, b.end_ns)).reverse()) {
      const last = this.#unpack(batch)?.messages.at(-1);
      if (last) return last.at_ns;
    }
    return undefined;
  }

  /** Chunks that end before `wanted_ns` are passed over unread. Messages of one instant keep the order of the file. */
  *messages(wanted_ns = 0n): Generator<ChannelMessage> {
    const waiting = this.#sorted().filter(({ end_ns }) => end_ns >= wanted_ns).reverse();
    /** The one with the earliest message is last. */
    const open: Cursor[] = [];
    while (waiting.length > 0 || open.length > 0) {
      const cursor = open.at(-1);
      const batch = waiting.at(-1);
      if (batch && (!cursor || batch.start_ns <= cursor.messages[cursor.next].at_ns)) {
        const unpacked = this.#unpack(waiting.pop()!);
        if (unpacked?.messages.length) insert(open, { ...unpacked, at: batch.at, next: 0 });
        this.#checkMemory(open);
        continue;
      }
      const { records, messages, channels, next } = cursor!;
      const { channel, sequence, at_ns, from, to } = messages[next];
      // A copy, or a message that is kept would hold on to its whole chunk.
      const payload = new Uint8Array(records.subarray(from, to));
      yield { channel: channels.get(channel) ?? this.#channelOf(channel), sequence, at_ns, payload };
      open.pop();
      cursor!.next++;
      if (cursor!.next < messages.length) insert(open, cursor!);
    }
  }

  [Symbol.dispose](): void {
    this.bytes[Symbol.dispose]();
  }

  /** Returns false if the place is damaged. */
  #note({ opcode, at, length }: Place): boolean {
    if (opcode === Opcode.CHANNEL) {
      const channel = channelIn(this.bytes.read(at, length));
      if (!channel) return false;
      if (!this.#channels.has(channel.id)) this.#channels.set(channel.id, channel);
    } else if (opcode === Opcode.METADATA) {
      const record = parsedRecord(this.bytes.read(at, length));
      if (record?.type !== "Metadata") return false;
      this.metadata.push(record);
    } else if (opcode === Opcode.ATTACHMENT) {
      this.#attachments.push({ at, length });
    } else if (opcode === Opcode.CHUNK || opcode === Opcode.MESSAGE) {
      const times = timesIn(this.bytes.read(at, HEAD_BYTES + MESSAGE_HEAD_BYTES));
      this.#addBatch({ at, length, ...times, isChunk: opcode === Opcode.CHUNK });
    }
    return opcode !== undefined;
  }

  #addBatch(batch: Batch): void {
    const run = this.#batches.at(-1);
    if (batch.isChunk || !run || run.isChunk || run.at + run.length !== batch.at || run.length > RUN_BYTES) {
      this.#batches.push(batch);
      return;
    }
    this.#batches[this.#batches.length - 1] = {
      ...run,
      length: run.length + batch.length,
      start_ns: batch.start_ns < run.start_ns ? batch.start_ns : run.start_ns,
      end_ns: batch.end_ns > run.end_ns ? batch.end_ns : run.end_ns,
    };
  }

  /** Ends the survey, and returns the batches by the time of their first message. */
  #sorted(): readonly Batch[] {
    if (this.#inOrder) return this.#inOrder;
    while (this.surveyNext());
    const batches = this.#batches;
    const isInOrder = batches.every(({ start_ns, end_ns }, i) =>
      start_ns <= end_ns && (i === 0 || batches[i - 1].end_ns <= start_ns)
    );
    // Either another program has rewritten the file or a chunk's head is damaged, so the messages themselves decide.
    this.#inOrder = isInOrder ? batches : this.#measured().sort((a, b) => compareTimes(a.start_ns, b.start_ns));
    let after = 0;
    for (const { at, length } of this.#gaps) {
      while (after < batches.length && batches[after].at < at) after++;
      const times = isInOrder ? { from_ns: batches[after - 1]?.end_ns, to_ns: batches[after]?.start_ns } : {};
      this.#report({ at, length, ...times, isTornEnd: at + length === this.bytes.size && this.#isTornEnd(at) });
    }
    return this.#inOrder;
  }

  #measured(): Batch[] {
    return this.#batches.flatMap((batch) => {
      const messages = this.#unpack(batch)?.messages ?? [];
      return messages.length > 0 ? [{ ...batch, start_ns: messages[0].at_ns, end_ns: messages.at(-1)!.at_ns }] : [];
    });
  }

  #unpack({ at, length, start_ns, end_ns }: Batch): Unpacked | undefined {
    const unpacked = unpack(this.bytes.read(at, length), this.bytes.file);
    if (!unpacked) this.#report({ at, length, from_ns: start_ns, to_ns: end_ns, isTornEnd: this.#isTornEnd(at) });
    for (const [id, channel] of unpacked?.channels ?? []) {
      if (!this.#channels.has(id)) this.#channels.set(id, channel);
    }
    return unpacked;
  }

  /** Other programs declare a channel only in the first chunk that uses it, which may not have been read. */
  #channelOf(id: number): Channel | undefined {
    if (!this.#channels.has(id) && !this.#hasSearchedChunks) {
      this.#hasSearchedChunks = true;
      for (const batch of this.#batches) this.#unpack(batch);
    }
    return this.#channels.get(id);
  }

  /** After a power cut, a file can end in part of a record, and then in zeros. */
  #isTornEnd(at: number): boolean {
    const length = claimedLength(this.bytes, at) ?? HEAD_BYTES;
    return !this.isFinished && this.bytes.isBlankFrom(at + length) && !this.bytes.hasBadSectors;
  }

  #checkMemory(open: readonly Cursor[]): void {
    const bytes = open.reduce((sum, { records }) => sum + records.length, 0);
    const count = open.reduce((sum, { messages }) => sum + messages.length, 0);
    if (bytes <= MAX_IN_MEMORY.bytes && count <= MAX_IN_MEMORY.messages) return;
    const limit = `${MAX_IN_MEMORY.bytes / 2 ** 20} MB or ${MAX_IN_MEMORY.messages} messages`;
    const message = `has chunks that overlap in time, past the limit of ${limit}; put it in order with \`mcap sort\``;
    throw new InputError({ file: this.bytes.file, message });
  }
}

/** Puts a cursor in its place among those that are open, which run from the latest to the earliest. */
function insert(open: Cursor[], cursor: Cursor): void {
  const { at_ns } = cursor.messages[cursor.next];
  const later = open.findLastIndex((other) =>
    (compareTimes(other.messages[other.next].at_ns, at_ns) || other.at - cursor.at) > 0
  );
  open.splice(later + 1, 0, cursor);
}
