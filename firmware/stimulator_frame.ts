// What a stimulator and its host say, in the ring's frames, as docs/stimulator.md describes it. The C header is generated
// from this.
import { blankFrame, HEADER, seal, SLOT_BYTES } from "./ring_frame.ts";

/** `arm` and `run` count only while their echo is fresh. `stop` always does. */
export const MESSAGE = { stop: 16, arm: 17, run: 18, report: 19 } as const;
/** Offsets after the header, little-endian. Rates are in hundredths of a hertz, and times in ticks. */
export const COMMAND = { echo: 0, rates: 4, width: 8, lamps: 10, slots: 2 } as const;
export const REPORT = { now: 0, pulses: 4, most_rate: 12, most_width: 14, lamps: 16, armed: 17, slots: 3 } as const;

export const CHANNELS = 2;
export const TICKS_PER_US = 2;
/** At the highest rate, each pulse is in two reports. */
export const REPORT_EVERY_MS = 4;
/** It disarms this long after the last of its reports that the host has echoed. */
export const ECHO_LASTS_MS = 180;
/** No image allows more. The least width leaves the chip time to schedule the falling edge. */
export const BOUND = { most_rate_hz: 100, least_width_us: 50, most_width_us: 1000 } as const;

export interface Limits {
  readonly most_rate_hz: number;
  readonly most_width_us: number;
}

export interface Order {
  readonly kind: "stop" | "arm" | "run";
  /** The `now` of the latest report. */
  readonly echo: number;
  readonly rates_hz: readonly number[];
  readonly width_us: number;
  /** One bit each. */
  readonly lamps: number;
}

export interface Report extends Limits {
  /** Ticks since power-on, which wrap after 36 minutes. Every pulse that starts before this has been reported. */
  readonly now: number;
  /** When each channel's latest pulse starts, or 0 if there has been none. */
  readonly pulses: readonly number[];
  readonly lamps: number;
  readonly armed: boolean;
}

export const STOP: Order = { kind: "stop", echo: 0, rates_hz: [0, 0], width_us: 0, lamps: 0 };

export const centihertz = (rate_hz: number): number => Math.min(0xffff, Math.round(100 * rate_hz));

const bodyOf = (frame: Uint8Array): DataView => new DataView(frame.buffer, frame.byteOffset + HEADER.bytes);
const both = <T>(read: (channel: number) => T): T[] => [read(0), read(1)];

export function encodeOrder({ kind, echo, rates_hz, width_us, lamps }: Order): Uint8Array {
  const frame = blankFrame(MESSAGE[kind], 0, COMMAND.slots);
  const body = bodyOf(frame);
  body.setUint32(COMMAND.echo, echo, true);
  both((i) => body.setUint16(COMMAND.rates + 2 * i, centihertz(rates_hz[i]), true));
  body.setUint16(COMMAND.width, width_us, true);
  body.setUint8(COMMAND.lamps, lamps);
  return seal(frame);
}

export function decodeOrder(frame: Uint8Array): Order | undefined {
  const kind = (["stop", "arm", "run"] as const).find((name) => MESSAGE[name] === frame[HEADER.kind]);
  if (kind === undefined || frame[HEADER.count] !== COMMAND.slots) return undefined;
  const body = bodyOf(frame);
  return {
    kind,
    echo: body.getUint32(COMMAND.echo, true),
    rates_hz: both((i) => body.getUint16(COMMAND.rates + 2 * i, true) / 100),
    width_us: body.getUint16(COMMAND.width, true),
    lamps: body.getUint8(COMMAND.lamps),
  };
}

export function encodeReport(report: Report): Uint8Array {
  const frame = blankFrame(MESSAGE.report, 0, REPORT.slots);
  const body = bodyOf(frame);
  body.setUint32(REPORT.now, report.now, true);
  both((i) => body.setUint32(REPORT.pulses + 4 * i, report.pulses[i], true));
  body.setUint16(REPORT.most_rate, centihertz(report.most_rate_hz), true);
  body.setUint16(REPORT.most_width, report.most_width_us, true);
  body.setUint8(REPORT.lamps, report.lamps);
  body.setUint8(REPORT.armed, Number(report.armed));
  return seal(frame);
}

export function decodeReport(frame: Uint8Array): Report | undefined {
  if (frame[HEADER.kind] !== MESSAGE.report || frame.length < HEADER.bytes + SLOT_BYTES * REPORT.slots) {
    return undefined;
  }
  const body = bodyOf(frame);
  return {
    now: body.getUint32(REPORT.now, true),
    pulses: both((i) => body.getUint32(REPORT.pulses + 4 * i, true)),
    most_rate_hz: body.getUint16(REPORT.most_rate, true) / 100,
    most_width_us: body.getUint16(REPORT.most_width, true),
    lamps: body.getUint8(REPORT.lamps),
    armed: body.getUint8(REPORT.armed) === 1,
  };
}
