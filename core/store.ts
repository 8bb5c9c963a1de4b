import fs from "node:fs";
import { basename, join } from "node:path";
import { legacyHookDecode } from "@exodus/bytes/encoding-lite.js";
import type { z } from "zod";
import { BACKUPS_FOLDER, backupsOf, DAMAGED, damagedCopiesOf, rivalsOf } from "./backups.ts";
import { DRAFT, makeFolder, moveDurably, namesIn, readIfThere, writeAndSync, writeDurably } from "./durable_file.ts";
import { Failure, InputError, isOfNewerVersion, newerVersion } from "./errors.ts";

/** One kind of stored document. */
export interface Format<T> {
  /** The file's name, without `.json`. */
  readonly name: string;
  readonly version: number;
  readonly schema: z.ZodType<T>;
  /** An operator made it and nothing can make it again, so a backup stands in for a file that has gone missing too. */
  readonly isIrreplaceable?: boolean;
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

/** A stored file that could not be used. */
export interface Damage {
  /** The file's name, without its extension. */
  readonly name: string;
  /** What was wrong, and what is used in its place. */
  readonly text: string;
  /** Whether nothing has taken its place yet. */
  isUnmended(): boolean;
}

/** The agent that a store belongs to. */
export interface StoreWatcher {
  wall_ms(): number;
  damaged(damage: Damage): void;
  /** An operator has replaced the document of this name. */
  replaced(name: string): void;
}

/** What an agent has learnt or measured, kept across restarts. */
export interface Store {
  /** The saved document, or undefined if there is none. A damaged one gives way to its newest sound backup. */
  load<T>(format: Format<T>): Promise<T | undefined>;
  save<T>(format: Format<T>, value: T): Promise<void>;
  /** Saves what an operator has measured, with a second copy. Returns the path of a backup of what it replaced. */
  replace<T>(format: Format<T>, value: T, wall_ms: number): Promise<string | undefined>;
  /** Sets room aside on the disk for one `saveUrgently` of a small document. It does nothing on a full disk. */
  reserve<T>(format: Format<T>): Promise<void>;
  /** Saves a document with a second copy, and uses up its reserved room if the disk is full. */
  saveUrgently<T>(format: Format<T>, value: T): Promise<void>;
  /** Gives `merge` each version of a document that lost to a standby's or its brain's, until it has accepted it. */
  mergeRivals<T>(format: Format<T>, merge: (rival: T) => Promise<void>): Promise<void>;
  /** For what is too large for JSON, and carries its own version and checksum. */
  loadBytes(name: string): Promise<Uint8Array | undefined>;
  saveBytes(name: string, bytes: Uint8Array): Promise<void>;
  /** Gives `restore` the saved bytes, and then their backups while it throws an InputError. Says if it took any. */
  restoreBytes(name: string, restore: (bytes: Uint8Array) => unknown): Promise<boolean>;
  /** The names under which bytes have been saved. */
  binaryNames(): string[];
  /** Copies the saved document to a file named after the time, and returns its path; if there is one to copy. */
  backUp<T>(format: Format<T>, wall_ms: number): Promise<string | undefined>;
  /** Where to open an SQLite database of this name. */
  databasePath(name: string): Promise<string>;
  watch(watcher: StoreWatcher): void;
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

  async restoreBytes(name: string, restore: (bytes: Uint8Array) => unknown): Promise<boolean> {
    const bytes = this.#binaries.get(name);
    if (bytes !== undefined) await restore(bytes);
    return bytes !== undefined;
  }

  binaryNames(): string[] {
    return [...this.#binaries.keys()];
  }

  saveUrgently<T>(format: Format<T>, value: T): Promise<void> {
    return this.save(format, value);
  }

  reserve(): Promise<void> {
    return Promise.resolve();
  }

  async replace<T>(format: Format<T>, value: T): Promise<undefined> {
    await this.save(format, value);
  }

  mergeRivals(): Promise<void> {
    return Promise.resolve();
  }

  watch(): void {}

  backUp(): Promise<undefined> {
    return Promise.resolve(undefined);
  }

  databasePath(): Promise<string> {
    // SQLite's nameless database spills to a temporary file, so a long run does not fill the memory.
    return Promise.resolve("");
  }
}

/** Takes in the bytes of a file, or throws an InputError if they are damaged. */
type Use = (bytes: Uint8Array, file: string) => unknown;

/** One block of most file systems. */
const RESERVED_BYTES = 4096;

/** JSON files in a folder. A power cut or a full disk during a save leaves the last good copy whole. */
export class FolderStore implements Store {
  readonly #folder: string;
  #watcher: StoreWatcher;
  #lastWrite: Promise<unknown> = Promise.resolve();
  #isSwept = false;

  /** `warn` hears of damaged files until there is a watcher. */
  constructor(folder: string, warn: (message: string) => void) {
    this.#folder = folder;
    this.#watcher = { wall_ms: () => Infinity, damaged: ({ text }) => warn(text), replaced() {} };
  }

  watch(watcher: StoreWatcher): void {
    this.#watcher = watcher;
  }

  async load<T>(format: Format<T>): Promise<T | undefined> {
    let data: T | undefined;
    await this.#open(format, "json", (bytes, file) => data = parse(format, bytes, file));
    return data;
  }

  save<T>(format: Format<T>, value: T): Promise<void> {
    const text = serialised(format, value);
    return this.#inTurn(() => writeDurably(this.#path(format), [text]));
  }

  async replace<T>(format: Format<T>, value: T, wall_ms: number): Promise<string | undefined> {
    const backup = await this.backUp(format, wall_ms);
    await this.save(format, value);
    this.#watcher.replaced(format.name);
    await this.#keepSecondCopy(format, serialised(format, value));
    return backup;
  }

  async reserve<T>(format: Format<T>): Promise<void> {
    const room = `${this.#path(format)}.reserve`;
    if (fs.existsSync(room)) return;
    await this.#inTurn(() => writeDurably(room, [" ".repeat(RESERVED_BYTES)])).catch(() => {});
  }

  async saveUrgently<T>(format: Format<T>, value: T): Promise<void> {
    const file = this.#path(format);
    const text = serialised(format, value);
    await this.#inTurn(async () => {
      try {
        await writeDurably(file, [text]);
      } catch (failure) {
        // Writing over blocks that a file already has, and renaming it, take no new room.
        await writeAndSync(`${file}.reserve`, "r+", [text.padEnd(RESERVED_BYTES)])
          .then(() => moveDurably(`${file}.reserve`, file))
          .catch(() => Promise.reject(failure));
      }
    });
    await this.reserve(format);
    await this.#keepSecondCopy(format, text);
  }

  async mergeRivals<T>(format: Format<T>, merge: (rival: T) => Promise<void>): Promise<void> {
    for (const file of rivalsOf(this.#path(format))) {
      const bytes = await readIfThere(file);
      const rival = await Promise.try(() => parse(format, bytes!, file)).catch(() => undefined);
      if (rival === undefined) continue;
      await merge(rival);
      await fs.promises.rename(file, `${file}.merged`).catch(() => {});
    }
  }

  loadBytes(name: string): Promise<Uint8Array | undefined> {
    return readIfThere(join(this.#folder, `${name}.bin`));
  }

  saveBytes(name: string, bytes: Uint8Array): Promise<void> {
    return this.#inTurn(() => writeDurably(join(this.#folder, `${name}.bin`), [bytes]));
  }

  restoreBytes(name: string, restore: (bytes: Uint8Array) => unknown): Promise<boolean> {
    return this.#open({ name }, "bin", (bytes) => restore(bytes));
  }

  binaryNames(): string[] {
    return namesIn(this.#folder).filter((name) => name.endsWith(".bin")).map((name) => basename(name, ".bin"));
  }

  async backUp<T>(format: Format<T>, wall_ms: number): Promise<string | undefined> {
    await this.#lastWrite;
    const text = await readIfThere(this.#path(format));
    if (text === undefined) return undefined;
    const time = new Date(wall_ms).toISOString().replace(/:|\.\d+/g, "");
    const stem = join(this.#folder, BACKUPS_FOLDER, `${format.name}-${time}`);
    let copy = `${stem}.json`;
    for (let n = 2; fs.existsSync(copy); n++) copy = `${stem}-${n}.json`;
    await writeDurably(copy, [text]);
    return copy;
  }

  async databasePath(name: string): Promise<string> {
    await makeFolder(this.#folder);
    return join(this.#folder, `${name}.sqlite`);
  }

  #path({ name }: Format<unknown>): string {
    return join(this.#folder, `${name}.json`);
  }

  /** The document is saved and in use, so a disk with no room for this is no reason to refuse it. */
  async #keepSecondCopy({ name }: Format<unknown>, text: string): Promise<void> {
    const copy = join(this.#folder, BACKUPS_FOLDER, `${name}-latest.json`);
    await this.#inTurn(() => writeDurably(copy, [text])).catch(() => {});
  }

  /** Gives `use` a file's bytes, or those of its newest backup that it does not refuse. Says whether it took any. */
  async #open(
    { name, isIrreplaceable }: Pick<Format<unknown>, "name" | "isIrreplaceable">,
    extension: string,
    use: Use,
  ): Promise<boolean> {
    const file = join(this.#folder, `${name}.${extension}`);
    const isUnmended = (): boolean => !fs.existsSync(file) && damagedCopiesOf(file).length > 0;
    const report = (text: string): void => this.#watcher.damaged({ name, text, isUnmended });
    const bytes = await readIfThere(file);
    if (bytes === undefined) {
      const backup = isIrreplaceable ? await this.#useBackup(file, use) : undefined;
      if (backup) {
        await writeDurably(file, [backup.bytes]).catch(() => {});
        report(`${file} is missing, and ${backup.path} is used instead.`);
      } else if (isUnmended()) {
        report(`${file} was damaged, and nothing has replaced it. It is kept as ${damagedCopiesOf(file).at(-1)}.`);
      }
      return backup !== undefined;
    }
    const refusal = await refusalOf(() => use(bytes, file));
    if (refusal === undefined) return true;
    if (isOfNewerVersion(refusal)) throw new InputError(`${file}: ${refusal.message}`);

    // An unattended room must come up, and whoever looks into it later must still find the file.
    const aside = `${file}${DAMAGED}${Math.floor(fs.statSync(file).mtimeMs)}`;
    const backup = await this.#useBackup(file, use);
    const keeping = backup
      ? writeDurably(aside, [bytes]).then(() => writeDurably(file, [backup.bytes]))
      : moveDurably(file, aside);
    const kept = await keeping.then(() => `It is kept as ${aside}`, () => "The disk does not let it be set aside");
    const outcome = backup ? `${backup.path} is used instead` : "it has no backup, so its agent starts without it";
    report(`${file} is damaged (${refusal.message}). ${kept}, and ${outcome}.`);
    return backup !== undefined;
  }

  /** The newest backup of a file that `use` takes. */
  async #useBackup(file: string, use: Use): Promise<{ path: string; bytes: Uint8Array } | undefined> {
    for (const path of backupsOf(file, this.#watcher.wall_ms())) {
      const bytes = await readIfThere(path).catch(() => undefined);
      if (bytes && await Promise.try(use, bytes, path).then(() => true, () => false)) return { path, bytes };
    }
  }

  #inTurn(write: () => Promise<void>): Promise<void> {
    const written = this.#lastWrite.then(() => this.#sweep()).then(write);
    this.#lastWrite = written.catch(() => {});
    return written;
  }

  /** Deletes the drafts that power cuts have left, which would otherwise pile up. */
  async #sweep(): Promise<void> {
    if (this.#isSwept) return;
    this.#isSwept = true;
    for (const name of namesIn(this.#folder).filter((name) => DRAFT.test(name))) {
      await fs.promises.rm(join(this.#folder, name)).catch(() => {});
    }
  }
}

function serialised<T>({ name, version }: Format<T>, data: T): string {
  return `${JSON.stringify({ format: name, version, data })}\n`;
}

/** Stored JSON is UTF-8, unless someone has saved it from an editor, and then it has a byte-order mark. */
export function parseStoredJson(bytes: Uint8Array): ReturnType<typeof JSON.parse> {
  return JSON.parse(legacyHookDecode(bytes, "utf-8"));
}

/** Throws an InputError if the bytes are not a document of the format. */
function parse<T>(format: Format<T>, bytes: Uint8Array, file: string): T {
  let stored;
  try {
    stored = parseStoredJson(bytes);
  } catch {
    throw new InputError(bytes.length === 0 ? "it is empty" : "it is not JSON");
  }
  if (stored?.version > format.version) throw newerFormat(file, stored.version, format.version);
  const parsed = format.schema.safeParse(migrated(format, stored));
  if (!parsed.success) throw new InputError("its values are not of the right kind");
  return parsed.data;
}

/** The InputError that some work throws, if it throws one. */
async function refusalOf(work: () => unknown): Promise<InputError | undefined> {
  try {
    await work();
  } catch (error) {
    if (error instanceof InputError) return error;
    throw error;
  }
}

/** The refusal to touch what a later release wrote in a state folder. */
export function newerFormat(file: string, found: number, known: number): Failure {
  return new Failure(`${file} ${newerVersion(found, known)}`);
}
