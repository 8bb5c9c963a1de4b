// The user's files that this process has read, so that it can refuse to write over one.
import { resolve } from "node:path";

const inputs = new Set<string>();

/** Every reader of users' files calls this. */
export function noteInput(file: string): void {
  inputs.add(resolve(file));
}

/** The absolute paths of the files that this process has read for its user. */
export function inputsSoFar(): string[] {
  return [...inputs];
}
