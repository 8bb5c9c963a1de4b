import { z } from "zod";
import { Failure } from "../../../core/errors.ts";
import { redacted } from "../../../core/redaction.ts";
import type { Format } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { keepMerging } from "../../../mqtt/rivals.ts";
import { checkedSaver } from "../../../mqtt/saver.ts";
import { ADD_NOTE, LOGBOOK, type LogEntry, logEntry } from "../../../mqtt/topics/watch.ts";

/** The limits apply to notes, and again to all else, so that a storm of alerts cannot push out what a person wrote. */
const LIMITS = { kept: 2000, published: 100 };

export const FORMAT: Format<LogEntry[]> = { name: "logbook", version: 1, schema: z.array(logEntry) };

export type Line = Pick<LogEntry, "kind" | "source" | "text">;

/** Takes operators' notes, and returns a function that enters anything else. */
export async function openLogbook(context: AgentContext): Promise<(lines: readonly Line[]) => Promise<void>> {
  const { bus, clock, time, store } = context;
  let entries = await clock.waitFor(store.load(FORMAT)) ?? [];
  let number = entries.at(-1)?.number ?? 0;
  const write = checkedSaver(context, FORMAT);
  const save = (): Promise<string | undefined> => write(newest(entries, LIMITS.kept));
  const publish = (): void => {
    entries = newest(entries, LIMITS.kept);
    bus.publish(LOGBOOK, { entries: newest(entries, LIMITS.published) });
  };
  const append = ({ kind, source, text }: Line): LogEntry => {
    entries.push({ number: ++number, at_ms: Math.round(time.now_ms()), kind, source, text: redacted(text) });
    return entries[entries.length - 1];
  };

  bus.serve(ADD_NOTE, async ({ text, by = "" }) => {
    const note = append({ kind: "note", source: by, text });
    const refusal = await save();
    if (refusal !== undefined) {
      entries = entries.filter((entry) => entry !== note);
      // The saver would otherwise go on trying to store the note that is refused here.
      save();
      throw new Failure(`the note was not stored: ${refusal}`);
    }
    publish();
    return { number: note.number };
  });
  await keepMerging(context, FORMAT, (rival) => {
    const known = new Set(entries.map(identityOf));
    const notes = rival.filter((entry) => entry.kind === "note" && !known.has(identityOf(entry)));
    entries.push(...notes.map((note) => ({ ...note, number: ++number })));
    publish();
    return save();
  });
  publish();
  return async (lines) => {
    lines.forEach(append);
    publish();
    await save();
  };
}

/** A brain and its standby may have given one number to two entries, or two numbers to one. */
function identityOf({ at_ms, source, text }: LogEntry): string {
  return JSON.stringify([at_ms, source, text]);
}

function newest(entries: readonly LogEntry[], most: number): LogEntry[] {
  const counts = { notes: 0, others: 0 };
  return entries.toReversed().filter(({ kind }) => ++counts[kind === "note" ? "notes" : "others"] <= most).reverse();
}
