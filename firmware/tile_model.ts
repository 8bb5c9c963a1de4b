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
  type Reading,
  SENSORS,
  SLOT_BYTES,
  slotAt,
  STATUS,
  TIMING_MS,
  writeReading,
} from "./ring_frame.ts";
import { CHECKSUM_AT, checksumAt, CONFIG_BYTES, CONFIG_VERSION, decodeConfig, type TileConfig } from "./tile_config.ts";

const CHUNKS = CONFIG_BYTES / CHUNK_BYTES;

/** One tile, from power-on. */
export class TileModel {
  /** What its lamps show. */
  readonly rgb: Uint8Array;
  readonly reading: Reading = blankReading();
  #bytes: Uint8Array;
  #config: TileConfig;
  readonly #reflex = new ReflexModel();
  readonly #staged = new Uint8Array(CONFIG_BYTES);
  readonly #order = new Uint8Array(SLOT_BYTES);
  readonly #orderedRgb = new Uint8Array(3);
  /** In 1/16 count. */
  readonly #smoothed = [0, 0, 0];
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
    this.reading.status = STATUS.starting | STATUS.unidentified;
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
    if (kind === FRAME_KIND.data) return writeReading(frame, position, this.reading);
    frame[at + IDENTITY.protocol] = PROTOCOL_VERSION;
    frame[at + IDENTITY.config_version] = CONFIG_VERSION;
    frame.set(this.#bytes.subarray(CHECKSUM_AT), at + IDENTITY.checksum);
    this.#identified = true;
  }

  /** Notes the outgoing slot that starts at `at`, for the next step. */
  order(bytes: Uint8Array, at: number): void {
    for (let i = 0; i < SLOT_BYTES; i++) this.#order[i] = bytes[at + i];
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
    const { rgb, reading } = this;
    const config = this.#config;
    const weight = this.#starting_ms > 0 ? TIMING_MS.smoothing : Math.min(dt_ms, TIMING_MS.smoothing);
    let sum = 0;
    for (let i = 0; i < SENSORS; i++) {
      const blended = this.#smoothed[i] * (TIMING_MS.smoothing - weight) + (counts[i] << 4) * weight;
      this.#smoothed[i] = blended / TIMING_MS.smoothing | 0;
      reading.counts[i] = (this.#smoothed[i] + 8) >> 4;
      sum += counts[i];
    }

    if (this.#starting_ms > 0) {
      this.#starting_ms = Math.max(0, this.#starting_ms - dt_ms);
      this.#reflex.start(config, sum);
    }
    this.#reflex.step(config, dt_ms, sum, rgb);
    this.#cutOut = this.#cutOut ? temperature_c > config.resume_c : temperature_c >= config.cut_out_c;
    if (this.#cutOut) rgb.fill(0);
    else if (this.#order_ms > 0) { for (let i = 0; i < 3; i++) rgb[i] = this.#orderedRgb[i]; }

    reading.temperature_c = temperature_c;
    reading.status = (this.#starting_ms > 0 ? STATUS.starting : 0) | (this.#cutOut ? STATUS.cut_out : 0) |
      (this.#unidentified ? STATUS.unidentified : 0) | (this.#reflex.loaded ? STATUS.loaded : 0);
  }

  #obey(dt_ms: number): void {
    if (this.#identified) {
      this.#identified = false;
      this.#unidentified = false;
    }
    this.#order_ms = Math.max(0, this.#order_ms - dt_ms);
    if (!this.#hasOrder) return;
    this.#hasOrder = false;
    const order = this.#order;
    this.#order_ms = order[ORDER.flags] & OVERRIDE ? TIMING_MS.order_lasts : 0;
    for (let i = 0; i < 3; i++) this.#orderedRgb[i] = order[ORDER.rgb + i];
    const chunk = order[ORDER.flags] >> 1;
    if (chunk < 1 || chunk > CHUNKS) return;
    this.#staged.set(order.subarray(ORDER.chunk), CHUNK_BYTES * (chunk - 1));
    if (chunk === CHUNKS) this.adopt(this.#staged);
  }
}
