import fs from "node:fs";
import { setImmediate } from "node:timers/promises";
import { readPreface, Recording } from "./recording.ts";
import { Tape } from "./tape.ts";

/** Rewrites a file that was cut off, with its index. Resolves to how many messages it has. */
export async function repair(file: string): Promise<number> {
  const [draft, { atime, mtime }] = [`${file}.repair`, fs.statSync(file)];
  const tape = new Tape(draft, readPreface(file));
  try {
    try {
      for (const entry of new Recording([file]).entries()) {
        tape.add(entry);
        // A recorder must go on recording meanwhile.
        if (tape.messages % 2000 === 0) await setImmediate();
      }
    } finally {
      await tape.file.close();
    }
    // The quota goes by age.
    fs.utimesSync(draft, atime, mtime);
    fs.renameSync(draft, file);
    return tape.messages;
  } finally {
    fs.rmSync(draft, { force: true });
  }
}
