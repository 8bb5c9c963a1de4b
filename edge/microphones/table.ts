import { counted } from "../../core/counted.ts";
import { InputError } from "../../core/errors.ts";
import { readTable } from "../../core/table.ts";
import { MAX_CHANNELS } from "../../core/wav/format.ts";
import { apart_m, type Microphone } from "./microphone.ts";

const MAX_MICROPHONES = 64;
/** Sound takes 0.15 s over this, which is as long as a gate can wait. */
const WIDEST_M = 50;
const CLOSEST_M = 0.002;

/** A microphone as a user lists it. Its channel counts from 1. */
export interface MicrophoneRow {
  readonly x_m: number;
  readonly y_m: number;
  readonly z_m: number;
  readonly channel?: number;
}

/** Where the microphones of one input hang. */
export interface Layout {
  readonly microphones: readonly Microphone[];
  /** Whether the rows name their channels, and so may leave some out. */
  readonly picks: boolean;
}

export function layoutOf(rows: readonly MicrophoneRow[]): Layout {
  return {
    picks: rows.some(({ channel }) => channel !== undefined),
    microphones: rows.map(({ x_m, y_m, z_m, channel }, i) => ({
      channel: (channel ?? i + 1) - 1,
      place: [x_m, y_m, z_m],
      delay_s: 0,
    })),
  };
}

/** The first thing that is wrong with a list of microphones, if anything is. */
export function objectionTo(rows: readonly MicrophoneRow[]): { row?: number; message: string } | undefined {
  if (rows.length < 1 || rows.length > MAX_MICROPHONES) {
    return { message: `lists ${rows.length} microphones; give from 1 to ${MAX_MICROPHONES}` };
  }
  const { microphones } = layoutOf(rows);
  for (const [row, { channel, place }] of microphones.entries()) {
    const earlier = microphones.slice(0, row);
    const message = !Number.isInteger(channel) || channel < 0 || channel >= MAX_CHANNELS
      ? `its channel must be a whole number from 1 to ${MAX_CHANNELS}`
      : earlier.some((other) => other.channel === channel)
      ? `another microphone is on channel ${channel + 1} too`
      : earlier.some((other) => apart_m(other.place, place) < CLOSEST_M)
      ? "another microphone is in the same place"
      : earlier.some((other) => apart_m(other.place, place) > WIDEST_M)
      ? `it is over ${WIDEST_M} m from another microphone; give positions in metres`
      : undefined;
    if (message) return { row, message };
  }
}

export async function readLayout(file: string): Promise<Layout> {
  const rows = await readTable(
    file,
    { x_m: "number", y_m: "number", z_m: "number", channel: "number?" },
    MAX_MICROPHONES,
  );
  const objection = objectionTo(rows);
  if (objection) throw new InputError({ file, line: rows[objection.row ?? -1]?.line, message: objection.message });
  return layoutOf(rows);
}

/** Why audio with this many channels does not fit, if it does not. `listing` names where the microphones are listed. */
export function mismatch({ microphones, picks }: Layout, channels: number, listing: string): string | undefined {
  const has = `has ${counted(channels, "channel")}`;
  const highest = Math.max(...microphones.map(({ channel }) => channel + 1));
  if (picks) return highest > channels ? `${has}, and ${listing} names channel ${highest}` : undefined;
  if (channels === microphones.length) return undefined;
  const hint = channels > microphones.length ? "; to use only some, give each microphone its `channel`" : "";
  return `${has}, and ${listing} lists ${counted(microphones.length, "microphone")}${hint}`;
}
