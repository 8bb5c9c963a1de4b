import { type MidiEvent, writeMidi } from "midi-file";
import type { Random } from "../../../../core/random.ts";
import { readRecording } from "../../../../core/wav/file.ts";
import { RATE_HZ } from "../../../../edge/microphones/tape.ts";
import { scratch } from "../../../needs.ts";
import { launch } from "../../../support/cli.ts";

/** By Frank Wen, under the MIT licence. Debian has it as fluid-soundfont-gm. */
const SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2";
const PIECE_S = 7;
const SCALE = [0, 2, 4, 5, 7, 9, 11];
/** General MIDI's instruments, without its voices, pipes that sound like whistling, and effects. */
const PROGRAMS = Array.from({ length: 96 }, (_, i) => i).filter((i) =>
  ![52, 53, 54, 72, 74, 75, 76, 78, 79, 85].includes(i)
);
/** Kicks, snares, hats and cymbals, and toms, bongos and shakers. */
const DRUMS = [[35, 36], [38, 40], [42, 44, 46, 51, 53, 59, 49], [41, 45, 48, 50, 54, 56, 60, 62, 63, 64, 69, 70]];

/** Short pieces of random music, played by FluidSynth. */
export async function randomMusic(random: Random, count: number) {
  const pick = <T>(from: T[]) => from[random.index(from.length)];
  const timed: [number, object][] = [];
  for (let piece = 0; piece < count; piece++) {
    const start = 1000 * PIECE_S * piece;
    const beat = random.uniform(130, 380);
    const root = random.index(12);
    const play = (channel: number, at: number, length: number, noteNumber: number, loud: number) => {
      const velocity = Math.round(loud * random.uniform(0.7, 1));
      timed.push([start + at, { type: "noteOn", channel, noteNumber, velocity }]);
      timed.push([start + at + length, { type: "noteOff", channel, noteNumber, velocity }]);
    };
    const parts = 1 + random.index(4);
    for (let channel = 0; channel < parts; channel++) {
      const programNumber = channel === 1 ? 32 + random.index(8) : pick(PROGRAMS);
      timed.push([start, { type: "programChange", channel, programNumber }]);
      const lowest = channel === 1 ? 28 : 44 + random.index(24);
      const voices = channel > 1 ? 3 : 1;
      const loud = random.uniform(60, 125);
      for (let at = 0, degree = 4; at < 5800;) {
        const length = beat * pick([0.5, 1, 1, 1, 2, 2, 4]);
        degree = Math.abs(degree + random.index(5) - 2) % 10;
        for (let voice = 0, sounds = random.chance(0.85); voice < voices && sounds; voice++) {
          const step = degree + 2 * voice;
          const note = 12 * Math.floor(lowest / 12 + step / 7) + root + SCALE[step % 7];
          play(channel, at, Math.min(6000 - at, length * random.uniform(0.5, 1)), note, loud);
        }
        at += length;
      }
    }
    timed.push([start, { type: "programChange", channel: 9, programNumber: pick([0, 8, 32, 32, 40]) }]);
    for (const family of parts > 1 && random.chance(0.8) ? DRUMS : []) {
      const note = pick(family);
      const density = random.uniform(0.1, 0.7);
      const loud = random.uniform(40, 120);
      for (let at = 0; at < 5800; at += beat) if (random.chance(density)) play(9, at, 50, note, loud);
    }
  }
  timed.sort(([a], [b]) => a - b);
  const track = timed.map(([at, event], i) => ({
    ...event,
    deltaTime: Math.round(at) - Math.round(timed[i - 1]?.[0] ?? 0),
  }));
  track.push({ type: "endOfTrack", deltaTime: 2000 } as never);
  using folder = scratch();
  // At MIDI's usual tempo, 500 ticks to the beat make a tick a millisecond.
  const bytes = writeMidi({ header: { format: 0, numTracks: 1, ticksPerBeat: 500 }, tracks: [track as MidiEvent[]] });
  const score = folder.write("music.mid", Uint8Array.from(bytes));
  const wav = `${folder.path}/music.wav`;
  await launch("fluidsynth", ["-ni", "-R0", "-C0", "-g0.4", `-r${RATE_HZ}`, "-F", wav, SOUND_FONT, score]).done;
  const { samples } = await readRecording(wav, { longest_s: Infinity });
  return Array.from({ length: count }, (_, i) => samples.slice(i * PIECE_S * RATE_HZ, (i + 1) * PIECE_S * RATE_HZ));
}
