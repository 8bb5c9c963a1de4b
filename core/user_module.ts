import { existsSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { causeOf, InputError } from "./errors.ts";

/** Runs a user's TypeScript file, given by its absolute path, and returns its default export. */
export async function importDefault(file: string): Promise<unknown> {
  if (!existsSync(file)) throw new InputError({ file, message: "cannot read it: no such file or folder" });
  const module = await import(pathToFileURL(file).href).catch((error) => {
    throw new InputError({ file, message: `cannot be loaded: ${causeOf(error).split("\n")[0]}` });
  });
  return module.default;
}
