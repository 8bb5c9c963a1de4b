// A brain and its standby each keep a version vector for every stored file. It says, without
// any clock, whether one host's copy descends from the other's or the two have diverged.
import { createHash } from "node:crypto";
import { join } from "node:path";
import { setImmediate } from "node:timers/promises";
import { z } from "zod";
import { hasSoundChecksum } from "../../../brain/array_file.ts";
import { damagedCopiesOf, rivalPath } from "../../../core/backups.ts";
import { readIfThere, writeDurably } from "../../../core/durable_file.ts";
import { Failure } from "../../../core/errors.ts";
import { type Format, parseStoredJson } from "../../../core/store.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { type FileVersion, fileVersion } from "../../../mqtt/topics/hosts.ts";
import { isClockRecord, storedFiles } from "./stored_files.ts";

/** The supervisor gives way after hashing this much of a checkpoint. */
const HASHED_AT_ONCE = 4 * 2 ** 20;

const entry = z.object({
  version: fileVersion,
  /** The name under which this host counts its edits of the file. */
  writer: z.string(),
  /** How many damaged copies lay beside it. */
  damages: z.int(),
  /** Noted before the other host's copy is written, so that after a power cut it is not taken for an edit. */
  incoming: fileVersion.optional(),
});
type Entry = z.infer<typeof entry>;

export const VERSIONS_FORMAT: Format<Record<string, Entry>> = {
  name: "versions",
  version: 1,
  schema: z.record(z.string(), entry),
};

/** The version of each file, by its path in the state folder. */
export type Versions = Record<string, FileVersion>;

/** Whether the first has every edit that the second has. */
export function includes({ edits }: FileVersion, other: FileVersion): boolean {
  return Object.entries(other.edits).every(([writer, count]) => (edits[writer] ?? 0) >= count);
}

export async function checksumOf(bytes: Uint8Array): Promise<string> {
  const hash = createHash("sha256");
  for (let at = 0; at < bytes.length; at += HASHED_AT_ONCE) {
    if (at > 0) await setImmediate();
    hash.update(bytes.subarray(at, at + HASHED_AT_ONCE));
  }
  return hash.digest("hex").slice(0, 16);
}

/** One host's stored files and their versions. Each method waits for those that were called before it. */
export class FileVersions {
  /** The stamp of each file, as it was when it was last read. */
  readonly #stamps = new Map<string, string>();
  #saved: string;
  #last: Promise<unknown> = Promise.resolve();

  private constructor(
    private readonly state: string,
    private readonly agents: readonly string[],
    private readonly entries: Record<string, Entry>,
    private readonly context: AgentContext,
  ) {
    this.#saved = JSON.stringify(entries);
  }

  static async open(state: string, agents: readonly string[], context: AgentContext): Promise<FileVersions> {
    const entries = await context.clock.waitFor(context.store.load(VERSIONS_FORMAT)) ?? {};
    return new FileVersions(state, agents, entries, context);
  }

  /** The versions as they are now. No count is ever given out twice, even if the disk refuses them. */
  list(): Promise<Versions> {
    return this.#inTurn(async () => {
      await this.#scan();
      await this.#save().catch(() => this.#disownUnsavedEdits());
      return Object.fromEntries(Object.entries(this.entries).map(([file, { version }]) => [file, version]));
    });
  }

  /** Changes a file's version and not its bytes. */
  relabel(file: string, label: (version: FileVersion, writer: string) => FileVersion): Promise<void> {
    return this.#inTurn(async () => {
      const entry = this.#entry(file);
      entry.version = label(entry.version, entry.writer);
      await this.#save().catch(() => this.#disownUnsavedEdits());
    });
  }

  /** Keeps the other host's copy of a file, which has lost, beside this host's. Resolves to its path. */
  setAside(file: string, bytes: Uint8Array): Promise<string> {
    return this.#inTurn(() => this.#setAside(file, bytes));
  }

  /**
   * Writes the other host's copy of a file over this host's, which must still have the checksum `replaced`. If the
   * new version says that it has displaced that one, it is set aside first, and its path is returned.
   */
  install(file: string, bytes: Uint8Array, version: FileVersion, replaced?: string): Promise<string | undefined> {
    return this.#inTurn(async () => {
      await this.#scan();
      const entry = this.#entry(file);
      if (entry.version.checksum !== replaced) throw new Failure(`${file} changed while it was being replaced`);
      const path = join(this.state, file);
      const old = replaced !== undefined && replaced === version.displaced ? await readIfThere(path) : undefined;
      const aside = old && await this.#setAside(file, old);
      entry.incoming = version;
      await this.#save();
      await writeDurably(path, [bytes]);
      await this.#scan();
      return aside;
    });
  }

  async #setAside(file: string, bytes: Uint8Array): Promise<string> {
    const path = rivalPath(join(this.state, file), await checksumOf(bytes));
    await writeDurably(path, [bytes]);
    return path;
  }

  /** Counts an edit of each file whose bytes have changed. */
  async #scan(): Promise<void> {
    // A record of a clock dates the recordings and visitors on its own host, which are not copied.
    const shared = storedFiles(this.state, this.agents).filter(({ file }) => !isClockRecord(file));
    const stamps = new Map(shared.map(({ file, stamp }) => [file, stamp]));
    for (const file of new Set([...stamps.keys(), ...Object.keys(this.entries)])) {
      const stamp = stamps.get(file) ?? "absent";
      if (this.#stamps.get(file) === stamp) continue;
      const path = join(this.state, file);
      const bytes = await readIfThere(path);
      const isDamaged = bytes !== undefined && !isSound(file, bytes);
      const checksum = bytes === undefined || isDamaged ? undefined : await checksumOf(bytes);
      const damages = damagedCopiesOf(path).length;
      // What follows damage is a backup or a fresh start, and does not descend from what the other host holds.
      if (isDamaged || damages > (this.entries[file]?.damages ?? damages)) {
        this.entries[file] = { ...this.#newEntry(), version: { edits: {}, after_damage: true } };
      }
      const entry = this.#entry(file);
      entry.damages = damages;
      entry.version = versionAt(checksum, entry);
      entry.incoming = undefined;
      this.#stamps.set(file, stamp);
    }
  }

  #entry(file: string): Entry {
    this.entries[file] ??= this.#newEntry();
    return this.entries[file];
  }

  #newEntry(): Entry {
    return { version: { edits: {} }, writer: this.context.random.word().toString(36), damages: 0 };
  }

  async #save(): Promise<void> {
    const text = JSON.stringify(this.entries);
    if (text !== this.#saved) await this.context.store.save(VERSIONS_FORMAT, this.entries);
    this.#saved = text;
  }

  /** Counts the edits that are not on the disk under a new name, since a restart would count on from the old count. */
  #disownUnsavedEdits(): void {
    for (const [file, saved] of Object.entries<Entry>(JSON.parse(this.#saved))) {
      const entry = this.entries[file];
      const count = saved.version.edits[saved.writer] ?? 0;
      if (entry.writer !== saved.writer || (entry.version.edits[entry.writer] ?? 0) === count) continue;
      entry.writer = this.#newEntry().writer;
      entry.version = { ...entry.version, edits: { ...entry.version.edits, [saved.writer]: count, [entry.writer]: 1 } };
    }
  }

  #inTurn<T>(work: () => Promise<T>): Promise<T> {
    const done = this.#last.then(work);
    this.#last = done.catch(() => {});
    return this.context.clock.waitFor(done);
  }
}

/** The version of a file that is found with this checksum, or is found to be absent. */
function versionAt(checksum: string | undefined, { version, incoming, writer }: Entry): FileVersion {
  if (checksum === version.checksum) return version;
  if (checksum === undefined) return { ...version, checksum };
  if (checksum === incoming?.checksum) return incoming;
  return { ...version, checksum, edits: { ...version.edits, [writer]: (version.edits[writer] ?? 0) + 1 } };
}

function isSound(file: string, bytes: Uint8Array): boolean {
  if (file.endsWith(".bin")) return hasSoundChecksum(bytes);
  try {
    return typeof parseStoredJson(bytes) === "object";
  } catch {
    return false;
  }
}
