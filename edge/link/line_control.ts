// What `stty` cannot do to a serial port. The numbers are Linux's, on x86-64 and arm64 alike.
import { Failure } from "../../core/errors.ts";

const REQUEST = { TIOCMBIC: 0x5417, TCGETS2: 0x802c542a, TCSETS2: 0x402c542b };
const DTR = 0x002;
/** The length of `struct termios2` in 32-bit words, and where its fields are. */
const TERMIOS2 = { words: 11, c_cflag: 2, c_ispeed: 9, c_ospeed: 10 };
/** The bits of `c_cflag` that choose the output and input rates, and the value which says that they are numbers. */
const RATE_BITS = 0x100f100f;
const BOTHER = 0x1000;

/** Rates that devices use and that have no name in termios. Any other such rate is taken for a typing mistake. */
const UNNAMED_BAUDS = [250_000, 256_000];

function ioctl(descriptor: number, request: number, argument: Uint32Array<ArrayBuffer>): boolean {
  const libc = Deno.dlopen("libc.so.6", { ioctl: { parameters: ["i32", "usize", "buffer"], result: "i32" } });
  try {
    return libc.symbols.ioctl(descriptor, BigInt(request), argument) === 0;
  } finally {
    libc.close();
  }
}

/**
 * Clears a serial port's DTR line, which opening the port has set. It does nothing beyond Linux, or on a port that has
 * no such line, such as a pseudo-terminal.
 */
export function clearDtr(descriptor: number): void {
  if (Deno.build.os === "linux") ioctl(descriptor, REQUEST.TIOCMBIC, Uint32Array.of(DTR));
}

/** Whether a rate must be set with `setUnnamedBaud`. */
export function isUnnamedBaud(baud: number): boolean {
  return Deno.build.os === "linux" && UNNAMED_BAUDS.includes(baud);
}

export function setUnnamedBaud(descriptor: number, baud: number): void {
  const termios = new Uint32Array(TERMIOS2.words);
  const isRead = ioctl(descriptor, REQUEST.TCGETS2, termios);
  termios[TERMIOS2.c_cflag] = (termios[TERMIOS2.c_cflag] & ~RATE_BITS) | BOTHER;
  termios[TERMIOS2.c_ispeed] = baud;
  termios[TERMIOS2.c_ospeed] = baud;
  if (!isRead || !ioctl(descriptor, REQUEST.TCSETS2, termios)) throw new Failure(`it cannot be set to ${baud} baud`);
}
