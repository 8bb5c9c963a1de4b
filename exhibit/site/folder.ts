// What `deploy` and `init --from` take of a site's folder.
import fs from "node:fs";
import { basename, join, resolve } from "node:path";
import { causeOf, InputError } from "../../core/errors.ts";
import { inodeOf, startOf, statOf } from "../../core/file_facts.ts";
import { KEYS_FOLDER } from "../../core/tls.ts";
import { supervisorOf } from "../../mqtt/topics/hosts.ts";
import { filesOf } from "./files.ts";
import { IGNORE_FILE, type IgnoreRules, readIgnoreFile } from "./ignore_file.ts";
import { SITE_FILE } from "./locate.ts";
import { secretsOf, secretsOn } from "./references.ts";
import type { Site } from "./site.ts";

/** A site file that lies loose in a home folder must not take all of that with it. */
const MAX = { files: 20_000, bytes: 4e9 };
/** How every document in a state folder begins. */
const STORED_DOCUMENT = /^\{"format":"[^"]+","version":\d+,/;

export interface SiteFile {
  /** Where it lies on this PC. */
  readonly path: string;
  readonly bytes: number;
  /** Its permissions. */
  readonly mode: number;
}

export interface SiteFolder {
  /** The text of the site file. */
  readonly text: string;
  /** All the others, by their paths from the site's folder. */
  readonly files: ReadonlyMap<string, SiteFile>;
  /** The files and folders that are not taken, each with the reason. A folder's name ends in `/`. */
  readonly leftOut: ReadonlyMap<string, string>;
}

/**
 * All of a site's folder, since a user's agent may read any file in it; less secrets, state and what the ignore file names.
 * What the site file names is always taken. `destinations` are the folders that are being copied to.
 */
export async function takeFolder(site: Site, destinations: readonly string[] = []): Promise<SiteFolder> {
  const named = await filesOf(site.source.file, site);
  const walk = new Walk(site, await readIgnoreFile(site.folder), destinations);
  walk.enter("", []);
  for (const name of named.keys()) {
    if (name !== SITE_FILE) walk.take(name, fs.statSync(join(site.folder, name)));
    walk.leftOut.delete(name);
  }
  return { text: named.get(SITE_FILE) as string, files: walk.files, leftOut: walk.leftOut };
}

class Walk {
  readonly files = new Map<string, SiteFile>();
  readonly leftOut = new Map<string, string>();
  /** Why a file or folder is left out, by its inode, so that no link or second name brings it in. */
  readonly #withheld = new Map<string, string>();
  readonly #stateOwners: ReadonlySet<string>;
  #bytes = 0;

  constructor(private readonly site: Site, private readonly ignored: IgnoreRules, destinations: readonly string[]) {
    const { folder, hosts, agents, broker } = site;
    const secrets = [...secretsOf(broker), ...hosts.flatMap(({ name }) => secretsOn(site, name))];
    const keys = join(folder, KEYS_FOLDER);
    const generated = statOf(keys)?.isDirectory() ? fs.readdirSync(keys).map((name) => join(keys, name)) : [];
    this.#withhold("it is being copied to", destinations);
    this.#withhold("it is a host's state", hosts.flatMap(({ state }) => state ?? []));
    this.#withhold(
      "an agent records there",
      agents.flatMap(({ kind, config }) => kind.needs?.(config, site).writes ?? []),
    );
    this.#withhold("it is secret", [keys, ...generated, ...secrets.flatMap((each) => "file" in each ? each.file : [])]);
    this.#stateOwners = new Set([...agents.map(({ id }) => id), ...hosts.map(({ name }) => supervisorOf(name))]);
  }

  /** `within` has the inodes of the folders that lead to this one. */
  enter(folder: string, within: readonly string[]): void {
    const path = join(this.site.folder, folder);
    const ancestors = [...within, inodeOf(fs.statSync(path, { bigint: true }))];
    for (const entry of listing(path)) {
      const stat = statOf(join(path, entry));
      const name = `${folder}${entry}${stat?.isDirectory() ? "/" : ""}`;
      if (name === SITE_FILE || join(path, entry) === this.site.source.file) continue;
      const reason = this.#reasonToLeave(name, stat, ancestors);
      if (reason) this.leftOut.set(name, reason);
      else if (stat!.isDirectory()) this.enter(name, ancestors);
      else this.take(name, stat!);
    }
  }

  take(name: string, { size, mode }: fs.Stats | fs.BigIntStats): void {
    if (this.files.has(name)) return;
    const path = join(this.site.folder, name);
    try {
      // Deno's `fs.access` only reads the mode bits, and of a link those of the link itself.
      fs.closeSync(fs.openSync(path, fs.constants.O_RDONLY | fs.constants.O_NONBLOCK));
    } catch (error) {
      throw unreadable(path, error);
    }
    this.files.set(name, { path, bytes: Number(size), mode: Number(mode) & 0o777 });
    this.#bytes += Number(size);
    if (this.files.size <= MAX.files && this.#bytes <= MAX.bytes) return;
    throw new InputError({
      file: this.site.folder,
      message: `passes the limit of ${MAX.files} files or ${MAX.bytes / 1e9} GB; ` +
        `give the site a folder of its own, or list what it does not need in ${IGNORE_FILE}`,
    });
  }

  #withhold(reason: string, paths: readonly string[]): void {
    for (const path of paths) {
      const stat = statOf(resolve(this.site.folder, path));
      if (stat) this.#withheld.set(inodeOf(stat), reason);
    }
  }

  #reasonToLeave(name: string, stat: fs.BigIntStats | undefined, ancestors: readonly string[]): string | undefined {
    const withheld = stat && this.#withheld.get(inodeOf(stat));
    if (withheld) return withheld;
    const pattern = this.ignored(name);
    if (pattern) return `it matches ${pattern}`;
    if (!stat) return "it is a link that leads nowhere";
    if (!stat.isDirectory()) return stat.isFile() ? undefined : "it is not an ordinary file";
    if (ancestors.includes(inodeOf(stat))) return "it is a link to a folder that holds it";
    const path = join(this.site.folder, name);
    if (basename(path) === KEYS_FOLDER) return "it is secret";
    // The site file does not know the folders that were given by --state and --to.
    if (["deployments", "releases", "run"].every((each) => fs.existsSync(join(path, each)))) {
      return "it is a deployed host";
    }
    const isState = [path, ...listing(path).map((entry) => join(path, entry))].some((each) =>
      this.#isAgentsState(each)
    );
    return isState ? "it is state" : undefined;
  }

  #isAgentsState(path: string): boolean {
    if (!this.#stateOwners.has(basename(path)) || !statOf(path)?.isDirectory()) return false;
    return listing(path).some((name) =>
      name === "visitors.sqlite" || (name.endsWith(".json") && STORED_DOCUMENT.test(startOf(join(path, name))))
    );
  }
}

function listing(folder: string): string[] {
  try {
    return fs.readdirSync(folder).sort();
  } catch (error) {
    throw unreadable(folder, error);
  }
}

function unreadable(file: string, error: unknown): InputError {
  return new InputError({
    file,
    message: `cannot read it: ${causeOf(error)}; if the site does not need it, list it in ${IGNORE_FILE}`,
  });
}
