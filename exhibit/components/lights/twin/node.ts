import { Buffer } from "node:buffer";
import type { UniverseConfig } from "../../../../edge/lights/dmx/config.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";

/** How to find a protocol's packets in a stream, since a twin in another process is reached over TCP. */
interface Wire {
  readonly magic: Buffer;
  /** Enough to hold the length. */
  readonly head: number;
  size(packet: Buffer): number;
  /** Undefined for a packet that is not this node's, or not to be shown. */
  slots(packet: Buffer, number: number): Uint8Array | undefined;
}

const WIRES: Record<UniverseConfig["protocol"], Wire> = {
  artnet: {
    magic: Buffer.from("Art-Net\0\0\x50", "latin1"),
    head: 18,
    size: (packet) => 18 + packet.readUInt16BE(16),
    slots: (packet, number) => packet.readUInt16LE(14) === number ? packet.subarray(18) : undefined,
  },
  sacn: {
    magic: Buffer.from("\0\x10\0\0ASC-E1.17\0\0\0", "latin1"),
    head: 126,
    size: (packet) => Math.max(126, 16 + (packet.readUInt16BE(16) & 0x0fff)),
    slots: (packet, number) =>
      packet.readUInt16BE(113) === number && packet[125] === 0 && (packet[112] & 0xc0) === 0
        ? packet.subarray(126)
        : undefined,
  },
  enttec: {
    magic: Buffer.from([0x7e, 6]),
    head: 4,
    size: (packet) => 5 + Math.min(600, packet.readUInt16LE(2)),
    slots: (packet) => packet[4] === 0 && packet.at(-1) === 0xe7 ? packet.subarray(5, -1) : undefined,
  },
};

const ART_POLL = { magic: Buffer.from("Art-Net\0\0\x20", "latin1"), size: 14 };

/** The ArtPollReply of a node with one DMX output. */
function pollReply(number: number): Uint8Array {
  const reply = Buffer.alloc(239);
  reply.write("Art-Net\0\0\x21", "latin1");
  reply.writeUInt16LE(6454, 14);
  reply.set([number >> 8, number >> 4 & 0xf], 18);
  reply.write("Twin", 26);
  reply.set([0, 1, 0x80], 172);
  reply[190] = number & 0xf;
  return reply;
}

/** An Art-Net or sACN node, or a USB box. Like most, it repeats its last frame when its sender goes quiet. */
export class SimulatedNode {
  /** What is on the DMX cable. */
  readonly slots = new Uint8Array(512);
  frames = 0;
  /** Without power it takes nothing and says nothing. */
  isPowered = true;
  /** Some cheap Art-Net nodes never do. */
  answersPolls = true;

  constructor(private readonly config: Pick<UniverseConfig, "protocol" | "number">) {}

  readonly device: SimulatedDevice = (host) => {
    const wire = WIRES[this.config.protocol];
    let pending: Buffer = Buffer.alloc(0);
    const write = (bytes: Uint8Array): void => {
      if (!this.isPowered) return;
      pending = pending.length > 0
        ? Buffer.concat([pending, bytes])
        : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
      while (pending.length >= Math.min(wire.head, ART_POLL.size)) {
        if (this.config.protocol === "artnet" && ART_POLL.magic.every((byte, i) => byte === pending[i])) {
          pending = pending.subarray(ART_POLL.size);
          if (this.answersPolls) host.data(pollReply(this.config.number));
          continue;
        }
        if (pending.length < wire.head) return;
        if (wire.magic.some((byte, i) => byte !== pending[i])) {
          pending = pending.subarray(1);
          continue;
        }
        const size = wire.size(pending);
        if (pending.length < size) return;
        const slots = wire.slots(pending.subarray(0, size), this.config.number);
        if (slots) this.slots.set(slots.subarray(0, this.slots.length));
        if (slots) this.frames++;
        pending = pending.subarray(slots ? size : 1);
      }
    };
    return { write, close() {} };
  };
}
