// The monitor's figures as both of its faces write them. The page imports this, so it imports only types.
import type { Content } from "./reading.ts";

/** The flags, in the order in which they are listed. */
export const FLAGS = ["silent", "two-senders", "retained-command", "schema", "alert"] as const;
export type Flag = typeof FLAGS[number];

/** A topic's figures, or the sums over a branch, with its newest age and its worst latency. */
export interface Figures {
  topics: number;
  messages: number;
  rate_hz: number;
  /** The size of the newest payloads. */
  bytes?: number;
  age_ms?: number;
  /** Only where messages are numbered. */
  missed?: number;
  latency_ms?: number;
  flags: Flag[];
}

/** The columns of the tree, of which a narrow screen shows the first. */
export const COLUMNS: readonly { readonly title: string; text(figures: Figures): string }[] = [
  { title: "Rate", text: ({ rate_hz }) => rateText(rate_hz) },
  { title: "Age", text: ({ age_ms }) => ageText(age_ms) },
  { title: "Size", text: ({ bytes }) => sizeText(bytes) },
  { title: "Gaps", text: ({ missed }) => String(missed ?? "") },
  { title: "Latency", text: ({ latency_ms }) => spanText(latency_ms) },
];

const FORMS = { empty: "empty", bytes: "binary", text: "text", json: "JSON", frame: "binary frame, decoded" };

interface Heading {
  readonly number: number;
  readonly at_ms: number;
  readonly size: number;
  readonly form: Content["form"];
  readonly retained?: boolean;
}

export function messageText({ number, at_ms, size, form, retained }: Heading): string {
  return `Message ${number} at ${timeText(at_ms)} · ${sizeText(size)} · ${FORMS[form]}${retained ? " · retained" : ""}`;
}

/** Three significant figures at most, and no more decimals than matter. */
function brief(value: number): string {
  return String(Math.abs(value) >= 100 ? Math.round(value) : Number(value.toFixed(Math.abs(value) >= 1 ? 1 : 2)));
}

export function rateText(rate_hz: number): string {
  if (rate_hz === 0) return "";
  return rate_hz < 0.1 ? `${brief(3600 * rate_hz)}/h` : `${brief(rate_hz)}/s`;
}

export function sizeText(bytes: number | undefined): string {
  if (bytes === undefined) return "";
  return bytes < 1e3 ? `${Math.round(bytes)} B` : bytes < 1e6 ? `${brief(bytes / 1e3)} kB` : `${brief(bytes / 1e6)} MB`;
}

const SPANS = [["d", 86_400_000], ["h", 3_600_000], ["min", 60_000], ["s", 1000]] as const;

export function spanText(span_ms: number | undefined): string {
  if (span_ms === undefined) return "";
  const [unit, size_ms] = SPANS.find(([, size_ms]) => Math.abs(span_ms) >= size_ms) ?? ["ms", 1];
  return `${brief(span_ms / size_ms)} ${unit}`;
}

/** Milliseconds would only flicker. */
export function ageText(age_ms: number | undefined): string {
  if (age_ms === undefined) return "never";
  return age_ms < 1000 ? "now" : spanText(1000 * Math.floor(age_ms / 1000));
}

/** A value of a plot, which may be a time since 1970 or a millionth. */
export function numberText(value: number): string {
  return String(Math.abs(value) >= 1e5 ? Math.round(value) : Number(value.toPrecision(5)));
}

/** Where a value lies on a plot's axis, from 0 to 1. It halves them, since two finite numbers can be infinitely apart. */
export function shareOf(value: number, from: number, to: number): number {
  return to > from ? Math.min(1, Math.max(0, (value / 2 - from / 2) / (to / 2 - from / 2) || 0)) : 0.5;
}

/** `14:03:59.120`, in this machine's zone. */
export function timeText(at_ms: number): string {
  const date = new Date(at_ms);
  return `${date.toTimeString().slice(0, 8)}.${String(date.getMilliseconds()).padStart(3, "0")}`;
}
