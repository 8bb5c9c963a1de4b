// A message as rows of a table.
import { isRecord } from "../../core/yaml_source.ts";
import { COLOURS, LOAD } from "../../mqtt/topics/floor.ts";
import { DAB_BYTES, PAINT } from "../../mqtt/topics/mind.ts";
import type { Entry } from "./address.ts";
import type { About } from "./preface.ts";
import { type Fields, fieldsOf } from "./values.ts";

export type Row = Map<string, string | number | boolean>;

/** A longer list of numbers, or one that lies deeper, stays in one cell as JSON. */
const LIMITS = { items: 64, depth: 4 };
const STAMP = ["seq", "t_ms", "epoch"];

/**
 * One row for each item of the message's first list of records, such as each track, with the message's other values
 * repeated; or one row, if it has no such list or that is empty. Undefined if it cannot be read.
 */
export function rowsOf(entry: Entry, floor: About["floor"]): Row[] | undefined {
  const fields = fieldsOf(entry);
  if (fields === undefined) return undefined;
  const own = Object.entries(byTile(entry, fields, floor)).filter(([key]) => !STAMP.includes(key));
  const list = own.find(([, value]) => Array.isArray(value) && value.length > 0 && value.every(isRecord));
  const shared: Row = new Map();
  for (const [key, value] of own) if (key !== list?.[0]) flatten(shared, key, value, 0);
  return (list?.[1] as Fields[] ?? [{}]).map((item) => {
    const row: Row = new Map();
    for (const [key, value] of Object.entries(item)) flatten(row, key in fields ? `${list![0]}.${key}` : key, value, 0);
    for (const [key, value] of shared) row.set(key, value);
    return row;
  });
}

/** Frames as lists of tiles, by their names. */
function byTile({ address: { declared } }: Entry, fields: Fields, floor: About["floor"]): Fields {
  const named = (index: number): Fields => ({ tile: floor?.tiles[index]?.name ?? index });
  const groups = (bytes: unknown, size: number): number[][] =>
    Array.from(
      { length: (bytes as number[]).length / size },
      (_, i) => (bytes as number[]).slice(size * i, size * (i + 1)),
    );
  if (declared === LOAD) {
    return {
      tiles: (fields.tiles as number[]).map((tile, i) => ({ ...named(tile), load_kg: (fields.kg as number[])[i] })),
    };
  }
  if (declared === COLOURS) {
    return { tiles: groups(fields.rgb, 3).map(([red, green, blue], tile) => ({ ...named(tile), red, green, blue })) };
  }
  if (declared !== PAINT) return fields;
  return {
    dabs: groups(fields.dabs, DAB_BYTES)
      .map(([low, high, red, green, blue, opacity]) => ({ ...named(low + 256 * high), red, green, blue, opacity })),
  };
}

function flatten(row: Row, key: string, value: unknown, depth: number): void {
  if (value === null || value === undefined) return;
  if (typeof value !== "object") return void row.set(key, value as string | number | boolean);
  const members = Object.entries(value);
  if (depth >= LIMITS.depth || members.length > LIMITS.items || (Array.isArray(value) && value.some(isRecord))) {
    return void row.set(key, JSON.stringify(value));
  }
  for (const [name, each] of members) flatten(row, `${key}.${name}`, each, depth + 1);
}
