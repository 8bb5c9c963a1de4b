import type { Command, Topic } from "../topic.ts";
import { COLOURS, LAYOUT, LOAD, TARE } from "./floor.ts";
import { GOALS, HOLD, INTERACTION, MODE, POPULATIONS, TRACKS } from "./room.ts";
import { HEALTH, TIME } from "./system.ts";
import { DEVICES, FAULT, PRESS } from "./twin.ts";

/** Every topic, in the order of the manual. */
export const CATALOGUE: readonly (Topic<unknown> | Command<unknown, unknown>)[] = [
  ...[LOAD, COLOURS, LAYOUT, TARE],
  ...[TRACKS, MODE, HOLD, GOALS, POPULATIONS, INTERACTION],
  ...[HEALTH, TIME],
  ...[PRESS, FAULT, DEVICES],
];
