import fs from "node:fs";
import { readPreface, type Recording, type Span } from "./recording.ts";
import { isSelected, type Selection } from "./selection.ts";
import { RecordingWriter } from "./writer.ts";

/** Writes some or all of a recording as one new file, in today's format. Resolves to the number of its messages. */
export async function writeExcerpt(recording: Recording, file: string, wanted: Selection & Span): Promise<number> {
  const { about, parts } = recording;
  const { attachments } = readPreface((parts.find((part) => part.about.release !== "") ?? parts[0]).file);
  const start_ms = Math.max(about.start_ms, wanted.from_ms ?? 0);
  const without = wanted.without ? [...about.without ?? [], ...wanted.without] : about.without;
  const tape = new RecordingWriter(file, {
    about: { ...about, start_ms, topics: wanted.topics?.slice() ?? about.topics, without },
    attachments,
  });
  try {
    for (const entry of recording.entries(wanted)) {
      if (isSelected(wanted, entry.address)) tape.add(entry);
    }
  } catch (error) {
    // Once it had its index, half an excerpt would pass for a whole one.
    fs.rmSync(file);
    throw error;
  } finally {
    await tape.file.close();
  }
  return tape.messages;
}
