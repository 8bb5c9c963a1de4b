import type { WavFile } from "../../core/wav/file.ts";
import { Hearing, type Sound } from "./hearing.ts";
import { type Microphone, SOUND_M_S } from "./microphone.ts";
import type { Lesson } from "./what/spotter.ts";
import type { Space } from "./where/map.ts";

/** Hands, on the whole. */
export const USUAL_HEIGHT_M = 1.2;
/** Where nothing says how large the room is, it reaches this far beyond the microphones. */
const BEYOND_M = 10;
/** A sound at the very end is recognised only some time after. */
const RUN_OUT_S = 0.4;

/** The box around some places, with a margin. */
export function spaceAround(places: readonly ArrayLike<number>[], height_m: number, margin_m = BEYOND_M): Space {
  const [x_m, y_m] = [0, 1].map((axis) => {
    const all = places.map((place) => place[axis]);
    return [Math.min(...all) - margin_m, Math.max(...all) + margin_m];
  });
  return { x_m, y_m, height_m, sound_m_s: SOUND_M_S };
}

export interface Listening {
  readonly lessons: readonly Lesson[];
  readonly microphones?: readonly Microphone[];
  readonly space?: Space;
  heard(sound: Sound): void;
  progress?(share: number): void;
}

/** Runs both pathways over a file, and returns how many frames it had. */
export async function hearRecording(
  wav: Pick<WavFile, "channels" | "rate_hz" | "next" | "progress">,
  { lessons, microphones = [], space, heard, progress }: Listening,
): Promise<number> {
  const { channels, rate_hz } = wav;
  const hearing = new Hearing(lessons, space, heard);
  hearing.open("file", { channels, rate_hz, microphones });
  let frames = 0;
  for (let block = await wav.next(); block; block = await wav.next()) {
    hearing.hear("file", block);
    frames += block[0].length;
    progress?.(wav.progress);
  }
  hearing.hear("file", new Array(channels).fill(new Float32Array(Math.ceil(RUN_OUT_S * rate_hz))));
  hearing.close("file");
  return frames;
}
