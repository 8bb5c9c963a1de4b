/** Returns a function that cuts a stream of bytes into records of one size. Each is the listener's to keep. */
export function recordCutter(size: number, listener: (record: Uint8Array) => void): (bytes: Uint8Array) => void {
  let [record, filled] = [new Uint8Array(size), 0];
  return (bytes) => {
    for (let at = 0; at < bytes.length;) {
      const part = bytes.subarray(at, at + size - filled);
      record.set(part, filled);
      at += part.length;
      if ((filled += part.length) < size) return;
      const whole = record;
      [record, filled] = [new Uint8Array(size), 0];
      listener(whole);
    }
  };
}
