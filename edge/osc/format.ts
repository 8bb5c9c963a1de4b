import type { Payload } from "../../mqtt/topic.ts";
import type { HeardSound } from "../../mqtt/topics/microphones.ts";
import type { Affect } from "../../mqtt/topics/mind.ts";
import type { MODE } from "../../mqtt/topics/room.ts";
import type { DoorEvent, Occupancy, ZoneEvent } from "../../mqtt/topics/zones.ts";
import type { Cursor, Spot } from "./surface.ts";

/** The start of every address but TUIO's. */
export const ROOT = "/innervate";

/** The values of the mood, in the order in which they are sent. */
export const MOOD = ["arousal", "valence", "joy", "sadness", "anger", "surprise"] as const;

export interface PlacedSound extends HeardSound, Spot {}

export type ModeState = Payload<typeof MODE>;

/** One way of telling another program about the room. Each method returns datagrams. */
export interface Format {
  /** Everyone on the floor at that time. */
  visitors(cursors: readonly Cursor[], t_ms: number): Uint8Array[];
  /** Says that the floor is empty, and changes nothing here. */
  farewell(): Uint8Array[];
  /** What is said again every second, for a program that has just started or has lost a datagram. */
  standing?(mode: ModeState | undefined): Uint8Array[];
  mood?(affect: Affect): Uint8Array[];
  zone?(event: ZoneEvent): Uint8Array[];
  door?(event: DoorEvent): Uint8Array[];
  /** It is said at each change, and again every second. */
  occupancy?(occupancy: Occupancy): Uint8Array[];
  sound?(sound: PlacedSound): Uint8Array[];
}

export function headCount(cursors: readonly Cursor[]): number {
  return cursors.reduce((sum, { people }) => sum + people, 0);
}
