/** Linux's request to clear modem lines, TIOCMBIC, and the bit of the DTR line. */
const CLEAR_LINES = 0x5417;
const DTR = 0x002;

/**
 * Clears a serial port's DTR line, which opening the port has set, and which `stty` cannot clear at a working speed.
 * It does nothing beyond Linux, or on a port that has no such line, such as a pseudo-terminal.
 */
export function clearDtr(descriptor: number): void {
  if (Deno.build.os !== "linux") return;
  const libc = Deno.dlopen("libc.so.6", { ioctl: { parameters: ["i32", "usize", "buffer"], result: "i32" } });
  try {
    libc.symbols.ioctl(descriptor, BigInt(CLEAR_LINES), Int32Array.of(DTR));
  } finally {
    libc.close();
  }
}
