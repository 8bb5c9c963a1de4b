const BYTE_TABLE = Uint16Array.from({ length: 256 }, (_, byte) => {
  let crc = byte << 8;
  for (let bit = 0; bit < 8; bit++) crc = crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1;
  return crc;
});

function withByte(crc: number, byte: number): number {
  return ((crc << 8) & 0xffff) ^ BYTE_TABLE[(crc >> 8) ^ byte];
}

/** Row n holds the CRC of each byte followed by n zeros, so that four bytes are taken at once ("slicing by 4"). */
const SLICES = Uint16Array.from({ length: 4 * 256 }, (_, at) => {
  let crc = BYTE_TABLE[at & 0xff];
  for (let zeros = at >> 8; zeros > 0; zeros--) crc = withByte(crc, 0);
  return crc;
});

/** CRC-16/CCITT-FALSE: INTERBUS's polynomial x^16 + x^12 + x^5 + 1, starting from all ones, high bit first. */
export function crc16(bytes: Uint8Array, start = 0, end: number = bytes.length): number {
  let crc = 0xffff;
  let i = start;
  for (; i + 4 <= end; i += 4) {
    crc = SLICES[0x300 + (bytes[i] ^ (crc >> 8))] ^ SLICES[0x200 + (bytes[i + 1] ^ (crc & 0xff))] ^
      SLICES[0x100 + bytes[i + 2]] ^ SLICES[bytes[i + 3]];
  }
  for (; i < end; i++) crc = withByte(crc, bytes[i]);
  return crc;
}
