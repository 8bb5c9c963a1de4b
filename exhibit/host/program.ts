import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join, resolve } from "node:path";

/** The folder that this copy of Innervate runs from. */
export const PROGRAM_ROOT: string = resolve(import.meta.dirname!, "..", "..");

/** Deno's arguments for running one of this copy's scripts, with what is installed beside it and no download. */
export function runArguments(script: string, permissions: readonly string[], root = PROGRAM_ROOT): string[] {
  const settled = ["--quiet", "--no-prompt", "--no-lock", "--cached-only", "--node-modules-dir=manual"];
  return ["run", ...settled, "--config", join(root, "deno.json"), ...permissions, join(root, script)];
}

/** The path of another program. Debian keeps servers where an ordinary user's PATH does not look. */
export function findProgram(name: string): string | undefined {
  const folders = [...(Deno.env.get("PATH") ?? "").split(delimiter), "/usr/sbin"];
  return (isAbsolute(name) ? [name] : folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}
