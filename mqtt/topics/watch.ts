import { z } from "zod";
import { command, topic } from "../topic.ts";

const seconds = z.number().min(0);

export const uptimeDay = z.object({
  day: z.iso.date().describe("In the time zone of the opening hours, or else of the watch's PC."),
  due_s: seconds.describe("The seconds for which the room should have been open."),
  working_s: seconds.describe("The seconds of `due_s` with no agent missing that visitors would notice."),
  alerted_s: seconds.describe("The seconds of `working_s` with an alert standing."),
});
export type UptimeDay = z.infer<typeof uptimeDay>;

export const UPTIME = topic({
  channel: "uptime",
  owner: "watch",
  kind: "state",
  description: "The uptime record, every minute.",
  schema: z.object({ days: z.array(uptimeDay).max(1000).describe("Oldest first.") }),
});

export const logEntry = z.object({
  number: z.int().min(1).describe("Counts the entries."),
  at_ms: z.number().min(0).max(8.64e15).describe("When it happened, in site time."),
  kind: z.enum(["note", "raised", "cleared", "gap"]).describe("A gap is time for which the watch did not run."),
  source: z.string().describe("Who wrote a note, or an alert's `AGENT/ID`."),
  text: z.string(),
});
export type LogEntry = z.infer<typeof logEntry>;

export const LOGBOOK = topic({
  channel: "logbook",
  owner: "watch",
  kind: "state",
  description: "The log book's newest 100 notes, and its newest 100 other entries.",
  schema: z.object({ entries: z.array(logEntry).max(1000).describe("Oldest first.") }),
});

export const ADD_NOTE = command({
  channel: "add-note",
  owner: "watch",
  description: "Writes in the log book, and answers once that is on the disk.",
  schema: z.object({
    text: z.string().trim().min(1, "must not be empty").max(2000, "must be at most 2,000 characters")
      .describe("Up to 2,000 characters."),
    by: z.string().trim().max(80, "must be at most 80 characters").optional().describe("A name."),
  }),
  reply: z.object({ number: z.int() }),
});

export const TEST_ALERT = command({
  channel: "test-alert",
  owner: "watch",
  description: "Posts a test alert to the webhook, and answers once the service has taken it, which may take 10 s.",
  timeout_ms: 12_000,
  schema: z.object({}),
  reply: z.object({ format: z.string().describe("The `webhook_format` that it was sent in.") }),
});
