import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join, resolve } from "node:path";

/** The folder that this copy of Innervate runs from. */
export const PROGRAM_ROOT: string = resolve(import.meta.dirname!, "..", "..");

/** Has Deno use what is installed beside a script, and download nothing. */
export const SETTLED = ["--quiet", "--no-prompt", "--no-lock", "--cached-only", "--node-modules-dir=manual"];

/** Deno's arguments for running one of this copy's scripts, or a user's by its absolute path. */
export function runArguments(script: string, permissions: readonly string[]): string[] {
  return [
    "run",
    ...SETTLED,
    "--config",
    join(PROGRAM_ROOT, "deno.json"),
    ...permissions,
    resolve(PROGRAM_ROOT, script),
  ];
}

/** The path of another program. Debian keeps servers where an ordinary user's PATH does not look. */
export function findProgram(name: string): string | undefined {
  const folders = [...(Deno.env.get("PATH") ?? "").split(delimiter), "/usr/sbin"];
  return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}
