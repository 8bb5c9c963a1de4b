import { clamp, rounded } from "../../core/arithmetic.ts";
import { decibels } from "../../core/signal/fourier.ts";
import type { Payload } from "../../mqtt/topic.ts";
import type { HeardSound, SOUND_MAP, SPECTRUM } from "../../mqtt/topics/microphones.ts";
import type { Sound } from "./hearing.ts";
import { BANDS, SILENCE } from "./what/cochlea.ts";
import type { Ear } from "./what/ear.ts";
import type { Placing } from "./where/locate.ts";
import type { Space } from "./where/map.ts";

/** 0.1 s. */
const SPECTRUM_FRAMES = 25;

/** A sound as others are told of it. */
export function published({ kind, confidence, place, direction, placing, level_db, pitch_hz, key }: Sound): HeardSound {
  return {
    kind,
    confidence: rounded(confidence, 2),
    ...place && { x_m: rounded(place[0], 3), y_m: rounded(place[1], 3), agreement: rounded(placing!.agreement, 2) },
    ...direction && {
      azimuth_deg: rounded(direction.azimuth_deg, 1),
      from_x_m: rounded(direction.from[0], 3),
      from_y_m: rounded(direction.from[1], 3),
      agreement: rounded(placing!.agreement, 2),
    },
    level_db: rounded(level_db, 1),
    pitch_hz: pitch_hz && rounded(pitch_hz, 1),
    key,
  };
}

export function publishedMap(
  kind: string,
  { map: { columns, levels } }: Placing,
  space: Space,
): Payload<typeof SOUND_MAP> {
  const [x_m, y_m] = [space.x_m, space.y_m].map((ends) => ends.map((end) => rounded(end, 3)));
  return { kind, x_m, y_m, columns, levels: Array.from(levels, (level) => Math.round(100 * clamp(level))) };
}

export function publishedSpectrum(ears: readonly Ear[]): Payload<typeof SPECTRUM> {
  const powers = new Array<number>(BANDS / 2).fill(SILENCE);
  for (const { cochlea } of ears) {
    cochlea.mean(cochlea.now - SPECTRUM_FRAMES + 1, cochlea.now, new Float32Array(BANDS))
      .forEach((power, band) => powers[band >> 1] += power / ears.length);
  }
  const most = (kind: keyof Ear["activity"]): number =>
    rounded(Math.max(...ears.map(({ activity }) => activity[kind])), 2);
  const pitch_hz = ears.map((ear) => ear.pitch_hz).find(Boolean);
  return {
    levels_db: powers.map((power) => Math.round(decibels(power))),
    cells: { clap: most("clap"), whistle: most("whistle"), speech: most("speech"), music: most("music") },
    pitch_hz: pitch_hz && rounded(pitch_hz, 1),
    key: ears.map((ear) => ear.key).find(Boolean),
  };
}
