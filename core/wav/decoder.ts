import { Buffer } from "node:buffer";
import { InputError } from "../errors.ts";
import { CONVERT, parseFormat, type WavFormat } from "./format.ts";
import { type Block, decodeSamples } from "./samples.ts";
import { areMoreSamples, type Ending } from "./trailer.ts";

const OTHER_KINDS: readonly (readonly [RegExp, string])[] = [
  [/^(ID3|\xff[\xe2-\xfb])/, "an MP3"],
  [/^OggS/, "an Ogg"],
  [/^fLaC/, "a FLAC"],
  [/^FORM/, "an AIFF"],
  [/^caff/, "a CAF"],
  [/^riff/, "a Wave64"],
  [/^.{4}ftyp/s, "an MP4"],
];
/** What programs write while they do not know the size: arecord, sox and ffmpeg, and a recorder that was cut off. */
const OPEN_SIZES = [0x8000_0000, 0x7fff_f000, 0x7fff_ffff, 0xffff_ffff];
const MAX_FORMAT_BYTES = 65_536;

/** Turns the bytes of a WAV file or stream, in pieces of any size, into samples. RIFF, RIFX and RF64 are all read. */
export class WavDecoder {
  /** Known once the samples begin. */
  format: WavFormat | undefined;
  #declared: WavFormat | undefined;
  #held: Uint8Array = new Uint8Array();
  #littleEndian: boolean | undefined;
  #skip = 0;
  #longSize = 0;
  /** Bytes of the whole file after the present position, by its first header. */
  #promised = 0;
  #left = Infinity;
  /** Until it is known whether the samples end where the header says. */
  #ending: Ending | undefined;
  /** Whether more samples have come than the header counts. */
  isLong = false;

  /** `file` names the source in errors. */
  constructor(private readonly file: string) {}

  /** The samples that these bytes complete, if any. Throws an `InputError`. */
  push(bytes: Uint8Array): Block | undefined {
    if (this.#isOver) return undefined;
    this.#held = this.#held.length > 0 ? Buffer.concat([this.#held, bytes]) : bytes;
    while (this.format === undefined && this.#readHeader());
    this.#lookPastEnd();
    const { length } = this.#held;
    const block = this.format &&
      this.#take(length >= this.#left ? this.#left : length - length % this.format.block_bytes);
    // The caller may use its buffer again.
    this.#held = Uint8Array.from(this.#isOver ? [] : this.#held);
    return block;
  }

  /** There are no more bytes. Returns any last samples. */
  end(): Block | undefined {
    if (this.format) return this.#take(Math.min(this.#held.length, this.#left));
    if (this.#littleEndian !== undefined) this.#fail("is cut short or damaged: it has no samples");
    this.#fail(this.#held.length === 0 ? "is empty" : "is not a WAV file");
  }

  /** Whether the header promises samples that have not come. */
  get isShort(): boolean {
    return this.#left > 0 && this.#left < Infinity;
  }

  get #isOver(): boolean {
    return this.#left === 0 && this.#ending === undefined;
  }

  #lookPastEnd(): void {
    const areMore = this.#ending && areMoreSamples(this.#held.subarray(this.#left), this.#ending);
    if (areMore === undefined) return;
    this.#ending = undefined;
    this.isLong = areMore;
    if (areMore) this.#left = Infinity;
  }

  #take(count: number): Block | undefined {
    const block = decodeSamples(this.#held.subarray(0, count), this.format!);
    this.#held = this.#held.subarray(count);
    this.#left -= count;
    return block[0].length > 0 ? block : undefined;
  }

  /** Reads one more part of what comes before the samples, and says whether the bytes sufficed. */
  #readHeader(): boolean {
    const skipped = Math.min(this.#skip, this.#held.length);
    const held = this.#held.subarray(skipped);
    this.#held = held;
    this.#skip -= skipped;
    if (held.length < (this.#littleEndian === undefined ? 12 : 8)) return false;
    const start = String.fromCharCode(...held.subarray(0, 12));
    const view = new DataView(held.buffer, held.byteOffset, held.length);
    if (this.#littleEndian === undefined) {
      if (!/^(RIFF|RIFX|RF64|BW64).{4}WAVE/s.test(start)) {
        const kind = OTHER_KINDS.find(([mark]) => mark.test(start))?.[1];
        this.#fail(kind ? `is ${kind} file, not a WAV file; ${CONVERT}` : "is not a WAV file");
      }
      this.#littleEndian = !start.startsWith("RIFX");
      this.#skip = 12;
      this.#promised = view.getUint32(4, this.#littleEndian) - 4;
      return true;
    }

    const name = start.slice(0, 4);
    const size = view.getUint32(4, this.#littleEndian);
    if (!/^[ -~]{4}$/.test(name)) this.#fail("is damaged: one of its chunks has the wrong size");
    if (name === "data") {
      this.format = this.#declared ?? this.#fail(`has no format chunk before its samples; ${CONVERT}`);
      const isOpen = OPEN_SIZES.includes(size) || (size === 0 && this.#promised <= 8);
      this.#left = size === 0xffff_ffff && this.#longSize > 0 ? this.#longSize : isOpen ? Infinity : size;
      this.isLong = size === 0 && isOpen && held.length > 8;
      // A recorder counts whole frames, so a size that ends within one was not left behind by it.
      if (this.#left % this.format.block_bytes === 0) {
        const promised_bytes = this.#promised - 8 - this.#left;
        this.#ending = { littleEndian: this.#littleEndian, isOdd: this.#left % 2 === 1, promised_bytes };
      }
      this.#held = held.subarray(8);
      return true;
    }
    if (name === "fmt " || name === "ds64") {
      if (size > MAX_FORMAT_BYTES) this.#fail("is damaged: its format chunk has the wrong size");
      if (held.length < 8 + size) return false;
      const body = new DataView(held.buffer, held.byteOffset + 8, size);
      const format = name === "fmt " ? parseFormat(body, this.#littleEndian) : this.#declared;
      this.#declared = typeof format === "string" ? this.#fail(format) : format;
      if (name === "ds64" && size >= 16) this.#longSize = Number(body.getBigUint64(8, true));
    }
    this.#skip = 8 + size + size % 2;
    this.#promised -= this.#skip;
    return true;
  }

  #fail(message: string): never {
    throw new InputError({ file: this.file, message });
  }
}
