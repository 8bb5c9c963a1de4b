import fs from "node:fs";
import tty from "node:tty";
import { causeOf, codeOf, Failure } from "../../core/errors.ts";
import { clearDtr, isUnnamedBaud, setUnnamedBaud } from "./line_control.ts";
import type { Dial } from "./link.ts";
import { openPort } from "./port.ts";

/** Eight bits, no parity, no flow control, and nothing done to the bytes. */
const RAW = ["raw", "-echo", "-iexten", "cs8", "-parenb", "clocal", "-crtscts"];
/** What `stty` is given in place of a rate that it does not know. */
const STAND_IN_BAUD = 38_400;

/** A serial port, set up with `stty`, because the `serialport` package does not run on Deno. */
export function dialSerial(path: string, baud: number, stop_bits: 1 | 2 = 1, clearsDtr = false): Dial {
  return async (events, signal) => {
    const port = await openPort(path, signal);
    const { descriptor } = port;
    let reader: tty.ReadStream;
    try {
      if (!tty.isatty(descriptor)) throw new Failure("it is not a serial port");
      await configure(path, isUnnamedBaud(baud) ? STAND_IN_BAUD : baud, stop_bits, signal);
      if (isUnnamedBaud(baud)) setUnnamedBaud(descriptor, baud);
      // The stream opens the port a second time, and reads without tying up a thread.
      reader = new tty.ReadStream(descriptor);
      // Every open sets DTR again, so this comes after the last one.
      if (clearsDtr) clearDtr(descriptor);
    } catch (error) {
      port.close();
      throw error;
    }
    reader.on("data", events.data);
    reader.on("error", (error) => events.closed(causeOf(error)));
    reader.on("end", () => events.closed("it was unplugged"));
    return {
      write(bytes) {
        try {
          fs.writeSync(descriptor, bytes);
        } catch (error) {
          if (codeOf(error) === "EAGAIN") return;
          events.closed(codeOf(error) === "EIO" ? "it was unplugged" : causeOf(error));
        }
      },
      close() {
        reader.destroy();
        port.close();
      },
    };
  };
}

async function configure(path: string, baud: number, stop_bits: number, signal: AbortSignal): Promise<void> {
  const args = [
    Deno.build.os === "darwin" ? "-f" : "-F",
    path,
    String(baud),
    ...RAW,
    stop_bits === 2 ? "cstopb" : "-cstopb",
  ];
  const { success, stderr } = await new Deno.Command("stty", { args, signal }).output();
  if (!success) {
    throw new Failure(`it cannot be set to ${baud} baud: ${new TextDecoder().decode(stderr).split("\n")[0]}`);
  }
}
