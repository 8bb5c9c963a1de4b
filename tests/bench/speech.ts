// Emotional speech on all of Emo-DB: how well, and how fast beside Praat.
import { readTable } from "../../core/table.ts";
import { hearSpeech, leaveOneSpeakerOut, readCorpus } from "../../edge/speech/corpus.ts";
import { METHODS } from "../../edge/speech/model.ts";
import { readModel } from "../../edge/speech/model_file.ts";
import { toneOf } from "../../edge/speech/tone.ts";
import { againstPraat } from "../edge/speech/praat.ts";
import { DATA } from "../needs.ts";

const percent = (share: number) => `${(100 * share).toFixed(1)} %`;

export async function speech() {
  const labels = `${DATA}/emodb/labels.csv`;
  const rows = await readTable(labels, { file: "name", sex: "name", seconds: "number" });
  for (const method of METHODS) {
    const corpus = await readCorpus(labels, { method, progress() {} });
    const men = corpus.filter(({ emotion }, i) => rows[i].sex === "m" && ["anger", "fear"].includes(emotion));
    const [all, two] = [corpus, men].map((own) => leaveOneSpeakerOut(method, own, () => {}));
    console.log(
      `${method}: ${percent(all.uar)} of seven; ${
        percent(two.uar)
      } for anger and fear in ${men.length} recordings of men`,
    );
  }
  const files = rows.map(({ file }) => `${DATA}/emodb/wav/${file}`);
  const model = await readModel();
  const total_s = rows.reduce((sum, { seconds }) => sum + seconds, 0);
  const began_ms = performance.now();
  for (const file of files) await hearSpeech(file, (utterance) => toneOf(model, utterance));
  const ours_s = (performance.now() - began_ms) / 1000;
  const { agreement, voiced, frames, praat_s } = await againstPraat(files);
  console.log(
    `From files to emotions: ${(total_s / ours_s).toFixed(0)} times real time. Praat's pitch alone, printed: ${
      (total_s / praat_s).toFixed(0)
    }`,
  );
  console.log(
    `Pitch is within 5 % of Praat's on ${percent(agreement)} of ${frames} frames, which are ${
      percent(voiced)
    } of its voiced ones`,
  );
}
