// The monitor for pipes: one JSON object on a line for each message, and for each change in what is wrong.
import { rounded } from "../../../core/arithmetic.ts";
import { MAX_PAYLOAD_BYTES } from "../../../mqtt/payload.ts";
import type { Message } from "../../../mqtt/transport.ts";
import { frameJson } from "./display.ts";
import type { Finding } from "./findings.ts";
import type { Monitor, MonitorListener } from "./monitor.ts";
import type { Content, Reading } from "./reading.ts";
import { inertJson } from "./text.ts";

export function jsonLines(monitor: Monitor, write: (line: string, isMessage: boolean) => void): MonitorListener {
  let standing = new Map<string, Finding>();
  let told: string | undefined;
  const tell = (type: string, fields: object): void =>
    write(inertJson(JSON.stringify({ type, at_ms: rounded(monitor.time.now_ms(), 1), ...fields })), false);
  return {
    message: (message, reading, at_ms) => write(inertJson(messageJson(message, reading, at_ms)), true),
    reviewed() {
      const { online, trouble, findings } = monitor;
      const connection = `${online} ${trouble}`;
      if (connection !== told) tell("connection", { online, trouble });
      told = connection;
      if (!online) return;
      const now = new Map(findings.map((finding) => [`${finding.flag} ${finding.trace.topic}`, finding]));
      for (const [key, { flag, trace: { topic } }] of standing) if (!now.has(key)) tell("resolved", { flag, topic });
      for (const [key, { flag, trace: { topic }, text }] of now) {
        if (!standing.has(key)) tell("finding", { flag, topic, text: text() });
      }
      standing = now;
    },
  };
}

function messageJson({ topic, payload, retain }: Message, { content, t_ms, fault }: Reading, at_ms: number): string {
  const head = JSON.stringify({
    type: "message",
    at_ms: rounded(at_ms, 1),
    topic,
    bytes: payload.length,
    retained: retain,
    latency_ms: t_ms === undefined || retain ? undefined : rounded(at_ms - t_ms, 1),
    fault,
    cut: payload.length > MAX_PAYLOAD_BYTES || undefined,
    form: content.form,
  });
  return `${head.slice(0, -1)}${member(content, payload)}}`;
}

function member(content: Content, payload: Uint8Array): string {
  switch (content.form) {
    case "empty":
      return "";
    case "json":
      // As it was written, so that no number loses a digit.
      return `,"value":${content.text}`;
    case "frame":
      return `,"value":${frameJson(content.value)}`;
    case "text":
      return `,"text":${JSON.stringify(content.text)}`;
    case "bytes":
      return `,"base64":"${payload.subarray(0, MAX_PAYLOAD_BYTES).toBase64()}"`;
  }
}
