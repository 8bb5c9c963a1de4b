import { Buffer } from "node:buffer";
import { wavHeader } from "../../core/wav/format.ts";
import type { Dial } from "../link/link.ts";
import { dialProgram } from "../link/program.ts";

/** ALSA's period is how long a sample can wait in the card, and its buffer rides out a busy PC. */
const ALSA_US = { period: 10_000, buffer: 500_000 };
/** A line of the set-up that `--verbose` prints. The first is the device's own, and later ones are its slaves'. */
const RATE_LINE = /^\s+rate\s+: (\d+)$/;
/** What is an error, and not a part of that set-up. A list of formats follows the error that one is not available. */
const ERROR_LINE = /^(arecord|ALSA lib|Available formats|- )/;
/** The set-up is printed before the first sample is read, so after this many bytes of audio it is not coming. */
const MAX_HELD_BYTES = 256 * 1024;

/** The arguments for raw 16-bit samples that arecord and aplay have in common. */
export function alsaArguments(device: string, channels: number, rate_hz: number): string[] {
  return ["-q", `--device=${device}`, "-traw", "-fS16_LE", `-c${channels}`, `-r${rate_hz}`];
}

/**
 * A device behind ALSA's `plug`, which converts to the card's own rate, channels and format. On a bare `hw:` device,
 * aplay takes the nearest rate and says nothing.
 */
export function converting(device: string): string {
  return `plug:"${device.replace(/["\\]/g, "\\$&")}"`;
}

/**
 * An ALSA device as a WAV stream. arecord takes the card's nearest rate to the one that is asked for, so the header has
 * the rate that it reports. Its own WAV output would too, but stops after 2 GB, which is an hour of six channels.
 */
export function dialArecord(device: string, channels: number, asked_hz: number): Dial {
  const args = [...alsaArguments(device, channels, asked_hz), `-F${ALSA_US.period}`, `-B${ALSA_US.buffer}`, "-v"];
  return (events, signal) => {
    // The samples and the set-up come through two pipes, so either may be read first.
    let held: Buffer | undefined = Buffer.alloc(0);
    const begin = (rate_hz: number): void => {
      if (held === undefined) return;
      const start = Buffer.concat([wavHeader(channels, rate_hz), held]);
      held = undefined;
      events.data(start);
    };
    const sift = (line: string): boolean => {
      const [, rate] = RATE_LINE.exec(line) ?? [];
      if (rate) begin(Number(rate));
      return ERROR_LINE.test(line);
    };
    const data = (bytes: Uint8Array): void => {
      if (held === undefined) return events.data(bytes);
      held = Buffer.concat([held, bytes]);
      if (held.length > MAX_HELD_BYTES) begin(asked_hz);
    };
    return dialProgram({ command: "arecord", args, from: "alsa-utils", sift })({ data, closed: events.closed }, signal);
  };
}
