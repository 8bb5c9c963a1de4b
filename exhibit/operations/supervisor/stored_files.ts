import fs from "node:fs";
import { join } from "node:path";
import { namesIn } from "../../../core/durable_file.ts";
import { CLOCK_FORMAT } from "../../../mqtt/ageing.ts";

export interface StoredFile {
  /** Within the state folder: `AGENT/NAME`. */
  readonly file: string;
  /** It differs after every write. */
  readonly stamp: string;
}

/** What some agents have stored as documents and checkpoints. Databases, pictures and backups are not among them. */
export function storedFiles(state: string, agents: readonly string[]): StoredFile[] {
  return agents.flatMap((agent) =>
    namesIn(join(state, agent)).filter((name) => /^[\w-]{1,100}\.(json|bin)$/.test(name)).flatMap((name) => {
      const stat = fs.statSync(join(state, agent, name), { throwIfNoEntry: false });
      return stat?.isFile() ? { file: `${agent}/${name}`, stamp: `${stat.ino}-${stat.mtimeMs}-${stat.size}` } : [];
    })
  );
}

export function isClockRecord(file: string): boolean {
  return file.endsWith(`/${CLOCK_FORMAT.name}.json`);
}
