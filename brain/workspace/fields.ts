/** A `direction` is one bearing, so rivals compete for it. A `profile` has a level at every bearing. */
export type Code = "scalar" | "direction" | "profile";

/** The contents of a workspace node: Fountas (2011), table 3.1. First what the avatar wants, and then what it senses. */
export const DESIRES = {
  "view": "direction",
  "motion": "direction",
  "moving": "scalar",
  "firing": "scalar",
  "jumping": "scalar",
  "fleeing": "scalar",
  "look-enemy": "scalar",
  "look-vial": "scalar",
  "look-item": "scalar",
} as const;

export const SENSES = {
  "own-view": "direction",
  "own-motion": "direction",
  "own-firing": "scalar",
  "own-jumping": "scalar",
  "velocity": "scalar",
  "range": "profile",
  "enemy-direction": "direction",
  "enemy-proximity": "scalar",
  "vial-direction": "direction",
  "vial-proximity": "scalar",
  "item-direction": "direction",
  "item-proximity": "scalar",
  "health": "scalar",
} as const;

export const FIELDS = { ...DESIRES, ...SENSES } as const;
export type Field = keyof typeof FIELDS;
export type Sense = keyof typeof SENSES;

export const VECTOR_CELLS = 108;
const SCALAR_CELLS = 50;

export function cellsOf(field: Field): number {
  return FIELDS[field] === "scalar" ? SCALAR_CELLS : VECTOR_CELLS;
}

/** The names in one of the tables above, or those of them that have one of some codes. */
export function namesOf<Name extends Field>(table: Readonly<Record<Name, Code>>, ...codes: Code[]): Name[] {
  return (Object.keys(table) as Name[]).filter((name) => codes.length === 0 || codes.includes(table[name]));
}
