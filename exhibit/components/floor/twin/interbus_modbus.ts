import type { Clock } from "../../../../core/clock.ts";
import type { Place } from "../../../../edge/floor/interbus/config.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";

/** Registers that exist, high byte first. */
export interface Block extends Place {
  readonly bytes: DataView;
}

/** From Modbus Application Protocol 1.1b3, and its header on TCP. */
const HEADER = { length: 4, unit: 6, bytes: 7 };
const FUNCTION = { read_holding: 3, read_input: 4, write: 16 };
const EXCEPTION = { flag: 0x80, function: 1, address: 2, value: 3, no_target: 11 };
const MAX_REGISTERS = { read: 125, write: 123 };
const ANSWER_MS = 1;

/** The Modbus TCP side of a simulated gateway. */
export function modbusServer(unit: number, blocks: readonly Block[], clock: Clock): SimulatedDevice {
  return (host) => {
    const pending: number[] = [];
    let open = true;
    return {
      close() {
        open = false;
      },
      write(bytes) {
        for (const byte of bytes) pending.push(byte);
        while (pending.length >= HEADER.bytes && pending.length >= HEADER.unit + wordAt(pending, HEADER.length)) {
          const frame = pending.splice(0, HEADER.unit + wordAt(pending, HEADER.length));
          const request = frame.slice(HEADER.bytes);
          const body = frame[HEADER.unit] === unit ? answer(request, blocks) : refusal(request, EXCEPTION.no_target);
          const reply = Uint8Array.of(
            ...frame.slice(0, HEADER.length),
            0,
            body.length + 1,
            frame[HEADER.unit],
            ...body,
          );
          clock.after(ANSWER_MS, () => open && host.data(reply));
        }
      },
    };
  };
}

function answer(request: readonly number[], blocks: readonly Block[]): number[] {
  const code = request[0];
  const address = wordAt(request, 1);
  const count = wordAt(request, 3);
  if (!Object.values(FUNCTION).includes(code)) return refusal(request, EXCEPTION.function);
  const writing = code === FUNCTION.write;
  const values = request.slice(6);
  if (count < 1 || count > MAX_REGISTERS[writing ? "write" : "read"] || (writing && values.length !== 2 * count)) {
    return refusal(request, EXCEPTION.value);
  }
  const block = blocks.find((each) =>
    each.table === (code === FUNCTION.read_input ? "input" : "holding") && address >= each.address &&
    2 * (address + count - each.address) <= each.bytes.byteLength
  );
  if (block === undefined) return refusal(request, EXCEPTION.address);
  const registers = new Uint8Array(block.bytes.buffer, 2 * (address - block.address), 2 * count);
  if (!writing) return [code, registers.length, ...registers];
  registers.set(values);
  return request.slice(0, 5);
}

function refusal([code]: readonly number[], exception: number): number[] {
  return [code | EXCEPTION.flag, exception];
}

function wordAt(bytes: readonly number[], at: number): number {
  return bytes[at] << 8 | bytes[at + 1];
}
