import { existsSync, statSync } from "node:fs";
import { registerHooks } from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";
import { causeOf, InputError, placeInUserCode, USER_CODE_MARK } from "./errors.ts";

interface Loaded {
  /** Itself, and what it imports by relative paths, each with its stamp. */
  readonly stamps: Map<string, string>;
  readonly exported: Promise<unknown>;
}

const loaded = new Map<string, Loaded>();
let loads = 0;

/** Whether a name in a user's file is that of a program. */
export function isProgram(name: string): boolean {
  return /\.m?[jt]s$/i.test(name);
}

/** Differs after a file has been saved or removed. */
export function stampOf(file: string): string {
  const found = statSync(file, { throwIfNoEntry: false });
  return `${found?.mtimeMs} ${found?.size}`;
}

/** Runs a user's TypeScript file, by its absolute path, unless it and its imports are as they were. Gives its default export. */
export function importDefault(file: string): Promise<unknown> {
  const before = loaded.get(file);
  if (before && [...before.stamps].every(([path, stamp]) => stampOf(path) === stamp)) return before.exported;
  const stamps = new Map([[file, stampOf(file)]]);
  const exported = run(file, stamps);
  loaded.set(file, { stamps, exported });
  return exported;
}

/** A program and what it imports by relative paths, as far as the last attempt to run it got. */
export function filesOfProgram(file: string): string[] {
  return [...loaded.get(file)?.stamps.keys() ?? [file]];
}

/** What one load of a program has exported. */
export type ProgramVersion = Promise<unknown>;

/** The version of a program that was loaded last, if any was. */
export function versionOf(file: string): ProgramVersion | undefined {
  return loaded.get(file)?.exported;
}

/** Has `importDefault` give an earlier version of a program, until the program is saved again. */
export function restoreVersion(file: string, exported: ProgramVersion): void {
  loaded.set(file, { stamps: loaded.get(file)!.stamps, exported });
}

async function run(file: string, stamps: Map<string, string>): Promise<unknown> {
  if (!existsSync(file)) throw new InputError({ file, message: "cannot read it: no such file or folder" });
  // A module is cached by its address, so each load gives the user's files new ones.
  const mark = `${USER_CODE_MARK}${++loads}`;
  const hooks = registerHooks({
    resolve(specifier, context, next) {
      if (!context.parentURL?.endsWith(mark) || !specifier.startsWith(".")) return next(specifier, context);
      const url = new URL(specifier, context.parentURL);
      stamps.set(fileURLToPath(url), stampOf(fileURLToPath(url)));
      return { url: url.href + mark, shortCircuit: true };
    },
  });
  try {
    return (await import(pathToFileURL(file).href + mark)).default;
  } catch (error) {
    const [cause] = causeOf(error).replaceAll(mark, "").split("\n");
    throw new InputError({ file, ...placeInUserCode(error), message: `cannot be loaded: ${cause.trim()}` });
  } finally {
    hooks.deregister();
  }
}
