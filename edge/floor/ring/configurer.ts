import { CHUNK_BYTES, FRAME_KIND, IDENTITY, ORDER, PROTOCOL_VERSION, slotAt } from "../../../firmware/ring_frame.ts";
import { checksumAt, CONFIG_BYTES, CONFIG_VERSION } from "../../../firmware/tile_config.ts";
import { MISSED_CYCLES } from "../outage.ts";

const CHUNKS = CONFIG_BYTES / CHUNK_BYTES;
/** A config that fails this often in a row is not just unlucky. It is then tried only now and then. */
const ATTEMPTS = 5;
const RESTING_CYCLES = 1500;

/** Finds out which config each tile of a ring has, and sends the right one wherever the checksum differs. */
export class Configurer {
  #configs: readonly Uint8Array[] = [];
  #doubtful = true;
  /** Data frames to come before the next identification, which costs one cycle's readings. */
  #wait = 0;
  #stale: number[] = [];
  #chunk = CHUNKS;
  #attempts = 0;

  /** `report` is given the positions whose tiles cannot be configured, whenever that has been looked into. */
  constructor(private readonly report: (positions: number[], cause: "version" | "refusal") => void) {}

  want(configs: readonly Uint8Array[]): void {
    this.#configs = configs;
    this.#chunk = CHUNKS;
    this.doubt();
  }

  /** A tile may have been restarted or replaced. */
  doubt(): void {
    this.#doubtful = true;
    this.#wait = Math.min(this.#wait, MISSED_CYCLES + 1);
  }

  /** Adds what is due to the outgoing slots of a frame, and returns the kind of frame that it must be. */
  prepare(frame: Uint8Array): number {
    if (this.#chunk < CHUNKS) {
      const from = CHUNK_BYTES * this.#chunk++;
      for (const position of this.#stale) {
        frame[slotAt(position) + ORDER.flags] |= this.#chunk << 1;
        frame.set(this.#configs[position].subarray(from, from + CHUNK_BYTES), slotAt(position) + ORDER.chunk);
      }
      return FRAME_KIND.data;
    }
    if (this.#wait > 0) this.#wait--;
    if (this.#wait > 0 || !this.#doubtful) return FRAME_KIND.data;
    this.#wait = MISSED_CYCLES + 2;
    return FRAME_KIND.identify;
  }

  /** Takes an identification frame that has been round the whole ring. */
  identified(frame: Uint8Array): void {
    const positions = [...this.#configs.keys()];
    const foreign = positions.filter((position) =>
      frame[slotAt(position) + IDENTITY.protocol] !== PROTOCOL_VERSION ||
      frame[slotAt(position) + IDENTITY.config_version] !== CONFIG_VERSION
    );
    this.#stale = positions.filter((position) =>
      !foreign.includes(position) &&
      checksumAt(frame, slotAt(position) + IDENTITY.checksum) !== checksumAt(this.#configs[position])
    );
    this.#doubtful = this.#stale.length > 0;
    this.#attempts = this.#doubtful ? this.#attempts + 1 : 0;
    if (this.#doubtful) this.#chunk = 0;
    if (this.#attempts > ATTEMPTS) this.#wait = RESTING_CYCLES;
    if (foreign.length > 0) this.report(foreign, "version");
    else this.report(this.#attempts > ATTEMPTS ? this.#stale : [], "refusal");
  }
}
