// The three ways in which VISCA's packets travel.
import { ADDRESS_SET, BROADCAST, CLEAR, type Heard, packet, PacketSplitter, readPacket } from "./codec.ts";

export const PROTOCOLS = ["chain", "ip", "bare"] as const;
export type Protocol = typeof PROTOCOLS[number];

export type Arrival = Heard | { readonly kind: "sequence-reset" | "sequence-error" };

/** One opening of a line. */
export interface Framing {
  /** What to send before anything else, in order, and the answer to each. */
  readonly greetings: readonly { readonly bytes: Uint8Array; readonly answer: Arrival["kind"] }[];
  wrap(packet: Uint8Array): Uint8Array;
  unwrap(bytes: Uint8Array): Arrival[];
}

export function framingFor(protocol: Protocol): Framing {
  if (protocol === "ip") return new IpFraming();
  const splitter = new PacketSplitter();
  return {
    greetings: protocol === "bare" ? [] : [
      { bytes: packet(BROADCAST, ADDRESS_SET), answer: "addressed" },
      { bytes: packet(BROADCAST, CLEAR), answer: "cleared" },
    ],
    wrap: (bytes) => bytes,
    unwrap: (bytes) => splitter.push(bytes).flatMap((each) => readPacket(each) ?? []),
  };
}

const TYPE = { command: 0x0100, inquiry: 0x0110, control: 0x0200 };
const HEADER_BYTES = 8;
const RESET = 0x01;

function envelope(type: number, sequence: number, payload: ArrayLike<number>): Uint8Array {
  const bytes = new Uint8Array(HEADER_BYTES + payload.length);
  const header = new DataView(bytes.buffer);
  header.setUint16(0, type);
  header.setUint16(2, payload.length);
  header.setUint32(4, sequence);
  bytes.set(payload, HEADER_BYTES);
  return bytes;
}

/** Sony's VISCA over IP. Replies' sequence numbers are not read, since some cameras always answer with 1. */
class IpFraming implements Framing {
  readonly greetings = [{ bytes: envelope(TYPE.control, 0, [RESET]), answer: "sequence-reset" as const }];
  #sequence = 0;
  #rest: number[] = [];

  wrap(packet: Uint8Array): Uint8Array {
    this.#sequence = this.#sequence + 1 >>> 0;
    return envelope(packet[1] === 0x09 ? TYPE.inquiry : TYPE.command, this.#sequence, packet);
  }

  unwrap(bytes: Uint8Array): Arrival[] {
    const arrivals: Arrival[] = [];
    let rest = this.#rest.concat(Array.from(bytes));
    while (rest.length >= HEADER_BYTES) {
      const [family, , high, length] = rest;
      if (family < 1 || family > 2 || high !== 0 || length < 1 || length > 16) rest = [];
      if (rest.length < HEADER_BYTES + length) break;
      const payload = rest.splice(0, HEADER_BYTES + length).slice(HEADER_BYTES);
      const arrival: Arrival | undefined = family === 1
        ? readPacket(payload)
        : { kind: payload[0] === RESET ? "sequence-reset" : "sequence-error" };
      if (arrival) arrivals.push(arrival);
    }
    this.#rest = rest;
    return arrivals;
  }
}
