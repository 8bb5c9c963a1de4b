import type { Clock } from "../../../core/clock.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { Deframer } from "../../../firmware/deframer.ts";
import {
  FRAME_KIND,
  HEADER,
  ORDER,
  type Reading,
  RING_BAUD,
  roundTrip_ms,
  seal,
  slotAt,
  writeReading,
} from "../../../firmware/ring_frame.ts";
import type { SimulatedTiles } from "./tiles.ts";

/** Some of the tiles on one cable. A frame comes back after the time that it would take on the wire. */
export function simulatedRing(tiles: SimulatedTiles, members: readonly number[], clock: Clock): SimulatedDevice {
  const reading: Reading = { counts: [0, 0, 0], status: 0, temperature_c: 0 };

  const circle = (sent: Uint8Array): Uint8Array => {
    const frame = new Uint8Array(sent);
    if (frame[HEADER.kind] !== FRAME_KIND.data) return frame;
    const now_ms = clock.now_ms();
    for (const tile of members) {
      const position = frame[HEADER.hop]++;
      if (position >= frame[HEADER.count]) continue;
      const at = slotAt(position);
      if (frame[at + 3] & ORDER.override) tiles.order(tile, now_ms, frame[at], frame[at + 1], frame[at + 2]);
      else tiles.release(tile);
      writeReading(frame, position, tiles.read(tile, now_ms, reading));
    }
    return seal(frame);
  };

  return (host) => {
    const deframer = new Deframer();
    let open = true;
    const answer = (sent: Uint8Array): void => {
      const frame = circle(sent);
      clock.after(roundTrip_ms(members.length, RING_BAUD), () => open && host.data(frame));
    };
    return { write: (bytes) => deframer.push(bytes, answer), close: () => open = false };
  };
}
