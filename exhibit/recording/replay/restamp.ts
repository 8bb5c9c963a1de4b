import { decode, encode, fromJson, Malformed, toJson } from "../../../mqtt/payload.ts";
import { GAZERS } from "../../../mqtt/topics/gazers.ts";
import { NOTES } from "../../../mqtt/topics/music.ts";
import { type Entry, isHomie } from "../address.ts";

/** The payload with its times moved to the present, since agents drop what is stale. One that is malformed is as it was. */
export function restamped({ address, payload }: Entry, moved: (t_ms: number) => number): Uint8Array {
  const { declared } = address;
  if (isHomie(address) || payload.length === 0) return payload;
  if (declared && "binary" in declared) {
    const frame = decode(declared, payload);
    return frame instanceof Malformed ? payload : encode(declared, frame.value, { ...frame, t_ms: moved(frame.t_ms!) });
  }
  const fields = fromJson(payload);
  if (fields instanceof Malformed) return payload;
  const move = (within: unknown, key: string): void => {
    const record = within as Record<string, unknown> | null;
    if (typeof record?.[key] === "number") record[key] = Math.round(1000 * moved(record[key])) / 1000;
  };
  move(fields, "t_ms");
  if (declared === NOTES) {
    for (const item of Object.values(fields).flat()) move(item, "at_ms");
  }
  // The pictures are gone, and a file must not be able to send a console to an address of its choosing.
  if (declared === GAZERS) delete fields.url;
  return toJson(fields);
}
