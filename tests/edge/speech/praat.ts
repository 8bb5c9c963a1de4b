import { hearSpeech } from "../../../edge/speech/corpus.ts";
import { FRAME_S } from "../../../edge/speech/listener.ts";
import { scratch } from "../../needs.ts";

/** Of the frames that both call voiced, those within 5 %; and how many of Praat's voiced frames those are. */
export async function againstPraat(files: string[]) {
  using folder = scratch();
  const script = files.map((file, n) =>
    `Read from file: "${file}"\nTo Pitch: 0.01, 50, 500\nframes = Get number of frames\nfor i to frames\nt = Get time from frame number: i
f = Get value in frame: i, "Hertz"\nif f <> undefined\nappendInfoLine: ${n}, " ", t, " ", f\nendif\nendfor\n`
  ).join("");
  const began_ms = performance.now();
  const { stdout } = new Deno.Command("praat", { args: ["--run", "--no-pref-files", folder.write("a.praat", script)] })
    .outputSync();
  const praat_s = (performance.now() - began_ms) / 1000;
  const theirs = Map.groupBy(
    new TextDecoder().decode(stdout).trim().split("\n").map((line) => line.split(" ").map(Number)),
    ([n]) => n,
  );
  const counts = { praat: 0, both: 0, near: 0 };
  for (const [n, file] of files.entries()) {
    counts.praat += theirs.get(n)!.length;
    await hearSpeech(file, ({ t_s, pitch }) => {
      for (const [, at_s, pitch_hz] of theirs.get(n)!) {
        const ours_hz = pitch[Math.round((at_s - t_s) / FRAME_S)]?.pitch_hz;
        if (ours_hz) counts.both++;
        if (Math.abs(ours_hz / pitch_hz - 1) <= 0.05) counts.near++;
      }
    });
  }
  return { agreement: counts.near / counts.both, voiced: counts.both / counts.praat, frames: counts.both, praat_s };
}
