import { Command, InvalidArgumentError, Option } from "commander";
import { Bridge } from "../../brain/bridge/clients/innervate_bridge.ts";
import { rounded } from "../../core/arithmetic.ts";
import { causeOf, Failure, InputError } from "../../core/errors.ts";
import { parseLinkAddress } from "../../edge/link/address.ts";
import { hearSpeech, leaveOneSpeakerOut, readCorpus, type Recording } from "../../edge/speech/corpus.ts";
import { classify, measure, type Method, METHODS, train } from "../../edge/speech/model.ts";
import { modelText, readModel } from "../../edge/speech/model_file.ts";
import { toneOf } from "../../edge/speech/tone.ts";
import { stringsOf, type Tone } from "../../mqtt/topics/speech.ts";
import { percent } from "../experiments/statistics.ts";
import * as flags from "./flags.ts";
import { Output } from "./output.ts";
import { EMOTION_MODEL } from "./output_kinds.ts";
import { columns, type Terminal } from "./terminal.ts";

interface CorpusOptions {
  audio?: string;
  method: Method;
}

interface TrainOptions extends CorpusOptions {
  out: string;
  credit?: string;
}

interface ClassifyOptions {
  model?: string;
  send?: { host: string; port: number };
}

function hostAndPort(text: string): { host: string; port: number } {
  const address = parseLinkAddress(`tcp:${text}`);
  if (address?.scheme === "tcp") return address;
  throw new InvalidArgumentError("It must be HOST:PORT, such as 127.0.0.1:20001.");
}

export function emotionCommand(terminal: Terminal): Command {
  const emotion = new Command("emotion")
    .addHelpText("after", flags.example("emotion classify well-done.wav"));
  const onCorpus = (name: string, about: string): Command =>
    emotion.command(name).description(about)
      .argument("<labels>", "a table of file,speaker,emotion")
      .option("--audio <dir>", "where the recordings are (default: beside the table, or under its folder)", flags.path)
      .addOption(
        new Option("--method <name>", "the thesis's is a tree on six features").choices(METHODS).default(METHODS[0]),
      );

  onCorpus("train", "train a classifier on labelled recordings")
    .option("--out <file>", "where to write it", flags.path, "emotion.json")
    .option("--credit <text>", "whose recordings they are, to keep in the model")
    .addHelpText("after", flags.example("emotion train labels.csv --out ours.json"))
    .action((labels: string, options: TrainOptions) => trainModel(labels, options, terminal));

  onCorpus("eval", "judge a method on labelled recordings, leaving one speaker out at a time")
    .addHelpText("after", flags.example("emotion eval labels.csv", "emotion eval labels.csv --method thesis"))
    .action((labels: string, options: CorpusOptions) => evaluate(labels, options, terminal));

  emotion.command("classify").description("tell the tone of each utterance in a recording")
    .argument("<wav>", "the recording")
    .option("--model <file>", "from emotion train (default: one trained on the acted German of Emo-DB)", flags.path)
    .option("--send <host:port>", "say each utterance's class and features to a bridge", hostAndPort)
    .addHelpText(
      "after",
      flags.example("emotion classify well-done.wav", "emotion classify well-done.wav --send 127.0.0.1:20001"),
    )
    .action((file: string, options: ClassifyOptions) => classifyRecording(file, options, terminal));
  return emotion;
}

async function listenTo(labels: string, options: CorpusOptions, terminal: Terminal): Promise<Recording[]> {
  const corpus = await readCorpus(labels, { ...options, progress: (share) => terminal.progress("Listening", share) });
  const silent = corpus.filter(({ measures }) => measures.length === 0);
  if (silent.length > 0) {
    terminal.note(`No speech was found in ${silent.length} of the recordings, such as ${silent[0].file}.`);
  }
  return corpus;
}

async function trainModel(
  labels: string,
  { out, credit, ...options }: TrainOptions,
  terminal: Terminal,
): Promise<void> {
  const output = new Output(out, EMOTION_MODEL);
  const corpus = await listenTo(labels, options, terminal);
  const model = train(options.method, corpus);
  await output.write([modelText(model, credit)]);
  terminal.result(
    { model: out, method: model.method, emotions: model.emotions, recordings: corpus.length },
    `${out} tells apart ${model.emotions.join(", ")}. To see how well, use emotion eval.`,
  );
}

async function evaluate(labels: string, options: CorpusOptions, terminal: Terminal): Promise<void> {
  const corpus = await listenTo(labels, options, terminal);
  const result = leaveOneSpeakerOut(options.method, corpus, (share) => terminal.progress("Judging", share));
  const rows = Object.entries(result.confusion).map((
    [name, row],
  ) => [name, ...Object.values(row).map(String), percent(result.recall[name])]);
  terminal.result(
    { ...result, method: options.method, recordings: corpus.length },
    [
      ...columns([["Said, and heard as", ...Object.keys(result.confusion), "Recall"], ...rows]),
      `Unweighted average recall: ${(100 * result.uar).toFixed(1)} %, where chance is ${
        (100 / rows.length).toFixed(1)
      } %.`,
    ].join("\n"),
  );
}

async function classifyRecording(file: string, options: ClassifyOptions, terminal: Terminal): Promise<void> {
  const model = await readModel(options.model);
  const measures = [] as ArrayLike<number>[];
  const utterances = [] as (Tone & { t_s: number })[];
  await hearSpeech(file, (utterance) => {
    measures.push(...measure(model.method, utterance));
    utterances.push({ t_s: rounded(utterance.t_s, 2), ...toneOf(model, utterance) });
  });
  if (utterances.length === 0) throw new InputError({ file, message: "no voiced speech was found in it" });
  if (options.send) {
    const bridge = await Bridge.connect(options.send).catch((error) =>
      Promise.reject(new Failure(`cannot reach the bridge: ${causeOf(error)}`))
    );
    utterances.flatMap(stringsOf).forEach((text) => bridge.send(text));
    await bridge.close();
  }
  const { emotion } = classify(model, measures);
  const lines = utterances.map((
    each,
  ) => [
    `${each.t_s.toFixed(2)} s`,
    each.emotion,
    percent(each.confidence),
    `${each.features.pitch_hz.toFixed(0)} Hz`,
  ]);
  terminal.result(
    { emotion, utterances },
    [...columns(lines), ...lines.length > 1 ? [`On the whole: ${emotion}`] : []].join("\n"),
  );
}
