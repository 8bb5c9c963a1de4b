import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../core/errors.ts";
import { readDocument, TO_FIRST_FAULT } from "../../core/json.ts";
import { FEATURE_COUNT } from "./features.ts";
import type { EmotionModel } from "./model.ts";
import { MAX_TREE_DEPTH, type Tree } from "./tree.ts";

const FORMAT = { format: "emotion-model", version: 1 };
export const MAX_EMOTIONS = 50;
/** Trained on Emo-DB (Burkhardt and others 2005), which is in the public domain under CC0. */
const BUILT_IN_MODEL: string = join(import.meta.dirname!, "emodb.json");

const emotions = z.array(z.string().min(1).max(100)).min(2).max(MAX_EMOTIONS);
const isTree = (tree: unknown, kinds: number, depth = 0): boolean =>
  Array.isArray(tree)
    ? depth < MAX_TREE_DEPTH && tree.length === 4 && tree.slice(0, 2).every(Number.isFinite) &&
      tree.slice(2).every((side) => isTree(side, kinds, depth + 1))
    : Number.isInteger(tree) && Number(tree) >= 0 && Number(tree) < kinds;
const schema = z.discriminatedUnion("method", [
  z.object({
    method: z.literal("discriminant"),
    emotions,
    weights: z.array(z.array(z.number()).length(FEATURE_COUNT + 1)),
  }),
  z.object({ method: z.literal("thesis"), emotions, tree: z.custom<Tree>() }),
]).refine((model) =>
  model.method === "thesis" ? isTree(model.tree, model.emotions.length) : model.weights.length === model.emotions.length
);

export async function readModel(file: string = BUILT_IN_MODEL): Promise<EmotionModel> {
  const stored = await readDocument(file, {
    max_mb: 20,
    most_values: 1_000_000,
    format: /^emotion-model$/,
    version: FORMAT.version,
    otherwise: "is not a whole model; make one with: innervate emotion train",
  });
  const { data, error } = schema.safeParse(stored, TO_FIRST_FAULT);
  if (error) throw new InputError({ file, key: error.issues[0].path.join("."), message: "is damaged; train it again" });
  return data;
}

export function modelText(model: EmotionModel, credit?: string): string {
  const short = (_key: string, value: unknown): unknown =>
    typeof value === "number" ? Number(value.toPrecision(7)) : value;
  return `${JSON.stringify({ ...FORMAT, credit, ...model }, short)}\n`;
}
