import { existsSync } from "node:fs";
import { dirname, join } from "node:path";
import type { z } from "zod";
import { causeOf, codeOf, Failure, newerVersion } from "./errors.ts";
import { decodeText } from "./text.ts";

/** One kind of stored document. */
export interface Format<T> {
  /** The file's name, without `.json`. */
  readonly name: string;
  readonly version: number;
  readonly schema: z.ZodType<T>;
  /** Turns the data of an earlier version into this one's. Every format past version 1 has it. */
  migrate?(data: unknown, from: number): unknown;
}

/** The data of a document of this version or an earlier one, as the format's schema should find it. */
export function migrated(
  { version, migrate }: Format<unknown>,
  stored?: { version?: unknown; data?: unknown },
): unknown {
  const from = Number(stored?.version);
  return migrate && from < version ? migrate(stored?.data, from) : stored?.data;
}

/** What an agent has learnt or measured, kept across restarts. */
export interface Store {
  /** The saved document, or undefined if there is none. */
  load<T>(format: Format<T>): Promise<T | undefined>;
  save<T>(format: Format<T>, value: T): Promise<void>;
  /** For what is too large for JSON, and carries its own version and checksum. */
  loadBytes(name: string): Promise<Uint8Array | undefined>;
  saveBytes(name: string, bytes: Uint8Array): Promise<void>;
  /** Copies the saved document to a file named after the time, and returns its path; if there is one to copy. */
  backUp<T>(format: Format<T>, wall_ms: number): Promise<string | undefined>;
  /** Where to open an SQLite database of this name. */
  databasePath(name: string): Promise<string>;
}

/** A store that lasts as long as the process, for rehearsals and for a demo without a state folder. */
export class MemoryStore implements Store {
  readonly #documents = new Map<string, string>();
  readonly #binaries = new Map<string, Uint8Array>();

  load<T>({ name, schema }: Format<T>): Promise<T | undefined> {
    const text = this.#documents.get(name);
    return Promise.resolve(text === undefined ? undefined : schema.parse(JSON.parse(text)));
  }

  save<T>({ name }: Format<T>, value: T): Promise<void> {
    this.#documents.set(name, JSON.stringify(value));
    return Promise.resolve();
  }

  loadBytes(name: string): Promise<Uint8Array | undefined> {
    return Promise.resolve(this.#binaries.get(name));
  }

  saveBytes(name: string, bytes: Uint8Array): Promise<void> {
    this.#binaries.set(name, bytes);
    return Promise.resolve();
  }

  backUp(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  databasePath(): Promise<string> {
    // SQLite's nameless database spills to a temporary file, so a long run does not fill the memory.
    return Promise.resolve("");
  }
}

/** JSON files in a folder. A power cut or a full disk during a save leaves the last good copy whole. */
export class FolderStore implements Store {
  readonly #folder: string;
  readonly #warn: (message: string) => void;
  #lastSave: Promise<unknown> = Promise.resolve();

  constructor(folder: string, warn: (message: string) => void) {
    this.#folder = folder;
    this.#warn = warn;
  }

  async load<T>(format: Format<T>): Promise<T | undefined> {
    const file = join(this.#folder, `${format.name}.json`);
    const bytes = await readIfThere(file);
    if (bytes === undefined) return undefined;
    // Someone may have looked at it in an editor, and saved it.
    const stored = await Promise.try(() => JSON.parse(decodeText(bytes, file))).catch(() => undefined);
    if (stored?.version > format.version) throw newerFormat(file, stored.version, format.version);
    const parsed = format.schema.safeParse(migrated(format, stored));
    if (parsed.success) return parsed.data;
    // An unattended room must come up, and whoever looks into it later must still find the file.
    const aside = `${file}.damaged-${(await Deno.stat(file)).mtime?.getTime() ?? 0}`;
    await Deno.rename(file, aside);
    this.#warn(`${file} is damaged; it is kept as ${aside}, and this starts afresh`);
    return undefined;
  }

  save<T>({ name, version }: Format<T>, value: T): Promise<void> {
    const text = `${JSON.stringify({ format: name, version, data: value })}\n`;
    return this.#write(`${name}.json`, text);
  }

  loadBytes(name: string): Promise<Uint8Array | undefined> {
    return readIfThere(join(this.#folder, `${name}.bin`));
  }

  saveBytes(name: string, bytes: Uint8Array): Promise<void> {
    return this.#write(`${name}.bin`, bytes);
  }

  async backUp<T>({ name }: Format<T>, wall_ms: number): Promise<string | undefined> {
    await this.#lastSave;
    const text = await readIfThere(join(this.#folder, `${name}.json`));
    if (text === undefined) return undefined;
    const stem = join(this.#folder, "backups", `${name}-${new Date(wall_ms).toISOString().replace(/:|\.\d+/g, "")}`);
    let copy = `${stem}.json`;
    for (let n = 2; existsSync(copy); n++) copy = `${stem}-${n}.json`;
    await writeDurably(copy, [text]);
    return copy;
  }

  async databasePath(name: string): Promise<string> {
    await makeFolder(this.#folder);
    return join(this.#folder, `${name}.sqlite`);
  }

  #write(file: string, content: string | Uint8Array): Promise<void> {
    const saved = this.#lastSave.then(() => writeDurably(join(this.#folder, file), [content]));
    this.#lastSave = saved.catch(() => {});
    return saved;
  }
}

async function readIfThere(file: string): Promise<Uint8Array | undefined> {
  try {
    return await Deno.readFile(file);
  } catch (error) {
    if (codeOf(error) === "ENOENT") return undefined;
    throw new Failure(`cannot read ${file}: ${causeOf(error)}`);
  }
}

/** The refusal to touch what a later release wrote in a state folder. */
export function newerFormat(file: string, found: number, known: number): Failure {
  return new Failure(`${file} ${newerVersion(found, known)}`);
}

export async function makeFolder(folder: string): Promise<void> {
  try {
    await Deno.mkdir(folder, { recursive: true });
  } catch (error) {
    throw new Failure(`cannot create the folder ${folder}: ${causeOf(error)}`);
  }
}

/** Replaces a file with the given parts all at once, or not at all. */
export async function writeDurably(
  file: string,
  parts: Iterable<string | Uint8Array> | AsyncIterable<string>,
): Promise<void> {
  await makeFolder(dirname(file));
  const draft = `${file}.${Deno.pid}.tmp`;
  try {
    {
      using handle = await Deno.open(draft, { write: true, create: true, truncate: true });
      const encoder = new TextEncoder();
      for await (const part of parts) {
        for (let rest = typeof part === "string" ? encoder.encode(part) : part; rest.length > 0;) {
          rest = rest.subarray(await handle.write(rest));
        }
      }
      await handle.sync();
    }
    await Deno.rename(draft, file);
    if (Deno.build.os === "windows") return;
    // The rename is on the disk only once its folder is.
    using folder = await Deno.open(dirname(file));
    await folder.sync();
  } catch (error) {
    await Deno.remove(draft).catch(() => {});
    throw codeOf(error) === undefined ? error : new Failure(`cannot write ${file}: ${causeOf(error)}`);
  }
}
