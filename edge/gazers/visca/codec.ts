// VISCA's packets. A message is what lies between a packet's header and its terminator.

export type Message = readonly number[];

export const BROADCAST = 8;
export const MAX_CAMERAS = 7;
const TERMINATOR = 0xff;
const MAX_PACKET = 16;

export const ADDRESS_SET: Message = [0x30, 0x01];
/** IF_Clear: empties both command buffers and cancels what is running. */
export const CLEAR: Message = [0x01, 0x00, 0x01];
export const ASK_ZOOM: Message = [0x09, 0x04, 0x47];

const ERRORS: Readonly<Record<number, ErrorCause>> = {
  0x01: "syntax",
  0x02: "syntax",
  0x03: "busy",
  0x04: "cancelled",
  0x05: "no-socket",
};
export type ErrorCause = "syntax" | "busy" | "cancelled" | "no-socket" | "not-now";

/** What one camera says. */
export type Reply =
  | { readonly kind: "ack" | "done"; readonly socket: number }
  | { readonly kind: "error"; readonly socket: number; readonly cause: ErrorCause }
  | { readonly kind: "answer"; readonly data: Message };

/** What comes up the line. */
export type Heard =
  | { readonly kind: "reply"; readonly address: number; readonly reply: Reply }
  | { readonly kind: "addressed" | "cleared" | "network-change" };

export function packet(address: number, message: Message): Uint8Array {
  return Uint8Array.of(0x80 + address, ...message, TERMINATOR);
}

/** A value, signed or not, as bytes of one nibble each, with the highest first. */
export function nibbles(value: number, count = 4): number[] {
  return Array.from({ length: count }, (_, i) => value >> 4 * (count - 1 - i) & 0xf);
}

export function fromNibbles(data: Message): number {
  return data.reduce((value, nibble) => value << 4 | nibble & 0xf, 0);
}

export function cameraCommand(...bytes: number[]): Message {
  return [0x01, 0x04, ...bytes];
}

export function zoomTo(position: number): Message {
  return cameraCommand(0x47, ...nibbles(position));
}

/** `widths` has the number of nibbles in the pan position and in the tilt position. */
export function panTiltTo(
  pan: number,
  tilt: number,
  panSpeed: number,
  tiltSpeed: number,
  widths: { readonly pan?: number; readonly tilt?: number } = {},
): Message {
  return [0x01, 0x06, 0x02, panSpeed, tiltSpeed, ...nibbles(pan, widths.pan), ...nibbles(tilt, widths.tilt)];
}

export function cancel(socket: number): Message {
  return [0x20 + socket];
}

/** Undefined for a packet that no camera should send. */
export function readPacket(bytes: Message): Heard | undefined {
  const [header, second] = bytes;
  if (bytes.length < 3 || header < 0x80) return undefined;
  if (header === 0x80 + BROADCAST) return { kind: second === ADDRESS_SET[0] ? "addressed" : "cleared" };
  if (second === 0x38) return { kind: "network-change" };
  const reply = readReply(second >> 4, second & 0xf, bytes.slice(2, -1));
  return reply && { kind: "reply", address: (header >> 4) - 8, reply };
}

function readReply(type: number, socket: number, data: Message): Reply | undefined {
  if (type === 4) return { kind: "ack", socket };
  if (type === 5) return data.length === 0 ? { kind: "done", socket } : { kind: "answer", data };
  if (type === 6) return { kind: "error", socket, cause: ERRORS[data[0]] ?? "not-now" };
}

/** Cuts a stream into packets. There is no length or checksum, so noise costs the packet that it falls in. */
export class PacketSplitter {
  #bytes: number[] = [];

  push(chunk: Iterable<number>): Message[] {
    const packets: Message[] = [];
    for (const byte of chunk) {
      // Only a header or a terminator has its top bit set, in the replies that the driver asks for.
      if (byte >= 0x80 && byte !== TERMINATOR || this.#bytes.length === MAX_PACKET) this.#bytes = [];
      this.#bytes.push(byte);
      if (byte === TERMINATOR) packets.push(this.#bytes.splice(0));
    }
    return packets;
  }
}
