import { Command, InvalidArgumentError } from "commander";
import { rounded } from "../../core/arithmetic.ts";
import { InputError } from "../../core/errors.ts";
import { WavFile } from "../../core/wav/file.ts";
import { published } from "../../edge/microphones/published.ts";
import { hearRecording, spaceAround, USUAL_HEIGHT_M } from "../../edge/microphones/recording.ts";
import { mismatch, readLayout } from "../../edge/microphones/table.ts";
import { DEFAULT_KEYWORD, readLessons } from "../../edge/microphones/what/lesson_file.ts";
import type { HeardSound } from "../../mqtt/topics/microphones.ts";
import * as flags from "./flags.ts";
import type { Terminal } from "./terminal.ts";

interface Options {
  mics?: string;
  height?: number;
  area?: number[][];
  sound?: string[];
}

function height(text: string): number {
  if (/^-?\d{1,3}([.,]\d+)?$/.test(text)) return Number(text.replace(",", "."));
  throw new InvalidArgumentError("It must be a height in metres, such as 1.2.");
}

function area(text: string): number[][] {
  const [x0, y0, x1, y1] = /^(-?\d{1,3}(\.\d+)?(,|$)){4}$/.test(text) ? text.split(",").map(Number) : [];
  if (x0 !== x1 && y0 !== y1) return [[x0, y0], [x1, y1]];
  throw new InvalidArgumentError("It must be two opposite corners in metres, such as 0,0,14,12.");
}

export function hearCommand(terminal: Terminal): Command {
  return new Command("hear")
    .argument("<wav>", "a WAV file of any length", flags.path)
    .option("--mics <file>", "a table of x_m,y_m,z_m, with a row for each channel or a channel column", flags.path)
    .option("--height <m>", `of the sounds above the floor (default: ${USUAL_HEIGHT_M})`, height)
    .option("--area <x,y,x,y>", "where they can be (default: up to 10 m beyond the microphones)", area)
    .option(
      "--sound <file>",
      `listen for a sound that teach wrote, instead of ${DEFAULT_KEYWORD}; may be repeated`,
      (file: string, earlier: string[] = []) => [...earlier, flags.path(file)],
    )
    .addHelpText("after", flags.example("hear hall.wav", "hear hall.wav --mics mics.csv --height 1.2 --json"))
    .action(async (file: string, { mics, height, area, sound = [DEFAULT_KEYWORD] }: Options) => {
      if (mics === undefined && (height ?? area) !== undefined) throw new InputError("--height and --area need --mics");
      const layout = mics === undefined ? undefined : await readLayout(mics);
      const lessons = await readLessons(sound);
      using wav = await WavFile.open(file);
      const message = layout && mismatch(layout, wav.channels, mics!);
      if (message) throw new InputError({ file, message });
      const places = area ?? layout?.microphones.map(({ place }) => place);
      const events: { t_s: number; [key: string]: unknown }[] = [];
      const counts = new Map<string, number>();
      const frames = await hearRecording(wav, {
        lessons,
        microphones: layout?.microphones,
        space: places && spaceAround(places, height ?? USUAL_HEIGHT_M, area && 0),
        progress: (share) => terminal.progress("Listening", share),
        heard(sound) {
          const t_s = rounded(sound.t_s, 3);
          const { kind, x_m = null, y_m = null, ...rest } = published(sound);
          counts.set(kind, (counts.get(kind) ?? 0) + 1);
          if (terminal.json) events.push({ t_s, kind, x_m, y_m, ...rest });
          else terminal.result({}, inWords(t_s, published(sound)));
        },
      });
      if (wav.headerNote) terminal.note(wav.headerNote);
      const found = Array.from(counts, ([kind, count]) => `${count} ${kind}`).join(", ") || "nothing known";
      terminal.result(
        { sample_rate: wav.rate_hz, channels: wav.channels, frames, events: events.sort((a, b) => a.t_s - b.t_s) },
        `${(frames / wav.rate_hz).toFixed(1)} s of ${wav.channels}-channel audio at ${wav.rate_hz} Hz: ${found}.`,
      );
    });
}

function inWords(t_s: number, { kind, confidence, x_m, y_m, azimuth_deg, pitch_hz, key }: HeardSound): string {
  return [
    `${t_s.toFixed(3).padStart(9)} s  ${kind.padEnd(8)} ${(100 * confidence).toFixed(0).padStart(3)} %`,
    x_m !== undefined && `at ${x_m.toFixed(2)}, ${y_m!.toFixed(2)} m`,
    azimuth_deg !== undefined && `toward ${Math.round(azimuth_deg)}°, distance unknown`,
    pitch_hz && `${Math.round(pitch_hz)} Hz`,
    key,
  ].filter(Boolean).join("  ");
}
