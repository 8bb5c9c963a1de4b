import { resolve } from "node:path";
import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { InputError, quote } from "../../../core/errors.ts";
import { readDocument } from "../../../core/json.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { BUILT_IN_SOUNDS } from "../../../mqtt/topics/microphones.ts";
import ada from "./ada.json" with { type: "json" };
import { featureCount, packed, unpacked } from "./features.ts";
import type { Lesson } from "./spotter.ts";
import { STEP_S } from "./timbre.ts";

export const DEFAULT_KEYWORD = "ada";
export const MAX_LESSONS = 20;
export const TAKES = { least: 3, most: 60 };
export const TAKE_S = { shortest: 0.08, longest: 2.5 };
export const MIN_QUORUM = 2;
const VERSION = 2;

export const lessonName: z.ZodType<string> = identifier.refine(
  (name) => !BUILT_IN_SOUNDS.some((kind) => kind === name),
  `must not be ${BUILT_IN_SOUNDS.join(", ")}, which are built in`,
);

const schema = z.object({
  name: lessonName,
  /** Version 1 has no phones, and so its words are matched as any other sound is. */
  word: z.boolean().default(false),
  quorum: z.int().min(MIN_QUORUM).max(TAKES.most).default(MIN_QUORUM),
  limit: z.number().positive().max(1),
  takes: z.array(z.base64().transform(unpacked)).min(1).max(TAKES.most),
}).refine(({ word, takes }) => takes.every((take) => isWhole(take, word)), { path: ["takes"] })
  .transform(({ word, ...rest }): Lesson => ({ ...rest, isWord: word }));

function isWhole({ length }: Float32Array, isWord: boolean): boolean {
  const steps = length / featureCount(isWord);
  return steps > 0 && Number.isInteger(steps) && steps * STEP_S <= TAKE_S.longest;
}

export function lessonText({ name, isWord, quorum, limit, takes }: Lesson): string {
  const stored = { format: "sound", version: VERSION, name, word: isWord, quorum, limit: rounded(limit, 3) };
  return `${JSON.stringify({ ...stored, takes: takes.map(packed) }, null, 2)}\n`;
}

async function readLesson(file: string): Promise<Lesson> {
  const stored = await readDocument(file, {
    max_mb: 2,
    most_values: 1000,
    format: /^sound$/,
    version: VERSION,
    otherwise: "is not a sound that `innervate teach` wrote",
  });
  const { data, error } = schema.safeParse(stored);
  if (data) return data;
  const [{ path: [key], message }] = error.issues;
  throw new InputError({ file, key: String(key), message: key === "takes" ? "are damaged; teach it again" : message });
}

/** Each reference is a file that `teach` wrote, or the built-in keyword. */
export async function readLessons(references: readonly string[], folder = ""): Promise<Lesson[]> {
  if (references.length > MAX_LESSONS) throw new InputError(`at most ${MAX_LESSONS} sounds can be listened for`);
  const lessons: Lesson[] = [];
  for (const reference of references) {
    const file = folder ? resolve(folder, reference) : reference;
    const lesson = reference === DEFAULT_KEYWORD ? schema.parse(ada) : await readLesson(file);
    if (lessons.some(({ name }) => name === lesson.name)) {
      throw new InputError({ file, message: `another sound is called ${quote(lesson.name)} too` });
    }
    lessons.push(lesson);
  }
  return lessons;
}
