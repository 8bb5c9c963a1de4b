import { causeOf, InputError } from "../errors.ts";
import { noteInput } from "../inputs.ts";
import { WavDecoder } from "./decoder.ts";
import type { Block } from "./samples.ts";

const READ_BYTES = 65_536;

/** A WAV file of any length, read a block at a time. Every failure is an `InputError`. */
export class WavFile implements Disposable {
  readonly #decoder: WavDecoder;
  readonly #buffer = new Uint8Array(READ_BYTES);
  #first: Block | undefined;
  #ended = false;
  #read_bytes = 0;

  private constructor(readonly file: string, private readonly handle: Deno.FsFile, private readonly bytes: number) {
    this.#decoder = new WavDecoder(file);
  }

  static async open(file: string): Promise<WavFile> {
    noteInput(file);
    const handle = await Deno.open(file).catch((error) => unreadable(file, error));
    try {
      const wav = new WavFile(file, handle, (await handle.stat()).size);
      wav.#first = await wav.next();
      return wav;
    } catch (error) {
      handle.close();
      throw error;
    }
  }

  get channels(): number {
    return this.#decoder.format!.channels;
  }

  get rate_hz(): number {
    return this.#decoder.format!.rate_hz;
  }

  /** From 0 to 1. A pipe has no size, and stays at 0. */
  get progress(): number {
    return this.bytes > 0 ? this.#read_bytes / this.bytes : 0;
  }

  /** Once it has been read: a sentence for people if its header does not count the samples that it has. */
  get headerNote(): string | undefined {
    if (this.#decoder.isLong) return `${this.file} has more samples than its header says. All of them were read.`;
    if (this.#ended && this.#decoder.isShort) {
      return `${this.file} ends sooner than its header says. What it has was read.`;
    }
    return undefined;
  }

  /** The next samples, or undefined at the end. */
  async next(): Promise<Block | undefined> {
    let block = this.#first;
    this.#first = undefined;
    while (block === undefined && !this.#ended) {
      const count = await this.handle.read(this.#buffer).catch((error) => unreadable(this.file, error));
      this.#ended = count === null;
      this.#read_bytes += count ?? 0;
      block = count === null ? this.#decoder.end() : this.#decoder.push(this.#buffer.subarray(0, count));
    }
    return block;
  }

  [Symbol.dispose](): void {
    this.handle.close();
  }
}

/** One channel of sound, held whole. */
export interface Recording {
  readonly rate_hz: number;
  readonly samples: Float32Array;
}

/** The loudest channel of a short file. A mix of spaced microphones would have holes in its spectrum. */
export async function readRecording(file: string, { longest_s }: { longest_s: number }): Promise<Recording> {
  using wav = await WavFile.open(file);
  const blocks: Block[] = [];
  const energies = new Array<number>(wav.channels).fill(0);
  let frames = 0;
  for (let block = await wav.next(); block; block = await wav.next()) {
    frames += block[0].length;
    if (frames > longest_s * wav.rate_hz) {
      throw new InputError({ file, message: `is longer than the limit of ${longest_s} s` });
    }
    block.forEach((samples, channel) => energies[channel] += samples.reduce((sum, each) => sum + each * each, 0));
    blocks.push(block);
  }
  const loudest = energies.indexOf(Math.max(...energies));
  const samples = new Float32Array(frames);
  let at = 0;
  for (const block of blocks) {
    samples.set(block[loudest], at);
    at += block[loudest].length;
  }
  return { rate_hz: wav.rate_hz, samples };
}

function unreadable(file: string, error: unknown): never {
  throw new InputError({ file, message: `cannot read it: ${causeOf(error)}` });
}
