import type { Prosody } from "../../mqtt/topics/speech.ts";
import { FRAME_S, type Utterance } from "./listener.ts";

/** The thesis leaves out steps of pitch that are larger. */
const MAX_STEP_HZ = 70;
const MIN_VOICED = 3;

/** The features of Thibeault (2012, 4.2.2) for some frames, or undefined if too few are voiced. */
export function prosodyOf({ frames, pitch }: Utterance, from = 0, to: number = frames.length): Prosody | undefined {
  const levels = frames.slice(from, to).map(({ energy_db }) => energy_db);
  const track = pitch.slice(from, to).map(({ pitch_hz }) => pitch_hz);
  const voiced = track.filter(Boolean);
  if (voiced.length < MIN_VOICED) return undefined;
  const mean = (values: number[]): number => values.reduce((a, b) => a + b, 0) / (values.length || 1);
  const range = (values: number[]): number => Math.max(...values) - Math.min(...values);
  const steps = track.flatMap((each, i) => each && track[i - 1] ? each - track[i - 1] : []).filter((step) =>
    Math.abs(step) <= MAX_STEP_HZ
  );
  const pitch_hz = mean(voiced);
  return {
    intensity_db: mean(levels),
    intensity_range_db: range(levels),
    pitch_hz,
    pitch_range_hz: range(voiced),
    pitch_variance_hz2: mean(voiced.map((each) => (each - pitch_hz) ** 2)),
    pitch_slope_hz_s: mean(steps) / FRAME_S,
  };
}

/** The same for each run of frames above the threshold, which the thesis classifies one by one. */
export function segmentsOf(utterance: Utterance): number[][] {
  const { frames, threshold_db } = utterance;
  const segments: Prosody[] = [];
  for (let from = 0, to = 0; to <= frames.length; to++) {
    if (frames[to]?.energy_db > threshold_db) continue;
    const prosody = prosodyOf(utterance, from, to);
    if (prosody) segments.push(prosody);
    from = to + 1;
  }
  return (segments.length > 0 ? segments : [prosodyOf(utterance)!]).map(Object.values);
}
