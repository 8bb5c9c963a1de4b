// What vendors' manuals say of INTERBUS (IEC 61158 type 8). docs/interbus.md lists what is unconfirmed.

/** Tiles are devices on the remote bus. The bytes are 4096 I/O points. */
export const LIMITS = { devices: 254, bytes: 512, words_on_any_master: 9 } as const;

/** A device's width in words, by its length code. Above 5 the code is not the count. 0x14 is unconfirmed. */
export const WORDS_BY_LENGTH_CODE: ReadonlyMap<number, number> = new Map([
  [0x01, 1],
  [0x02, 2],
  [0x03, 3],
  [0x04, 4],
  [0x05, 5],
  [0x0e, 6],
  [0x0f, 7],
  [0x06, 8],
  [0x07, 9],
  [0x15, 10],
  [0x16, 12],
  [0x17, 14],
  [0x12, 16],
  [0x13, 24],
  [0x11, 26],
  [0x14, 32],
]);

/** Which way a module's data goes, by the lowest two bits of its ID code. */
export const DIRECTIONS = ["no data", "outputs only", "inputs only", "inputs and outputs"] as const;
export const BOTH_DIRECTIONS = 0b11;
/** The top three bits of an ID register are fault and management messages. */
export const IDENTITY_MASK = 0x1fff;

const CYCLE = { fixed_ms: 0.2, bit_ms: 0.002, bits_per_byte: 13, overhead_bytes: 6, bits_per_coupler: 1.5 };

export function idRegister(id_code: number, length_code: number): number {
  return length_code << 8 | id_code;
}

/** Beckhoff's formula for 500 kbit/s, from the BK4000 manual. */
export function cycle_ms(bytes: number, couplers: number): number {
  const bits = CYCLE.bits_per_byte * (CYCLE.overhead_bytes + bytes) + CYCLE.bits_per_coupler * couplers;
  return CYCLE.fixed_ms + bits * CYCLE.bit_ms;
}

export function hex(value: number, digits = 2): string {
  return `0x${value.toString(16).toUpperCase().padStart(digits, "0")}`;
}
