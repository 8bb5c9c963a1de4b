/** Returns a function that cuts a stream of bytes into records of one size. Each is the listener's to keep. */
export function recordCutter(size: number, listener: (record: Uint8Array) => void): (bytes: Uint8Array) => void {
  let record = new Uint8Array(size);
  let filled = 0;
  return (bytes) => {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + size - filled);
      record.set(part, filled);
      at += part.length;
      filled += part.length;
      if (filled < size) return;
      const whole = record;
      record = new Uint8Array(size);
      filled = 0;
      listener(whole);
    }
  };
}
