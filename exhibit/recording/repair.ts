import fs from "node:fs";
import { dirname } from "node:path";
import { setImmediate } from "node:timers/promises";
import { causeOf, codeOf, Failure } from "../../core/errors.ts";
import { syncPath } from "../../core/sync_path.ts";
import { type Damage, LOSSES, Part } from "./part.ts";
import { RecordingWriter } from "./writer.ts";

/** A recorder must go on recording meanwhile, so the repair gives way after this many records or messages. */
const STEPS_AT_ONCE = 500;

export interface Repair {
  /** How many the repaired file has. */
  readonly messages: number;
  /** What could not be read, each as a sentence that follows the file's name. */
  readonly missing: readonly string[];
  /** Where the original is kept, if it has anything in it that the repaired file does not. */
  readonly original?: string;
}

/**
 * Replaces a file that is cut off or damaged with one that has an index and all that could be read. Whenever the power
 * fails or the disk fills, the file's name stands for either the whole original or the whole repaired file.
 */
export async function repair(file: string): Promise<Repair> {
  const draft = `${file}.repair`;
  try {
    const { atime, mtime } = fs.statSync(file);
    fs.rmSync(draft, { force: true });
    const { messages, missing, isComplete } = await rewrite(file, draft);
    const isFaithful = await countMessages(draft) === messages;
    const original = isComplete && isFaithful ? undefined : keepOriginal(file);
    // The quota goes by age.
    fs.utimesSync(draft, atime, mtime);
    fs.renameSync(draft, file);
    syncPath(dirname(file));
    return { messages, missing, original };
  } catch (error) {
    throw codeOf(error) === undefined ? error : new Failure(`cannot repair ${file}: ${causeOf(error)}`);
  } finally {
    removeIfPossible(draft);
  }
}

async function rewrite(file: string, draft: string): Promise<Repair & { isComplete: boolean }> {
  const missing = new Set<string>();
  using part = await surveyed(file, ({ text, isCutOff }) => isCutOff || missing.add(text));
  const tape = new RecordingWriter(draft, part.preface());
  let messages = 0;
  try {
    for (const { isRepeat, ...entry } of part.entries()) {
      tape.add(entry, isRepeat);
      if (!isRepeat) messages++;
      if (tape.messages % STEPS_AT_ONCE === 0) await setImmediate();
    }
    if (missing.size > 0) tape.file.addMetadata(LOSSES, new Map([...missing].map((text, i) => [`${i + 1}`, text])));
  } finally {
    await tape.file.close();
  }
  return { messages, missing: [...missing], isComplete: missing.size === 0 && part.foreignMessages === 0 };
}

/** Reads the file back from the disk. Repeats of retained messages are not counted, since a tape adds its own. */
async function countMessages(file: string): Promise<number> {
  using part = await surveyed(file);
  let messages = 0;
  for (const { isRepeat } of part.entries()) {
    if (isRepeat) continue;
    messages++;
    if (messages % STEPS_AT_ONCE === 0) await setImmediate();
  }
  return messages;
}

async function surveyed(file: string, report?: (damage: Damage) => void): Promise<Part> {
  using stack = new DisposableStack();
  const part = stack.use(new Part(file, report));
  for (let records = 1; part.surveyNext(); records++) {
    if (records % STEPS_AT_ONCE === 0) await setImmediate();
  }
  stack.move();
  return part;
}

/** Gives the file a second name, which takes no space and leaves no instant at which it lacks its first. */
function keepOriginal(file: string): string {
  const original = `${file}.damaged`;
  const earlier = fs.statSync(original, { throwIfNoEntry: false });
  if (!earlier) fs.linkSync(file, original);
  // The same file is there already if a repair was interrupted.
  else if (earlier.ino !== fs.statSync(file).ino) throw new Failure(`cannot repair ${file}: ${original} is in the way`);
  syncPath(original);
  syncPath(dirname(file));
  return original;
}

function removeIfPossible(file: string): void {
  try {
    fs.rmSync(file, { force: true });
  } catch {
    // The disk is read-only, and the next repair removes it.
  }
}
