import { Buffer } from "node:buffer";
import { EventEmitter } from "node:events";
import type { Socket } from "node:net";
import modbus from "jsmodbus";
import type { Diagnosis } from "../chain.ts";
import type { Place } from "./config.ts";

/** Registers in one request. Modbus allows 123 in a write, but jsmodbus 5.0.0 gives more than 120 a wrong length. */
const MAX_REGISTERS = { read: 125, write: 120 };
/** The library's timeout runs in real time, so it is put out of reach and the driver counts cycles instead. */
const NEVER_MS = 2 ** 31 - 1;

const MAP_REMEDY = "Check the register addresses and tables against the gateway's manual";
const UNIT_REMEDY = "Check the unit id, and that the gateway reaches its INTERBUS master";
/** Modbus Application Protocol 1.1b3, section 7. */
const EXCEPTIONS: Readonly<Record<number, readonly [name: string, remedy: string]>> = {
  1: ["illegal function", MAP_REMEDY],
  2: ["illegal data address", MAP_REMEDY],
  3: ["illegal data value", MAP_REMEDY],
  4: ["device failure", "Read the gateway's own diagnosis"],
  6: ["busy", "Check whether another client is using the gateway"],
  10: ["path unavailable", UNIT_REMEDY],
  11: ["target does not respond", UNIT_REMEDY],
};

/** The gateway has answered, and the answer is of no use. */
export class BusFault extends Error {
  constructor(readonly diagnosis: Diagnosis) {
    super(diagnosis[0]);
  }
}

/** Its answer makes no sense, so nothing more on this connection can be trusted. */
export class MalformedReply extends BusFault {
  constructor() {
    super(["gives answers that do not fit the requests", "Check that the link leads to a Modbus TCP gateway"]);
  }
}

/** One connection to a gateway's registers, through jsmodbus. Ask one thing at a time. */
export class Gateway {
  readonly #socket: EventEmitter;
  readonly #client: InstanceType<typeof modbus.client.TCP>;

  constructor(unit: number, write: (bytes: Uint8Array) => void) {
    // This is all that the library uses of a socket.
    this.#socket = Object.assign(new EventEmitter(), { write });
    this.#client = new modbus.client.TCP(this.#socket as Socket, unit, NEVER_MS);
    this.#socket.emit("connect");
  }

  hear(bytes: Uint8Array): void {
    try {
      this.#socket.emit("data", Buffer.from(bytes));
    } catch {
      // The library throws on an exception code that it does not know.
      this.close();
    }
  }

  /** Fails the request in hand, and with that ends the library's timer. */
  close(): void {
    this.#socket.emit("close");
  }

  /** No request ends within a `group` of registers, so a tile's words are always from one bus cycle. */
  async read({ table, address }: Place, count: number, group = 1): Promise<DataView> {
    const bytes = new Uint8Array(2 * count);
    for (const [first, length] of pieces(count, group, MAX_REGISTERS.read)) {
      const request = table === "input"
        ? this.#client.readInputRegisters(address + first, length)
        : this.#client.readHoldingRegisters(address + first, length);
      const { response } = await request.catch(explain(`read ${table}`, address + first, length));
      if (response.body.valuesAsBuffer.length !== 2 * length) throw new MalformedReply();
      bytes.set(response.body.valuesAsBuffer, 2 * first);
    }
    return new DataView(bytes.buffer);
  }

  async write({ address }: Place, bytes: Uint8Array, group: number): Promise<void> {
    for (const [first, length] of pieces(bytes.length / 2, group, MAX_REGISTERS.write)) {
      const values = Buffer.from(bytes.subarray(2 * first, 2 * (first + length)));
      await this.#client.writeMultipleRegisters(address + first, values)
        .catch(explain("write holding", address + first, length));
    }
  }
}

/** Requests that write 0 to some holding registers, for a sender that waits for no answer. */
export function clearing(unit: number, { address }: Place, count: number): Uint8Array[] {
  return Array.from(pieces(count, 1, MAX_REGISTERS.write), ([first, length], i) => {
    const body = new modbus.requests.WriteMultipleRegistersRequestBody(address + first, Buffer.alloc(2 * length));
    return new modbus.ModbusTCPRequest(i, 0, body.byteCount + 1, unit, body).createPayload();
  });
}

function* pieces(count: number, group: number, most: number): Generator<[first: number, length: number]> {
  const step = most - most % group;
  for (let first = 0; first < count; first += step) yield [first, Math.min(step, count - first)];
}

function explain(action: string, first: number, length: number): (error: unknown) => never {
  return (error) => {
    if (!(error instanceof modbus.UserRequestError)) throw error;
    const body: unknown = error.response?.body;
    if (!(body instanceof modbus.responses.ExceptionResponseBody)) throw new MalformedReply();
    const [name, remedy] = EXCEPTIONS[body.code] ?? ["unusual", "Look that up in the gateway's manual"];
    const registers = length === 1 ? `register ${first}` : `registers ${first} to ${first + length - 1}`;
    throw new BusFault([`refuses to ${action} ${registers}: Modbus exception ${body.code} (${name})`, remedy]);
  };
}
