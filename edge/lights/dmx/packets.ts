import { Buffer } from "node:buffer";
import { pooledBytes } from "../../../core/pooled_bytes.ts";
import { UNIVERSE_SLOTS } from "../../../mqtt/topics/lights.ts";
import type { UniverseConfig } from "./config.ts";

/** Who is sending. */
export interface Source {
  readonly name: string;
  /** 16 bytes that stay the same from run to run. */
  readonly cid: Uint8Array;
}

/** Wraps one universe's frames, counting them as its protocol asks. Each packet is new, since sending takes time. */
export interface Packer {
  frame(slots: Uint8Array): Uint8Array;
  /** What tells a receiver that the stream has ended on purpose. */
  ending(slots: Uint8Array): Uint8Array[];
  /** A frame that a receiver takes wherever the count has got to. */
  uncounted(slots: Uint8Array): Uint8Array[];
}

const ascii = (text: string): Uint8Array => new TextEncoder().encode(text);
const bigEndian = (value: number): number[] => [value >> 8, value & 255];

function packet(head: ArrayLike<number>, slots: Uint8Array, tail = 0): Uint8Array {
  const bytes = pooledBytes(head.length + slots.length + tail);
  bytes.set(head);
  bytes.set(slots, head.length);
  return bytes;
}

const ARTNET = { opcode: [0x00, 0x50], version: [0, 14], sequence_at: 12 };

/** An ArtPoll that asks for one reply, with no reports of changes and no diagnostics. */
export const ART_POLL: Uint8Array = Uint8Array.of(...ascii("Art-Net\0"), 0x00, 0x20, ...ARTNET.version, 0, 0);
const ART_POLL_REPLY_START = Buffer.from("Art-Net\0\x00\x21", "latin1");

export function isArtPollReply(bytes: Uint8Array): boolean {
  return ART_POLL_REPLY_START.equals(bytes.subarray(0, ART_POLL_REPLY_START.length));
}

function artnet(number: number): Packer {
  const head = Uint8Array.of(
    ...[...ascii("Art-Net\0"), ...ARTNET.opcode, ...ARTNET.version],
    ...[0, 0, number & 255, number >> 8, ...bigEndian(UNIVERSE_SLOTS)],
  );
  return {
    frame(slots) {
      // 0 would turn the receiver's ordering off.
      head[ARTNET.sequence_at] = head[ARTNET.sequence_at] % 255 + 1;
      return packet(head, slots);
    },
    ending: () => [],
    uncounted: (slots) => [packet(head, slots).fill(0, ARTNET.sequence_at, ARTNET.sequence_at + 1)],
  };
}

/** A receiver drops a packet that is up to 19 behind the last, so it takes two of these, and then a new run's first. */
const SPACED_SEQUENCE = [64, 128, 192];
const SACN = { head: 126, name_bytes: 63, sequence_at: 111, options_at: 112, terminated: 0x40, endings: 3 };

/** ANSI E1.31: a root layer, a framing layer and a DMP layer, each with its flags and length. */
function sacn(number: number, priority: number, { name, cid }: Source): Packer {
  const head = new Uint8Array(SACN.head);
  const layer = (at: number, ...rest: number[]): void =>
    head.set([...bigEndian(0x7000 + SACN.head + UNIVERSE_SLOTS - at), ...rest], at);
  head.set([0, 0x10, 0, 0, ...ascii("ASC-E1.17")]);
  layer(16, 0, 0, 0, 4, ...cid);
  layer(38, 0, 0, 0, 2, ...ascii(name).subarray(0, SACN.name_bytes));
  head.set([priority, 0, 0, 255, 0, ...bigEndian(number)], 108);
  layer(115, 0x02, 0xa1, 0, 0, 0, 1, ...bigEndian(UNIVERSE_SLOTS + 1));
  const next = (slots: Uint8Array, options: number): Uint8Array => {
    head[SACN.sequence_at]++;
    head[SACN.options_at] = options;
    return packet(head, slots);
  };
  return {
    frame: (slots) => next(slots, 0),
    ending: (slots) => Array.from({ length: SACN.endings }, () => next(slots, SACN.terminated)),
    uncounted: (slots) =>
      SPACED_SEQUENCE.map((count) => packet(head, slots).fill(count, SACN.sequence_at, SACN.sequence_at + 1)),
  };
}

const ENTTEC = { start: 0x7e, send_dmx: 6, end: 0xe7 };

function enttec(): Packer {
  const head = [ENTTEC.start, ENTTEC.send_dmx, ...bigEndian(UNIVERSE_SLOTS + 1).reverse(), 0];
  const frame = (slots: Uint8Array): Uint8Array => packet(head, slots, 1).fill(ENTTEC.end, -1);
  return { frame, ending: () => [], uncounted: (slots) => [frame(slots)] };
}

export function packerFor({ protocol, number, priority }: UniverseConfig, source: Source): Packer {
  return protocol === "artnet" ? artnet(number) : protocol === "sacn" ? sacn(number, priority, source) : enttec();
}
