// OSC 1.0 packets. `osc-min` does the bytes of messages; this adds limits, and the causes of refusals.
import { fromBuffer, type OscArgOutputOrArray, type OscMessageOutput, timetagToDate, toBuffer } from "osc-min";
import { causeOf, InputError, quote } from "../../core/errors.ts";

export type Argument =
  | { readonly type: "integer" | "float"; readonly value: number }
  | { readonly type: "string"; readonly value: string };

export interface Outgoing {
  readonly address: string;
  readonly args: Argument[];
}

export interface Incoming {
  readonly address: string;
  /** True and false are 1 and 0. What is neither a number nor text, such as a blob, is null. */
  readonly values: readonly (number | string | null)[];
  /** In milliseconds since 1970. Long past, for "immediately". */
  readonly due_ms: number;
}

/** What fits an Ethernet frame, with room for IPv6 and a tunnel. */
const DATAGRAM_BYTES = 1400;
const MAX_PACKET_BYTES = 8192;
const MAX_ADDRESS_LENGTH = 128;
const MAX_BUNDLE_DEPTH = 8;
/** `#bundle`, its zero, and the time tag. */
const BUNDLE_HEAD_BYTES = 16;
const IMMEDIATELY: [number, number] = [0, 1];

/** Counts and ids wrap at 2^31, and so stay positive. */
export function int(value: number | boolean): Argument {
  return { type: "integer", value: Number(value) % 2 ** 31 };
}

export function float(value: number): Argument {
  return { type: "float", value };
}

/** Always typed, or `osc-min` would send the word "bang" as an impulse. A zero would end the string early. */
export function text(value: string): Argument {
  return { type: "string", value: value.replaceAll("\0", "") };
}

export function message(address: string, ...args: Argument[]): Outgoing {
  return { address, args };
}

export function bundle(elements: Outgoing[]): Uint8Array {
  const { buffer, byteOffset, byteLength } = toBuffer({ timetag: IMMEDIATELY, elements });
  return new Uint8Array(buffer, byteOffset, byteLength);
}

/** Shares messages out, in order, among bundles that each have room for `beside` too. There is always one. */
export function portions(messages: readonly Outgoing[], beside: readonly Outgoing[] = []): Outgoing[][] {
  const taken = beside.reduce((sum, each) => sum + sizeInBundle(each), BUNDLE_HEAD_BYTES);
  // Where `beside` alone nearly fills a datagram, fragments are better than a copy of it for every message.
  const room = taken < 0.75 * DATAGRAM_BYTES ? DATAGRAM_BYTES - taken : taken;
  const all: Outgoing[][] = [[]];
  let used = 0;
  for (const each of messages) {
    const size = sizeInBundle(each);
    used += size;
    if (used > room) {
      all[all.length] = [];
      used = size;
    }
    all[all.length - 1].push(each);
  }
  return all;
}

/** The datagrams that carry these messages. */
export function bundles(messages: readonly Outgoing[]): Uint8Array[] {
  return messages.length === 0 ? [] : portions(messages).map(bundle);
}

const encoder = new TextEncoder();

function sizeInBundle({ address, args }: Outgoing): number {
  const padded = (length: number): number => length + 4 - length % 4;
  return args.reduce(
    (sum, { type, value }) => sum + (type === "string" ? padded(encoder.encode(value).length) : 4),
    4 + padded(address.length) + padded(1 + args.length),
  );
}

/** A packet's messages, in order. Throws an `InputError` if any part of it is wrong. */
export function unpack(packet: Uint8Array): Incoming[] {
  if (packet.length > MAX_PACKET_BYTES) {
    throw new InputError(`a packet of ${packet.length} bytes passes the limit of ${MAX_PACKET_BYTES}`);
  }
  return elementsOf(packet, -Infinity, 0);
}

/** `osc-min` would leave out a bundle's bad elements without a word, and so half a cue would be obeyed. */
function elementsOf(bytes: Uint8Array, outer_ms: number, depth: number): Incoming[] {
  const start = String.fromCharCode(...bytes.subarray(0, 8));
  if (start !== "#bundle\0" && !start.startsWith("/")) {
    throw new InputError("the packet is not OSC, which starts with / or #bundle");
  }
  if (bytes.length % 4 !== 0) {
    throw new InputError("the packet is not OSC, whose length is a multiple of 4; is it plain text?");
  }
  if (start.startsWith("/")) return [{ ...messageOf(bytes), due_ms: outer_ms }];
  if (depth === MAX_BUNDLE_DEPTH) throw new InputError(`bundles are nested more than ${MAX_BUNDLE_DEPTH} deep`);
  if (bytes.length < BUNDLE_HEAD_BYTES) throw new InputError("a bundle ends within its time tag");

  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const due_ms = Math.max(outer_ms, timetagToDate([view.getUint32(8), view.getUint32(12)]).getTime());
  const messages: Incoming[] = [];
  for (let at = BUNDLE_HEAD_BYTES; at < bytes.length;) {
    const end = at + 4 + view.getUint32(at);
    if (end > bytes.length) throw new InputError("an element of a bundle is longer than the bundle");
    messages.push(...elementsOf(bytes.subarray(at + 4, end), due_ms, depth + 1));
    at = end;
  }
  return messages;
}

function messageOf(bytes: Uint8Array): Omit<Incoming, "due_ms"> {
  let read: OscMessageOutput;
  try {
    read = fromBuffer(bytes) as OscMessageOutput;
  } catch (error) {
    const cause = error instanceof RangeError ? "its values do not fit its type tags" : quote(causeOf(error));
    throw new InputError(`a message is malformed: ${cause}`);
  }
  if (read.address.length > MAX_ADDRESS_LENGTH) {
    throw new InputError(`the address ${quote(read.address)} is longer than ${MAX_ADDRESS_LENGTH} characters`);
  }
  // A button may send an impulse or a nil where it has nothing to say.
  const said = read.args.filter(({ type }) => type !== "bang" && type !== "null");
  return { address: read.address, values: said.map(valueOf) };
}

function valueOf({ type, value }: OscArgOutputOrArray): number | string | null {
  if (typeof value === "object") return null;
  // The digits that a 32-bit float holds, so that cue 1.1 is not 1.100000023841858.
  if (type === "float") return Number(value.toPrecision(7));
  return typeof value === "string" ? value : Number(value);
}
