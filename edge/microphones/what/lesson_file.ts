import { Buffer } from "node:buffer";
import { resolve } from "node:path";
import { z } from "zod";
import { rounded } from "../../../core/arithmetic.ts";
import { InputError, quote } from "../../../core/errors.ts";
import { readDocument } from "../../../core/json.ts";
import { identifier } from "../../../mqtt/topic.ts";
import { BUILT_IN_SOUNDS } from "../../../mqtt/topics/microphones.ts";
import ada from "./ada.json" with { type: "json" };
import { SHAPE_SIZE } from "./shapes.ts";
import type { Lesson } from "./spotter.ts";
import { TAKE_S, TAKES } from "./teaching.ts";
import { STEP_S } from "./timbre.ts";

export const DEFAULT_KEYWORD = "ada";
export const MAX_LESSONS = 20;
const VERSION = 1;

export const lessonName: z.ZodType<string> = identifier.refine(
  (name) => !BUILT_IN_SOUNDS.some((kind) => kind === name),
  `must not be ${BUILT_IN_SOUNDS.join(", ")}, which are built in`,
);

/** Each take is its shapes as signed bytes, in Base64. */
const take = z.base64().transform((text) =>
  Float32Array.from(Int8Array.from(Buffer.from(text, "base64")), (v) => v / 127)
)
  .refine(({ length }) => length > 0 && length % SHAPE_SIZE === 0 && length / SHAPE_SIZE * STEP_S <= TAKE_S.longest);

const schema = z.object({
  name: lessonName,
  limit: z.number().positive().max(1),
  takes: z.array(take).min(1).max(TAKES.most),
});

export function lessonText({ name, limit, takes }: Lesson): string {
  const packed = takes.map((each) =>
    Buffer.from(Int8Array.from(each, (v) => Math.round(127 * v)).buffer).toString("base64")
  );
  return `${
    JSON.stringify({ format: "sound", version: VERSION, name, limit: rounded(limit, 3), takes: packed }, null, 2)
  }\n`;
}

async function readLesson(file: string): Promise<Lesson> {
  const stored = await readDocument(file, {
    ...{ max_mb: 2, most_values: 1000, format: /^sound$/, version: VERSION },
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
