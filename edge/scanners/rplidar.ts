// The requests and answers of Slamtec's RPLIDAR, for its standard scan. Numbers are little-endian.
import { Buffer } from "node:buffer";
import type { Sample } from "./scan.ts";

export const REQUEST_MARK = 0xa5;
/** A request whose code has its top bit set is followed by a length, a payload and a checksum. */
export const REQUESTS = { scan: 0x20, stop: 0x25, reset: 0x40, health: 0x52, motor: 0xf0 } as const;
/** Each answer starts with two marks, 30 bits of length, 2 bits that say whether it repeats, and a type. */
export const HEALTH_DESCRIPTOR: Uint8Array = Uint8Array.of(0xa5, 0x5a, 3, 0, 0, 0, 0x06);
export const SCAN_DESCRIPTOR: Uint8Array = Uint8Array.of(0xa5, 0x5a, 5, 0, 0, 0x40, 0x81);
export const HEALTH = { good: 0, warning: 1, error: 2 } as const;
const HEALTH_BYTES = 3;
export const NODE_BYTES = 5;
/** A node has only two check bits, so the stream is trusted once so many in a row are sound and turn one way. */
const NODES_TO_LOCK = 8;
/** From one node to the next. An A1 corrects each angle by the range, by up to about 8°. */
const MAX_TURN_DEG = 20;
/** The step from node to node starts as an A1's, and is then a mean over about so many nodes. */
const STEP = { first_deg: 1, nodes: 500 };
/** What the scanner gives for a good return. */
const USUAL_QUALITY = 47;

export function request(name: Exclude<keyof typeof REQUESTS, "motor">): Uint8Array {
  return Uint8Array.of(REQUEST_MARK, REQUESTS[name]);
}

/** Sets the duty of an A2's or an A3's motor, from 0 to 1023. */
export function motorRequest(duty: number): Uint8Array {
  const bytes = [REQUEST_MARK, REQUESTS.motor, 2, duty & 0xff, duty >> 8];
  return Uint8Array.of(...bytes, bytes.reduce((sum, byte) => sum ^ byte));
}

export function encodeNode({ clockwise_deg, range_m }: Sample, startsTurn: boolean): Uint8Array {
  const angle = Math.floor(64 * clockwise_deg) << 1 | 1;
  const range = Math.round(4000 * range_m);
  const first = (range > 0 ? USUAL_QUALITY << 2 : 0) | (startsTurn ? 0b01 : 0b10);
  return Uint8Array.of(first, angle & 0xff, angle >> 8, range & 0xff, range >> 8);
}

/** Undefined unless the start flag differs from its inverse, the check bit is set and the angle is one. */
function nodeAt(bytes: Buffer, at: number): Sample | undefined {
  const flags = bytes[at] & 0b11;
  const clockwise_deg = (bytes.readUInt16LE(at + 1) >> 1) / 64;
  if (flags === 0b00 || flags === 0b11 || (bytes[at + 1] & 1) === 0 || clockwise_deg > 360) return undefined;
  return { clockwise_deg: clockwise_deg % 360, range_m: bytes.readUInt16LE(at + 3) / 4000 };
}

function turn_deg(from: Sample, to: Sample): number {
  return (to.clockwise_deg - from.clockwise_deg + 540) % 360 - 180;
}

/** Finds the nodes that follow a scan's descriptor, and finds them again after bytes have been lost or damaged. */
export class NodeReader {
  /** Bytes that were of no good node. */
  dropped = 0;
  #rest: Uint8Array = new Uint8Array(0);
  /** The latest node, while the stream is trusted. */
  #latest: Sample | undefined;

  read(chunk: Uint8Array): Sample[] {
    const bytes = Buffer.concat([this.#rest, chunk]);
    const samples: Sample[] = [];
    let at = 0;
    while (at + NODE_BYTES * (this.#latest ? 1 : NODES_TO_LOCK) <= bytes.length) {
      const node = nodeAt(bytes, at);
      const follows = node &&
        (this.#latest ? Math.abs(turn_deg(this.#latest, node)) < MAX_TURN_DEG : beginsRun(bytes, at));
      this.#latest = follows ? node : undefined;
      if (follows) samples.push(node);
      else this.dropped++;
      at += follows ? NODE_BYTES : 1;
    }
    this.#rest = bytes.subarray(at);
    return samples;
  }
}

function beginsRun(bytes: Buffer, at: number): boolean {
  let latest = nodeAt(bytes, at)!;
  let forward = 0;
  for (let i = 1; i < NODES_TO_LOCK; i++) {
    const node = nodeAt(bytes, at + NODE_BYTES * i);
    if (node === undefined || Math.abs(turn_deg(latest, node)) >= MAX_TURN_DEG) return false;
    if (turn_deg(latest, node) > 0) forward++;
    latest = node;
  }
  return forward >= NODES_TO_LOCK - 2;
}

/**
 * Puts samples with no return in line with the others. An A1 corrects an angle only where it has a range, so the rest
 * come about 7° ahead, and the edge of an open door would seem to have no samples at all.
 */
export class MissAligner {
  #step_deg = STEP.first_deg;
  /** How far the present run of misses is ahead of the return before it. */
  #lead_deg = 0;
  #latest: Sample | undefined;

  align(sample: Sample): Sample {
    const latest = this.#latest;
    this.#latest = sample;
    if (latest === undefined) return sample;
    const turned_deg = turn_deg(latest, sample);
    // A longer turn is a gap in the stream.
    if (Math.abs(turned_deg) < MAX_TURN_DEG) {
      if (latest.range_m > 0 && sample.range_m === 0) this.#lead_deg = turned_deg - this.#step_deg;
      this.#step_deg += (turned_deg - this.#step_deg) / STEP.nodes;
    }
    if (sample.range_m > 0) return sample;
    return { clockwise_deg: (sample.clockwise_deg - this.#lead_deg + 360) % 360, range_m: 0 };
  }
}

/** Waits for an answer among whatever else is on the line, such as the end of a scan or the greeting after a reset. */
export class AnswerReader {
  #held: Uint8Array = new Uint8Array(0);

  constructor(private readonly descriptor: Uint8Array) {}

  /** Once the answer has come: all that follows its descriptor, which for health is at least the whole report. */
  read(chunk: Uint8Array): Buffer | undefined {
    const bytes = Buffer.concat([this.#held, chunk]);
    const start = bytes.indexOf(this.descriptor) + this.descriptor.length;
    const least = this.descriptor === HEALTH_DESCRIPTOR ? HEALTH_BYTES : 0;
    if (start >= this.descriptor.length && bytes.length >= start + least) return bytes.subarray(start);
    this.#held = bytes.subarray(-(this.descriptor.length + least));
    return undefined;
  }
}
