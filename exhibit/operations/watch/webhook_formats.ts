// What each service that takes webhooks wants to be posted, and how much of it.
import { Buffer } from "node:buffer";
import { z } from "zod";
import { counted } from "../../../core/counted.ts";
import type { Post } from "./remote.ts";

export const FORMAT_NAMES = ["json", "slack", "discord", "teams", "ntfy"] as const;
export type FormatName = typeof FORMAT_NAMES[number];

export const alertEvent = z.object({
  id: z.string(),
  at: z.string(),
  change: z.enum(["raised", "cleared"]),
  agent: z.string(),
  alert: z.string(),
  text: z.string(),
});

/** What one post tells. */
export interface Batch {
  readonly site: string;
  readonly events: readonly z.infer<typeof alertEvent>[];
  /** How many events will never be posted. */
  readonly dropped: number;
  readonly test?: true;
}

interface WebhookFormat {
  encode(batch: Batch): Post;
  /** Whether the service takes a post of this size. */
  fits(batch: Batch): boolean;
}

const SLACK_CHARACTERS = 4000;
const DISCORD_CHARACTERS = 2000;
/** Teams takes 28 kB, counted in UTF-16 and with what it adds itself. */
const TEAMS_CHARACTERS = 12_000;
/** ntfy turns a longer message into an attachment, or refuses it. */
const NTFY_BYTES = 4095;

const FORMATS: Readonly<Record<FormatName, WebhookFormat>> = {
  json: {
    encode: (batch) => jsonPost({ ...batch, text: slackText(batch) }),
    fits: () => true,
  },
  slack: {
    encode: (batch) => jsonPost({ text: slackText(batch), mrkdwn: false }),
    fits: (batch) => slackText(batch).length <= SLACK_CHARACTERS,
  },
  discord: {
    encode: (batch) => jsonPost({ content: discordText(batch), allowed_mentions: { parse: [] } }),
    fits: (batch) => discordText(batch).length <= DISCORD_CHARACTERS,
  },
  teams: {
    encode: teamsPost,
    fits: (batch) => teamsPost(batch).body.length <= TEAMS_CHARACTERS,
  },
  ntfy: {
    encode: (batch) => ({ type: "text/plain; charset=utf-8", body: linesOf(batch).join("\n") }),
    fits: (batch) => Buffer.byteLength(linesOf(batch).join("\n")) <= NTFY_BYTES,
  },
};

/** The format that a URL's service is known to want. */
export function formatFor({ hostname, pathname, searchParams }: URL): FormatName {
  // Slack's workflows and ntfy's templates pick their own fields out of the JSON.
  const isWorkflow = /^\/(triggers|workflows)\//.test(pathname);
  const hasTemplate = searchParams.has("template") || searchParams.has("tpl");
  if (/^hooks\.slack(-gov)?\.com$/.test(hostname) && !isWorkflow) return "slack";
  if (/(^|\.)discord(app)?\.com$/.test(hostname)) return "discord";
  if (/\.(logic\.azure|api\.powerplatform|webhook\.office)\.com$/.test(hostname)) return "teams";
  if (/^ntfy(\.|$)/.test(hostname) && !hasTemplate) return "ntfy";
  return "json";
}

/** Where posts of a format go, given the URL that the service handed out. */
export function endpointOf(format: FormatName, given: URL): URL {
  if (format !== "discord") return given;
  const url = new URL(given);
  url.pathname = url.pathname.replace(/\/slack\/?$/, "");
  // Without this, Discord reports success for a message that it has not stored.
  url.searchParams.set("wait", "true");
  return url;
}

/** A post of as many of a batch's first events as the service takes. One that is too long by itself is cut short. */
export function postOf(name: FormatName, whole: Batch): { post: Post; count: number } {
  const { fits, encode } = FORMATS[name];
  const events = [...whole.events];
  const batch = { ...whole, events };
  while (events.length > 1 && !fits(batch)) events.pop();
  while (!fits(batch)) {
    const characters = [...events[0].text];
    events[0] = { ...events[0], text: `${characters.slice(0, 0.9 * characters.length).join("")}…` };
  }
  return { post: encode(batch), count: events.length };
}

function linesOf({ site, events, dropped, test }: Batch): string[] {
  const lines = events.map(({ change, text }) => `${change === "raised" ? "ALERT" : "Over"}: ${text}`);
  if (dropped > 0) lines.unshift(`${counted(dropped, "message")} could not be sent. See the log book.`);
  if (test) lines.unshift("This is a test alert. Nothing is wrong.");
  return lines.map((line) => `${site}: ${line}`);
}

function jsonPost(body: object): Post {
  return { type: "application/json", body: JSON.stringify(body) };
}

/** Slack and its likes would take what stands in angle brackets for a link or a mention. */
function slackText(batch: Batch): string {
  return linesOf(batch).join("\n").replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");
}

/** Discord reads all text as Markdown. */
function discordText(batch: Batch): string {
  return linesOf(batch).join("\n").replaceAll(/[\\*_~`|<>[\]#]/g, "\\$&");
}

/** An Adaptive Card. A `TextRun`, unlike a `TextBlock`, is not read as Markdown. */
function teamsPost(batch: Batch): Post {
  const content = {
    type: "AdaptiveCard",
    version: "1.2",
    body: linesOf(batch).map((text) => ({ type: "RichTextBlock", inlines: [{ type: "TextRun", text }] })),
  };
  const card = { contentType: "application/vnd.microsoft.card.adaptive", contentUrl: null, content };
  return jsonPost({ type: "message", attachments: [card] });
}
