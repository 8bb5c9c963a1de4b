import { crc16 } from "./crc.ts";
import { frameBytes, HEADER, MAX_RING_TILES, SYNC } from "./ring_frame.ts";

const NOTHING: Uint8Array = new Uint8Array();

/** Finds whole frames in a stream of bytes, however it is cut up and whatever lies between them. */
export class Deframer {
  /** Frames whose CRC was wrong. */
  damaged = 0;
  readonly #maxTiles: number;
  #rest = NOTHING;

  /** A header that claims more than `maxTiles` slots is noise, and is not waited for. */
  constructor(maxTiles: number = MAX_RING_TILES) {
    this.#maxTiles = maxTiles;
  }

  /** The frame given to `take` is valid only during the call. */
  push(chunk: Uint8Array, take: (frame: Uint8Array) => void): void {
    let bytes = chunk;
    if (this.#rest.length > 0) {
      bytes = new Uint8Array(this.#rest.length + chunk.length);
      bytes.set(this.#rest);
      bytes.set(chunk, this.#rest.length);
    }
    let at = 0;
    while (at + HEADER.bytes <= bytes.length) {
      const tiles = bytes[at + HEADER.count];
      if (bytes[at] !== SYNC[0] || bytes[at + 1] !== SYNC[1] || tiles > this.#maxTiles) {
        at++;
        continue;
      }
      const end = at + frameBytes(tiles);
      if (end > bytes.length) break;
      // A message followed by its own CRC has a CRC of zero.
      if (crc16(bytes, at + SYNC.length, end) === 0) {
        take(bytes.subarray(at, end));
        at = end;
      } else {
        // A frame that was cut short has the start of a good one inside it.
        this.damaged++;
        at++;
      }
    }
    this.#rest = at === bytes.length ? NOTHING : Uint8Array.from(bytes.subarray(at));
  }

  /** Forgets half a frame, after the link was reopened. */
  reset(): void {
    this.#rest = NOTHING;
  }
}
