import { z } from "zod";
import { causeOf, Failure } from "../../core/errors.ts";
import { redacted } from "../../core/redaction.ts";
import type { Format } from "../../core/store.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { ADD_NOTE, LOGBOOK, type LogEntry, logEntry } from "../../mqtt/topics/watch.ts";
import { Keeper } from "./keeper.ts";

/** Of notes, and again of all else, so that a storm of alerts cannot push out what a person wrote. */
const MOST = { kept: 2000, published: 100 };

export const FORMAT: Format<LogEntry[]> = { name: "logbook", version: 1, schema: z.array(logEntry) };

export type Line = Pick<LogEntry, "kind" | "source" | "text">;

/** Takes operators' notes, and returns a function that enters anything else. */
export async function openLogbook(context: AgentContext): Promise<(lines: readonly Line[]) => Promise<void>> {
  const { bus, clock, time, store } = context;
  let entries = await clock.waitFor(store.load(FORMAT)) ?? [];
  let number = entries.at(-1)?.number ?? 0;
  const keeper = new Keeper(context, FORMAT, () => newest(entries, MOST.kept));
  const publish = (): void => {
    entries = newest(entries, MOST.kept);
    bus.publish(LOGBOOK, { entries: newest(entries, MOST.published) });
  };
  const append = ({ kind, source, text }: Line): LogEntry => {
    entries.push({ number: ++number, at_ms: Math.round(time.now_ms()), kind, source, text: redacted(text) });
    return entries[entries.length - 1];
  };

  bus.serve(ADD_NOTE, async ({ text, by = "" }) => {
    const note = append({ kind: "note", source: by, text });
    await keeper.keep((error) => {
      entries = entries.filter((entry) => entry !== note);
      throw new Failure(`the note was not stored: ${causeOf(error)}`);
    });
    publish();
    return { number: note.number };
  });
  publish();
  return (lines) => {
    lines.forEach(append);
    publish();
    return keeper.keep();
  };
}

function newest(entries: readonly LogEntry[], most: number): LogEntry[] {
  const counts = { notes: 0, others: 0 };
  return entries.toReversed().filter(({ kind }) => ++counts[kind === "note" ? "notes" : "others"] <= most).reverse();
}
