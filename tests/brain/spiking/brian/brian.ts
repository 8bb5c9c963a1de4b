import assert from "node:assert/strict";
import { join } from "node:path";
import { Random } from "../../../../core/random.ts";
import { type Program, PYTHON } from "../../../needs.ts";

/** The back ends, and what a comparison on each needs. */
export const BACKENDS: ["cpu" | "gpu", Program[]][] = [["cpu", ["brian2"]], ["gpu", ["brian2", "vulkan"]]];

/** Runs one of the scripts in this folder, and returns the JSON that it prints. */
export async function brian<Answer>(script: string, args: string[], input?: unknown): Promise<Answer> {
  const child = new Deno.Command(PYTHON, {
    args: [join(import.meta.dirname!, script), ...args],
    stdin: "piped",
    stdout: "piped",
    stderr: "piped",
  }).spawn();
  const [{ success, stdout, stderr }] = await Promise.all([
    child.output(),
    new Blob(input === undefined ? [] : [JSON.stringify(input)]).stream().pipeTo(child.stdin),
  ]);
  assert.ok(success, new TextDecoder().decode(stderr));
  return JSON.parse(new TextDecoder().decode(stdout));
}

/** The steps in which a Poisson source fires. */
export function train(name: string, steps: number, chance: number) {
  const random = new Random(name);
  return Array.from({ length: steps }, (_, step) => step).filter(() => random.chance(chance));
}
