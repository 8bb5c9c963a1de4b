import { Buffer } from "node:buffer";
import { join } from "node:path";
import { readIfThere } from "../../../core/durable_file.ts";
import { Failure, InputError } from "../../../core/errors.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import type { Bus } from "../../../mqtt/bus.ts";
import { CHECKPOINTS, type FileVersion, READ_CHECKPOINT, type Seniority } from "../../../mqtt/topics/hosts.ts";
import { checksumOf, type FileVersions, includes, type Versions } from "./file_versions.ts";

/** What a supervisor may ask of another. */
export const SUPERVISOR_ASKS = [CHECKPOINTS, READ_CHECKPOINT];
/** Small enough not to hold up the frames that share the broker. */
const PART_BYTES = 256 * 1024;
/** Reading does no harm however late it comes, and the two hosts' clocks may be far apart. */
const AT_ANY_TIME = { deadline: false };
/** Between files that have diverged, a history that is longer by this much decides. */
const LONGER_HISTORY_S = 3600;

/** Lets the other host read the files that have a version. */
export function serveFiles({ bus, clock }: AgentContext, state: string, versions: FileVersions): void {
  let open: { file: string; version: FileVersion; bytes: Uint8Array } | undefined;
  bus.serve(READ_CHECKPOINT, async ({ file, offset }) => {
    if (offset === 0) {
      const bytes = await clock.waitFor(readIfThere(join(state, file)));
      const version = (await versions.list())[file];
      if (!bytes || !version?.checksum) throw new InputError(`there is no checkpoint ${file}`);
      open = { file, version, bytes };
    }
    if (open?.file !== file) throw new InputError(`${file} must be read from its start`);
    const { version, bytes } = open;
    if (offset + PART_BYTES >= bytes.length) open = undefined;
    const base64 = Buffer.from(bytes.subarray(offset, offset + PART_BYTES)).toString("base64");
    return { version, size: bytes.length, base64 };
  });
}

/** A file that both hosts had changed. */
export interface Divergence {
  readonly file: string;
  readonly winner: "own" | "other";
  /** Whether the other host has run the agents, and does not merely hold an old copy. */
  readonly hasOtherLed: boolean;
  /** Where the loser is kept. */
  readonly aside: string;
}

export interface Leader {
  readonly seniority: Seniority;
  /** Nothing more is done once this says no. */
  isLeading(): boolean;
  /** Does some work while an agent is stopped. */
  without(agent: string, work: () => Promise<void>): Promise<void>;
  diverged(divergence: Divergence): void;
}

/** Brings the files of a brain and its standby together. No copy is ever replaced by one that it descends from. */
export class Mirror {
  constructor(
    private readonly bus: Bus,
    private readonly other: string,
    private readonly agents: readonly string[],
    private readonly versions: FileVersions,
  ) {}

  /**
   * The standby's side: copies each file of which the leader's version includes its own. Resolves to the leader's
   * seniority if the leader now has every edit that it has. Nothing is written once `isWanted` says no.
   */
  async follow(isWanted: () => boolean): Promise<Seniority | undefined> {
    const { files: theirs, seniority } = await this.#listOther();
    const own = await this.versions.list();
    for (const [file, listed] of Object.entries(theirs)) {
      const mine: FileVersion | undefined = own[file];
      const mayReplace = (version: FileVersion): boolean => !mine?.checksum || includes(version, mine);
      if (!listed.checksum || !mayReplace(listed)) continue;
      if (listed.checksum === mine?.checksum) {
        if (!includes(mine, listed)) await this.versions.relabel(file, () => listed);
        continue;
      }
      const { bytes, version } = await this.#fetch(file);
      if (!isWanted()) return undefined;
      if (mayReplace(version)) await this.versions.install(file, bytes, version, mine?.checksum);
    }
    const isKnown = ([file, mine]: [string, FileVersion]): boolean =>
      !mine.checksum || !this.#isShared(file) || (file in theirs && includes(theirs[file], mine));
    return Object.entries(own).every(isKnown) ? seniority : undefined;
  }

  /** The leader's side: takes in every edit that only the other host has. Resolves to the other's seniority. */
  async gather(leader: Leader): Promise<Seniority> {
    const { files: theirs, seniority } = await this.#listOther();
    const own = await this.versions.list();
    const wins = (mine: FileVersion | undefined, other: FileVersion): boolean =>
      !mine?.checksum || includes(other, mine) || outranks([other, seniority], [mine, leader.seniority]);
    const tell = (file: string, winner: Divergence["winner"], aside: string | undefined): void => {
      if (aside !== undefined) leader.diverged({ file, winner, aside, hasOtherLed: seniority.led });
    };
    const news = Object.keys(theirs).filter((file) =>
      theirs[file].checksum && !(file in own && includes(own[file], theirs[file]))
    );
    for (const [agent, files = []] of Object.entries(Object.groupBy(news, (file) => file.split("/")[0]))) {
      const fetched = new Map<string, { bytes: Uint8Array; version: FileVersion }>();
      for (const file of files) {
        if (own[file]?.checksum !== theirs[file].checksum) fetched.set(file, await this.#fetch(file));
        else await this.versions.relabel(file, (mine) => ({ ...mine, edits: joined(mine, theirs[file]) }));
      }
      if (!leader.isLeading()) throw new Failure("the lead has changed");
      const taken = [...fetched].filter(([file, { version }]) => wins(own[file], version));
      for (const [file, { bytes, version }] of fetched) {
        if (!wins(own[file], version)) tell(file, "own", await this.#overrule(file, bytes, version));
      }
      if (taken.length === 0) continue;
      await leader.without(agent, async () => {
        for (const [file, { bytes, version }] of taken) tell(file, "other", await this.#take(file, bytes, version));
      });
    }
    return seniority;
  }

  /** Keeps the leader's own copy, and gives it a version that includes the other's. Resolves to where that is kept. */
  async #overrule(file: string, bytes: Uint8Array, other: FileVersion): Promise<string> {
    const aside = await this.versions.setAside(file, bytes);
    await this.versions.relabel(file, (mine, writer) => {
      const edits = joined(mine, other);
      edits[writer] = (edits[writer] ?? 0) + 1;
      return { checksum: mine.checksum, edits, displaced: other.checksum };
    });
    return aside;
  }

  /** Uses the other's copy, while the file's agent is stopped. Resolves to where the leader's is kept, if it is. */
  async #take(file: string, bytes: Uint8Array, other: FileVersion): Promise<string | undefined> {
    const mine: FileVersion = (await this.versions.list())[file] ?? { edits: {} };
    const displaced = includes(other, mine) ? undefined : mine.checksum;
    const version = { checksum: other.checksum, edits: joined(mine, other), displaced };
    if (mine.checksum !== other.checksum) return await this.versions.install(file, bytes, version, mine.checksum);
    await this.versions.relabel(file, () => version);
  }

  #isShared(file: string): boolean {
    return this.agents.includes(file.split("/")[0]);
  }

  async #listOther(): Promise<{ files: Versions; seniority: Seniority }> {
    const { files, seniority } = await this.bus.request(CHECKPOINTS, this.other, {}, AT_ANY_TIME);
    return { files: Object.fromEntries(Object.entries(files).filter(([file]) => this.#isShared(file))), seniority };
  }

  async #fetch(file: string): Promise<{ bytes: Uint8Array; version: FileVersion }> {
    const read = (offset: number) => this.bus.request(READ_CHECKPOINT, this.other, { file, offset }, AT_ANY_TIME);
    const first = await read(0);
    const parts = [first];
    while (parts.length * PART_BYTES < first.size) parts.push(await read(parts.length * PART_BYTES));
    const bytes = Buffer.concat(parts.map(({ base64 }) => Buffer.from(base64, "base64")));
    if (await checksumOf(bytes) !== first.version.checksum) throw new Failure(`${file} changed while it was read`);
    return { bytes, version: first.version };
  }
}

function joined(a: FileVersion, b: FileVersion): FileVersion["edits"] {
  const writers = Object.keys({ ...a.edits, ...b.edits });
  return Object.fromEntries(writers.map((writer) => [writer, Math.max(a.edits[writer] ?? 0, b.edits[writer] ?? 0)]));
}

/** Whether the first of two copies that have diverged is the newer. When it was written says nothing of that. */
function outranks([a, hostOfA]: [FileVersion, Seniority], [b, hostOfB]: [FileVersion, Seniority]): boolean {
  const longer_s = hostOfA.led_s - hostOfB.led_s;
  if (Math.abs(longer_s) > LONGER_HISTORY_S) return longer_s > 0;
  if (a.after_damage !== b.after_damage) return b.after_damage === true;
  if (hostOfA.term !== hostOfB.term) return hostOfA.term > hostOfB.term;
  return hostOfA.led && !hostOfB.led;
}
