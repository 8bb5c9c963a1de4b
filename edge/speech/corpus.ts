import fs from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { InputError, type Problem, quote } from "../../core/errors.ts";
import { readTable } from "../../core/table.ts";
import { WavFile } from "../../core/wav/file.ts";
import { Listener, type Utterance } from "./listener.ts";
import { classify, type Labelled, measure, type Method, train } from "./model.ts";
import { MAX_EMOTIONS } from "./model_file.ts";

const MAX_RECORDINGS = 50_000;
const MAX_PROBLEMS = 20;
/** How far under the audio's folder a recording is looked for by its name alone. */
const MAX_FOLDER_DEPTH = 3;

export interface Recording extends Labelled {
  readonly file: string;
}

/** Calls back with each utterance of a file. Of several channels it hears the one that is loudest at the start. */
export async function hearSpeech(file: string, heard: (utterance: Utterance) => void): Promise<void> {
  using wav = await WavFile.open(file);
  const listener = new Listener(wav.rate_hz, heard);
  let channel: number | undefined;
  for (let block = await wav.next(); block; block = await wav.next()) {
    if (channel === undefined) {
      const energies = block.map((samples) => samples.reduce((sum, each) => sum + each * each, 0));
      if (energies.some(Boolean)) channel = energies.indexOf(Math.max(...energies));
    }
    listener.push(block[channel ?? 0]);
  }
  listener.end();
}

/** Reads a table of `file,speaker,emotion`, and measures each recording. */
export async function readCorpus(
  table: string,
  { method, audio = dirname(table), progress }: { method: Method; audio?: string; progress(share: number): void },
): Promise<Recording[]> {
  const rows = await readTable(table, { file: "name", speaker: "name", emotion: "name" }, MAX_RECORDINGS);
  const problems: Problem[] = [];
  const find = finder(audio);
  const seen = new Map<string, number>();
  const listed = rows.map(({ file: name, speaker, emotion, line }) => {
    const found = find(name);
    const fault = found.length === 0
      ? `is not under ${audio}; say where the audio is with --audio`
      : found.length > 1
      ? `could be ${found[0]} or ${found[1]}; give its folder`
      : seen.has(found[0]) && `is on line ${seen.get(found[0])} too`;
    if (fault) problems.push({ file: table, line, message: `${quote(name)} ${fault}` });
    if (emotion.length > 100) problems.push({ file: table, line, key: "emotion", message: "is too long" });
    seen.set(found[0], line);
    return { file: found[0], speaker: keyword(speaker), emotion: keyword(emotion) };
  });
  const emotions = new Set(listed.map(({ emotion }) => emotion)).size;
  if (emotions < 2 || emotions > MAX_EMOTIONS) {
    problems.push({ file: table, message: `needs 2 to ${MAX_EMOTIONS} emotions, and has ${emotions}` });
  }
  if (problems.length > 0) throw new InputError(problems.slice(0, MAX_PROBLEMS));

  const corpus: Recording[] = [];
  for (const row of listed) {
    const measures: ArrayLike<number>[] = [];
    await hearSpeech(row.file, (utterance) => measures.push(...measure(method, utterance)));
    progress(corpus.push({ ...row, measures }) / listed.length);
  }
  if (new Set(corpus.filter(({ measures }) => measures.length > 0).map(({ emotion }) => emotion)).size < 2) {
    throw new InputError({ file: table, message: "speech was found for fewer than two of its emotions" });
  }
  return corpus;
}

/** `Anger.` and `anger` are one label. */
function keyword(label: string): string {
  return label.normalize("NFKC").toLowerCase().replace(/(?<=.)[.,;]$/, "");
}

function finder(folder: string): (name: string) => string[] {
  const key = (name: string): string => basename(name).normalize().toLowerCase().replace(/\.wav$/, "");
  const walk = (at: string, depth: number): string[] => {
    try {
      return fs.readdirSync(at, { withFileTypes: true })
        .flatMap((entry) =>
          /\.wav$/i.test(entry.name) ? join(at, entry.name) : depth > 0 ? walk(join(at, entry.name), depth - 1) : []
        );
    } catch {
      return [];
    }
  };
  let index: Map<string, string[]> | undefined;
  return (written) => {
    const name = written.replaceAll("\\", "/");
    if (fs.existsSync(resolve(folder, name))) return [resolve(folder, name)];
    index ??= Map.groupBy(walk(resolve(folder), MAX_FOLDER_DEPTH), key);
    return index.get(key(name)) ?? [];
  };
}

export interface Evaluation {
  /** Unweighted average recall. */
  readonly uar: number;
  readonly accuracy: number;
  readonly recall: Record<string, number>;
  /** By the true emotion, and then by the one that was given. */
  readonly confusion: Record<string, Record<string, number>>;
}

/** Judges each speaker by a model of the others. A recording in which no speech was found counts as wrong. */
export function leaveOneSpeakerOut(
  method: Method,
  corpus: readonly Recording[],
  progress: (share: number) => void,
): Evaluation {
  const speakers = [...Map.groupBy(corpus, ({ speaker }) => speaker)];
  if (speakers.length < 2) throw new InputError("leaving one speaker out needs at least two speakers");
  const verdicts = speakers.flatMap(([left, own], i) => {
    progress(i / speakers.length);
    const others = corpus.filter(({ speaker, measures }) => speaker !== left && measures.length > 0);
    const model = others.length > 0 && train(method, others);
    return own.map(({ emotion, measures }) => ({
      emotion,
      given: model && measures.length > 0 && classify(model, measures).emotion,
    }));
  });
  const emotions = [...new Set(corpus.map(({ emotion }) => emotion))].sort();
  const each = <T>(value: (emotion: string) => T): Record<string, T> =>
    Object.fromEntries(emotions.map((emotion) => [emotion, value(emotion)]));
  const of = Map.groupBy(verdicts, ({ emotion }) => emotion);
  const confusion = each((emotion) => each((other) => of.get(emotion)!.filter(({ given }) => given === other).length));
  const recall = each((emotion) => confusion[emotion][emotion] / of.get(emotion)!.length);
  return {
    uar: Object.values(recall).reduce((a, b) => a + b) / emotions.length,
    accuracy: verdicts.filter(({ emotion, given }) => emotion === given).length / verdicts.length,
    recall,
    confusion,
  };
}
