// PJLink class 1 (JBMIA), with the SHA-256 login of version 2.10. Lines are given without their carriage return.
import { Buffer } from "node:buffer";
import { createHash } from "node:crypto";
import { type PartFault, PROJECTOR_PARTS } from "../../mqtt/topics/projectors.ts";

export const ERRORS = { unknown: "ERR1", parameter: "ERR2", busy: "ERR3", failure: "ERR4" } as const;
/** A projector's states, by the digit of `POWR`. */
export const POWER_STATES = ["off", "on", "cooling", "warming"] as const;
export const ASK_FOR_SHA256 = "PJLINK 2";
export const NONCE_BYTES = 16;
const INPUT_KINDS = ["rgb", "video", "digital", "storage", "network"];

export interface Request {
  readonly command: "POWR" | "INPT" | "ERST" | "LAMP";
  /** `?` makes it a query. */
  readonly parameter: string;
}

export function requestLine({ command, parameter }: Request): string {
  return `%1${command} ${parameter}`;
}

/** What follows the equals sign, if the line answers this request. */
export function resultOf(line: string, { command }: Request): string | undefined {
  const [, answered, result] = /^%[12](\w{4})=(.*)$/.exec(line.toUpperCase()) ?? [];
  return answered === command ? result.trim() : undefined;
}

export type Greeting =
  | { readonly login: "none" | "refused" }
  | { readonly login: "md5" | "sha256"; readonly challenge: string };

export function greetingOf(line: string): Greeting | undefined {
  if (/^PJLINK 0$/i.test(line)) return { login: "none" };
  if (/^PJLINK ERRA$/i.test(line)) return { login: "refused" };
  const [, md5, sha256] = /^PJLINK (?:1 (\S{8})|2 ([\da-f]{32}))$/i.exec(line) ?? [];
  return md5 ? { login: "md5", challenge: md5 } : sha256 ? { login: "sha256", challenge: sha256 } : undefined;
}

/** What goes before a connection's first request. */
export function md5Proof(challenge: string, password: string): string {
  return createHash("md5").update(challenge + password).digest("hex");
}

/** The proof of a password for SHA-256 authentication. `nonce` is the controller's own random bytes. */
export function sha256Proof(challenge: string, password: string, nonce: Uint8Array): string {
  const mixed = Buffer.from(Buffer.from(challenge, "hex").map((byte, i) => byte ^ nonce[i]));
  const digest = createHash("sha256").update(mixed.toString("hex") + password).digest("hex");
  return Buffer.from(nonce).toString("hex") + digest;
}

/** The parameter of `INPT` for a name such as `digital-1`. */
export function inputCode(name: string): string | undefined {
  const [, kind, number] = /^([a-z]+)[- ]?([1-9])$/.exec(name.toLowerCase()) ?? [];
  return INPUT_KINDS.includes(kind) ? `${INPUT_KINDS.indexOf(kind) + 1}${number}` : undefined;
}

/** Undefined if the result of `ERST` is not a status. */
export function faultsOf(result: string): PartFault[] | undefined {
  if (!/^[012]{6}$/.test(result)) return undefined;
  return PROJECTOR_PARTS.flatMap((part, i) =>
    result[i] === "0" ? [] : { part, level: result[i] === "1" ? "warning" : "error" }
  );
}

/** Each lamp's hours from the result of `LAMP`, which also says whether it is lit. Undefined if that is malformed. */
export function lampHoursOf(result: string): number[] | undefined {
  if (!/^(\d{1,5} [01] ){1,8}$/.test(`${result} `)) return undefined;
  return result.split(" ").filter((_, i) => i % 2 === 0).map(Number);
}

/** Far more than the longest line, which is a proof of 96 characters and a request of 136. */
const MAX_LINE = 1024;

/** Cuts a stream into lines. Some projectors add a line feed or a NUL to the carriage return. */
export class Lines {
  #pending = "";

  push(bytes: Uint8Array): string[] {
    const lines = (this.#pending + Buffer.from(bytes).toString("latin1")).replaceAll("\0", "").split(/[\r\n]/);
    this.#pending = lines.pop()!.slice(0, MAX_LINE);
    return lines.map((line) => line.trim()).filter((line) => line !== "");
  }
}

export function lineBytes(line: string): Uint8Array {
  return Buffer.from(`${line}\r`, "latin1");
}
