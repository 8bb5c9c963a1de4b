import { Buffer } from "node:buffer";
import { readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { causeOf, Failure, InputError } from "../../../core/errors.ts";
import { writeDurably } from "../../../core/store.ts";
import type { Bus } from "../../../mqtt/bus.ts";
import { CHECKPOINTS, READ_CHECKPOINT } from "../../../mqtt/topics/hosts.ts";

/** What a supervisor may ask of another. */
export const SUPERVISOR_ASKS = [CHECKPOINTS, READ_CHECKPOINT];
/** Small enough not to hold up the frames that share the broker. */
const PART_BYTES = 256 * 1024;

/** What some agents have stored as documents. Databases, pictures and backups are not among them. */
export function storedFiles(state: string, agents: readonly string[]): { file: string; version: string }[] {
  return agents.flatMap((agent) => {
    const folder = join(state, agent);
    const names = statSync(folder, { throwIfNoEntry: false })?.isDirectory() ? readdirSync(folder) : [];
    return names.filter((name) => /^[\w-]{1,100}\.(json|bin)$/.test(name)).flatMap((name) => {
      const stat = statSync(join(folder, name), { throwIfNoEntry: false });
      return stat?.isFile() ? { file: `${agent}/${name}`, version: `${stat.mtimeMs}-${stat.size}` } : [];
    });
  });
}

export function serveCheckpoints(bus: Bus, state: string, agents: readonly string[]): void {
  let open: { file: string; version: string; bytes: Uint8Array } | undefined;
  bus.serve(CHECKPOINTS, () => ({ files: storedFiles(state, agents) }));
  bus.serve(READ_CHECKPOINT, async ({ file, offset }) => {
    if (offset === 0) {
      const listed = storedFiles(state, agents).find((each) => each.file === file);
      if (listed === undefined) throw new InputError(`there is no checkpoint ${file}`);
      const bytes = await Deno.readFile(join(state, file)).catch((error) =>
        Promise.reject(new Failure(causeOf(error)))
      );
      open = { ...listed, bytes };
    }
    if (open?.file !== file) throw new InputError(`${file} must be read from its start`);
    const { version, bytes } = open;
    if (offset + PART_BYTES >= bytes.length) open = undefined;
    return {
      version,
      size: bytes.length,
      base64: Buffer.from(bytes.subarray(offset, offset + PART_BYTES)).toString("base64"),
    };
  });
}

/** A standby's copy of its leader's checkpoints. */
export class Mirror {
  readonly #held = new Map<string, string>();

  constructor(
    private readonly bus: Bus,
    private readonly leader: string,
    private readonly state: string,
    private readonly agents: readonly string[],
  ) {}

  /** For when this host's own agents have written over them. */
  forget(): void {
    this.#held.clear();
  }

  /** Fetches what has changed. Nothing is written once `isWanted` says no. */
  async refresh(isWanted: () => boolean): Promise<void> {
    const { files } = await this.bus.request(CHECKPOINTS, this.leader, {});
    for (const { file, version } of files) {
      if (this.#held.get(file) === version || !this.agents.includes(file.split("/")[0])) continue;
      const read = (offset: number) => this.bus.request(READ_CHECKPOINT, this.leader, { file, offset });
      const first = await read(0);
      const parts = [first];
      while (parts.length * PART_BYTES < first.size) parts.push(await read(parts.length * PART_BYTES));
      if (parts.some((part) => part.version !== first.version)) throw new Failure(`${file} changed while it was read`);
      if (!isWanted()) return;
      await writeDurably(join(this.state, file), parts.map(({ base64 }) => Buffer.from(base64, "base64")));
      this.#held.set(file, first.version);
    }
  }
}
