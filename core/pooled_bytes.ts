const POOL_BYTES = 16 * 1024;
/** Keeps each piece fit for any typed array. */
const ALIGNMENT = 8;

let pool = new ArrayBuffer(POOL_BYTES);
let used = 0;

/**
 * Zeroed bytes for a frame or a packet, at a fraction of the cost of a buffer of their own. They are a view of a larger
 * buffer, which lives as long as any of its views does, so they are not for what is kept long.
 */
export function pooledBytes(length: number): Uint8Array {
  if (length > POOL_BYTES / 4) return new Uint8Array(length);
  if (used + length > POOL_BYTES) {
    pool = new ArrayBuffer(POOL_BYTES);
    used = 0;
  }
  const bytes = new Uint8Array(pool, used, length);
  used += ALIGNMENT * Math.ceil(length / ALIGNMENT);
  return bytes;
}
