import { statSync } from "node:fs";
import { InputError } from "../../core/errors.ts";

/** Refuses to write over an input, a folder or a device. */
export function checkOutput(out: string, inputs: readonly string[]): void {
  const stat = (file: string) => {
    try {
      return statSync(file);
    } catch {
      return undefined;
    }
  };
  const target = stat(out);
  if (target === undefined) return;
  if (!target.isFile()) throw new InputError({ file: out, message: "cannot write there: it is not an ordinary file" });
  if (inputs.map(stat).some((input) => input?.ino === target.ino && input.dev === target.dev)) {
    throw new InputError({ file: out, message: "writing there would overwrite an input; choose another file" });
  }
}
