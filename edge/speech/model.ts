import { type Discriminant, fitDiscriminant, scoresOf } from "./discriminant.ts";
import { featuresOf } from "./features.ts";
import type { Utterance } from "./listener.ts";
import { segmentsOf } from "./prosody.ts";
import { growTree, leafOf, type Tree } from "./tree.ts";

export const METHODS = ["discriminant", "thesis"] as const;
export type Method = typeof METHODS[number];

export type EmotionModel =
  & { readonly emotions: readonly string[] }
  & ({ readonly method: "discriminant"; readonly weights: Discriminant } | {
    readonly method: "thesis";
    readonly tree: Tree;
  });

/** What a method needs of an utterance: one list of features, or for the thesis's, one for each segment. */
export function measure(method: Method, utterance: Utterance): ArrayLike<number>[] {
  return method === "thesis" ? segmentsOf(utterance) : [featuresOf(utterance)];
}

export interface Labelled {
  readonly emotion: string;
  readonly speaker: string;
  readonly measures: readonly ArrayLike<number>[];
}

export function train(method: Method, recordings: readonly Labelled[]): EmotionModel {
  const emotions = [...new Set(recordings.filter(({ measures }) => measures.length > 0).map(({ emotion }) => emotion))]
    .sort();
  const examples = [...Map.groupBy(recordings, ({ speaker }) => speaker).values()].flat().flatMap((
    { emotion, speaker, measures },
  ) => measures.map((features) => ({ features, speaker, kind: emotions.indexOf(emotion) })));
  return method === "thesis"
    ? { method, emotions, tree: growTree(examples, emotions.length) }
    : { method, emotions, weights: fitDiscriminant(examples, emotions.length) };
}

/** The discriminant takes its hundreds of features for more independent evidence than they are, and would always be sure. */
const TEMPERATURE = 5;

/** The emotion with the most votes, and its share of them. `measures` must not be empty. */
export function classify(
  model: EmotionModel,
  measures: readonly ArrayLike<number>[],
): { emotion: string; confidence: number } {
  const votes = model.emotions.map(() => 0);
  for (const features of measures) {
    if (model.method === "thesis") votes[leafOf(model.tree, features)]++;
    else {
      const scores = scoresOf(model.weights, features);
      const odds = scores.map((score) => Math.exp((score - Math.max(...scores)) / TEMPERATURE));
      odds.forEach((each, i) => votes[i] += each / odds.reduce((a, b) => a + b));
    }
  }
  const most = Math.max(...votes);
  return { emotion: model.emotions[votes.indexOf(most)], confidence: most / measures.length };
}
