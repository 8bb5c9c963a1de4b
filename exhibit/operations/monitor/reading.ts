import { jsonExcess } from "../../../core/json.ts";
import { isRecord } from "../../../core/yaml_source.ts";
import { conforming, decode, fromJson, Malformed, type Stamp } from "../../../mqtt/payload.ts";
import type { Contract } from "./contract.ts";

/** What a payload holds. */
export type Content =
  | { readonly form: "empty" | "bytes" }
  | { readonly form: "text"; readonly text: string }
  | { readonly form: "json"; readonly text: string; readonly value: unknown }
  /** One of the catalogue's binary frames, decoded. */
  | { readonly form: "frame"; readonly value: unknown };

export interface Reading extends Partial<Stamp> {
  readonly content: Content;
  /** Why its topic's listeners would drop it. */
  readonly fault?: string;
}

const decoder = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** Reads anybody's payload. `size` is that of the whole, if only its start is given. */
export function read(bytes: Uint8Array, contract?: Contract, size = bytes.length): Reading {
  if (size === 0) return { content: { form: "empty" } };
  if (size > bytes.length) return { content: startOf(bytes) };
  if (contract && "binary" in contract.declared) {
    const frame = decode(contract.declared, bytes);
    if (frame instanceof Malformed) return { content: contentOf(bytes), fault: frame.cause };
    const { value, ...stamp } = frame;
    return { content: { form: "frame", value: { ...stamp, ...value as object } }, ...stamp };
  }
  const content = contentOf(bytes);
  const fields = content.form === "json" && isRecord(content.value) ? content.value : undefined;
  return {
    content,
    seq: Number.isSafeInteger(fields?.seq) ? fields!.seq as number : undefined,
    t_ms: isDate(fields?.t_ms) ? fields.t_ms : undefined,
    fault: contract && faultIn(fields ?? fromJson(bytes), contract),
  };
}

/** Others use the same key for the time since a board started. This range is from 2001 to 2286. */
function isDate(t_ms: unknown): t_ms is number {
  return typeof t_ms === "number" && t_ms >= 1e12 && t_ms < 1e13;
}

function faultIn(fields: Record<string, unknown> | Malformed, { declared, isReply }: Contract): string | undefined {
  if (fields instanceof Malformed) return fields.cause;
  if ("binary" in declared || (isReply && fields.ok === false)) return undefined;
  const checked = isReply && declared.kind === "command"
    ? conforming(declared.reply, fields.result)
    : conforming(declared.schema, fields);
  return checked instanceof Malformed ? checked.cause : undefined;
}

function contentOf(bytes: Uint8Array): Content {
  let text: string;
  try {
    text = decoder.decode(bytes);
  } catch {
    return { form: "bytes" };
  }
  // A parse that fails costs ten that succeed, so plain words are not tried. Nor is JSON past its limits.
  if (/^\s*([[{"]|(true|false|null|-?\d[\d.eE+-]*)\s*$)/.test(text) && !jsonExcess(text)) {
    try {
      return { form: "json", text, value: JSON.parse(text) };
    } catch { /* It only began like JSON. */ }
  }
  return text.includes("\0") ? { form: "bytes" } : { form: "text", text };
}

function startOf(bytes: Uint8Array): Content {
  try {
    // Streaming forgives a character that the cut has split.
    const text = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true }).decode(bytes, { stream: true });
    return text.includes("\0") ? { form: "bytes" } : { form: "text", text };
  } catch {
    return { form: "bytes" };
  }
}
