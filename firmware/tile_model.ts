// The same behaviour as tile/tile.c, for the twin and for boards that cannot run it. A test holds them equal.
import { ReflexModel } from "./reflex_model.ts";
import {
  blankReading,
  CHUNK_BYTES,
  FRAME_KIND,
  HEADER,
  IDENTITY,
  ORDER,
  OVERRIDE,
  PROTOCOL_VERSION,
  slotAt,
  STATUS,
  TIMING_MS,
  writeReading,
} from "./ring_frame.ts";
import { CHECKSUM_AT, checksumAt, CONFIG_BYTES, CONFIG_VERSION, decodeConfig, type TileConfig } from "./tile_config.ts";

const CHUNKS = CONFIG_BYTES / CHUNK_BYTES;
/** All tiles write their slots through this one. */
const reading = blankReading();

/** One tile, from power-on. A floor steps thousands in turn, so their busy state is in plain fields and not in buffers. */
export class TileModel {
  /** What its lamps show. */
  readonly rgb: Uint8Array;
  #bytes: Uint8Array;
  #config: TileConfig;
  readonly #reflex = new ReflexModel();
  readonly #staged = new Uint8Array(CONFIG_BYTES);
  /** The parts of the last outgoing slot. Colours are 0xRRGGBB. */
  #orderFlags = 0;
  #orderColour = 0;
  readonly #orderChunk = new Uint8Array(CHUNK_BYTES);
  #shownColour = 0;
  /** The smoothed reading of each sensor, in 1/16 of a count. */
  #smoothed0 = 0;
  #smoothed1 = 0;
  #smoothed2 = 0;
  #status: number = STATUS.starting | STATUS.unidentified;
  #temperature_c = 0;
  #hasOrder = false;
  #identified = false;
  #order_ms = 0;
  #starting_ms: number = TIMING_MS.starting;
  #cutOut = false;
  #unidentified = true;

  /** `stored` is the config in its EEPROM. `rgb` lets many tiles show their light in one array. */
  constructor(stored: Uint8Array, rgb: Uint8Array = new Uint8Array(3)) {
    const config = decodeConfig(stored);
    if (config === undefined) throw new RangeError("a tile needs a sound config to start from");
    this.#config = config;
    this.#bytes = stored;
    this.rgb = rgb.fill(0);
  }

  /** The bits of `STATUS` that it reports. */
  get status(): number {
    return this.#status;
  }

  get stored(): Uint8Array {
    return this.#bytes;
  }

  /** Takes its part in a sound frame as that passes. The caller seals the frame again. */
  pass(frame: Uint8Array): void {
    const position = frame[HEADER.hop];
    const kind = frame[HEADER.kind];
    if (position < 0xff) frame[HEADER.hop]++;
    if (position >= frame[HEADER.count] || (kind !== FRAME_KIND.data && kind !== FRAME_KIND.identify)) return;
    const at = slotAt(position);
    this.order(frame, at);
    if (kind === FRAME_KIND.data) return this.#report(frame, position);
    frame[at + IDENTITY.protocol] = PROTOCOL_VERSION;
    frame[at + IDENTITY.config_version] = CONFIG_VERSION;
    frame.set(this.#bytes.subarray(CHECKSUM_AT), at + IDENTITY.checksum);
    this.#identified = true;
  }

  /** Notes the outgoing slot that starts at `at`, for the next step. */
  order(bytes: Uint8Array, at: number): void {
    const rgb = at + ORDER.rgb;
    this.#orderColour = bytes[rgb] << 16 | bytes[rgb + 1] << 8 | bytes[rgb + 2];
    this.#orderFlags = bytes[at + ORDER.flags];
    if (this.#orderFlags >> 1 > 0) {
      this.#orderChunk.set(bytes.subarray(at + ORDER.chunk, at + ORDER.chunk + CHUNK_BYTES));
    }
    this.#hasOrder = true;
  }

  /** Takes on a config that is sound and new. */
  adopt(bytes: Uint8Array): void {
    const config = checksumAt(bytes) === checksumAt(this.#bytes) ? undefined : decodeConfig(bytes);
    if (config === undefined) return;
    this.#config = config;
    this.#bytes = bytes.slice();
    this.#unidentified = true;
  }

  step(elapsed_ms: number, counts: ArrayLike<number>, temperature_c: number): void {
    const dt_ms = Math.min(elapsed_ms, TIMING_MS.longest_step);
    this.#obey(dt_ms);
    const config = this.#config;
    const weight = this.#starting_ms > 0 ? TIMING_MS.smoothing : Math.min(dt_ms, TIMING_MS.smoothing);
    this.#smoothed0 = smoothed(this.#smoothed0, counts[0], weight);
    this.#smoothed1 = smoothed(this.#smoothed1, counts[1], weight);
    this.#smoothed2 = smoothed(this.#smoothed2, counts[2], weight);
    const sum = counts[0] + counts[1] + counts[2];

    if (this.#starting_ms > 0) {
      this.#starting_ms = Math.max(0, this.#starting_ms - dt_ms);
      this.#reflex.start(config, sum);
    }
    this.#reflex.step(config, dt_ms, sum);
    this.#cutOut = this.#cutOut ? temperature_c > config.resume_c : temperature_c >= config.cut_out_c;
    if (this.#cutOut) this.#show(0);
    else this.#show(this.#order_ms > 0 ? this.#orderColour : this.#reflex.colour(config));

    this.#temperature_c = temperature_c;
    this.#status = (this.#starting_ms > 0 ? STATUS.starting : 0) | (this.#cutOut ? STATUS.cut_out : 0) |
      (this.#unidentified ? STATUS.unidentified : 0) | (this.#reflex.loaded ? STATUS.loaded : 0);
  }

  #report(frame: Uint8Array, position: number): void {
    reading.counts[0] = (this.#smoothed0 + 8) >> 4;
    reading.counts[1] = (this.#smoothed1 + 8) >> 4;
    reading.counts[2] = (this.#smoothed2 + 8) >> 4;
    reading.status = this.#status;
    reading.temperature_c = this.#temperature_c;
    writeReading(frame, position, reading);
  }

  #show(colour: number): void {
    if (colour === this.#shownColour) return;
    this.#shownColour = colour;
    this.rgb[0] = colour >> 16;
    this.rgb[1] = colour >> 8;
    this.rgb[2] = colour;
  }

  #obey(dt_ms: number): void {
    if (this.#identified) {
      this.#identified = false;
      this.#unidentified = false;
    }
    this.#order_ms = Math.max(0, this.#order_ms - dt_ms);
    if (!this.#hasOrder) return;
    this.#hasOrder = false;
    this.#order_ms = this.#orderFlags & OVERRIDE ? TIMING_MS.order_lasts : 0;
    const chunk = this.#orderFlags >> 1;
    if (chunk < 1 || chunk > CHUNKS) return;
    this.#staged.set(this.#orderChunk, CHUNK_BYTES * (chunk - 1));
    if (chunk === CHUNKS) this.adopt(this.#staged);
  }
}

/** Blends a reading into a running mean that is in 1/16 count. `weight` is its share of the smoothing time. */
function smoothed(mean: number, counts: number, weight: number): number {
  return (mean * (TIMING_MS.smoothing - weight) + (counts << 4) * weight) / TIMING_MS.smoothing | 0;
}
