import { inflateSync } from "node:zlib";
import * as jsfive from "jsfive";
import { causeOf, InputError, quote } from "../../../core/errors.ts";
import { readBytes } from "../../../core/text.ts";

const MAX_MB = 64;
/** In all datasets together. A small compressed file can declare any number. */
const MAX_VALUES = 4_000_000;
const MAX_OBJECTS = 20_000;
/** Groups can link to their own parents. */
const MAX_DEPTH = 32;
const SIGNATURE = [0x89, 0x48, 0x44, 0x46, 0x0d, 0x0a, 0x1a, 0x0a];
const GZIP_FILTER = 1;

export interface Dataset {
  readonly shape: readonly number[];
  /** The values, with the last index changing fastest. */
  readonly values: readonly unknown[];
}

export type Group = ReadonlyMap<string, Group | Dataset>;

/** What we use of jsfive, which declares no types. */
interface Stored {
  readonly keys: string[];
  get(name: string): Stored | null;
  readonly shape: number[];
  readonly value: unknown[];
}

// jsfive's own filter would inflate without limit.
jsfive.Filters.set(
  GZIP_FILTER,
  (chunk: ArrayBuffer) =>
    new Uint8Array(inflateSync(new Uint8Array(chunk), { maxOutputLength: 8 * MAX_VALUES })).buffer,
);

/** Reads a whole HDF5 file, apart from what is `ignored`. */
export async function readHdf5(file: string, ignored: (path: readonly string[]) => boolean): Promise<Group> {
  const refusal = (message: string): InputError => new InputError({ file, message });
  const bytes = await readBytes(file, { max_mb: MAX_MB });
  if (SIGNATURE.some((byte, i) => bytes[i] !== byte)) throw refusal("is not an HDF5 file, as a NIR file must be");
  let objects = 0;
  let values = 0;

  const read = (stored: Stored | null, path: string[]): Group | Dataset => {
    if (stored === null) throw refusal(`${quote(path.join("/"))} is a link that leads nowhere`);
    if (++objects > MAX_OBJECTS) throw refusal(`holds more than the limit of ${MAX_OBJECTS} groups and datasets`);
    if (path.length > MAX_DEPTH) throw refusal(`nests groups deeper than the limit of ${MAX_DEPTH}`);
    if (stored instanceof jsfive.Group) {
      const names = stored.keys.filter((name) => !ignored([...path, name]));
      return new Map(names.map((name) => [name, read(stored.get(name), [...path, name])]));
    }
    const { shape } = stored;
    const size = shape.reduce((product, length) => product * length, 1);
    values += size;
    if (values > MAX_VALUES) {
      throw refusal(`holds ${values} values up to ${quote(path.join("/"))}, past the limit of ${MAX_VALUES}`);
    }
    // Chunks that were never written come back as holes, or not at all.
    const found = size === 0 ? [] : stored.value;
    return { shape, values: Array.from({ length: size }, (_, i) => found[i]) };
  };

  try {
    const declared = declaredLength(bytes);
    if (bytes.length < declared) throw refusal(`is cut short: it has ${bytes.length} of its ${declared} bytes`);
    return read(new jsfive.File(bytes.buffer, file) as unknown as Stored, []) as Group;
  } catch (error) {
    if (error instanceof InputError) throw error;
    throw refusal(`is damaged, or uses a part of HDF5 that NIR's own writer does not (${quote(causeOf(error))})`);
  }
}

/** The superblock's end-of-file address, whose place depends on the superblock's version. */
function declaredLength(bytes: Uint8Array): number {
  return Number(new DataView(bytes.buffer).getBigUint64([40, 44][bytes[SIGNATURE.length]] ?? 28, true));
}
