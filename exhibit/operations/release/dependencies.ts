import { existsSync, readFileSync, realpathSync } from "node:fs";
import { dirname, join } from "node:path";
import { Failure } from "../../../core/errors.ts";

/** These are programs for one platform, which a release chooses for itself. */
const isForOnePlatform = (name: string): boolean => name === "deno" || name.startsWith("@esbuild/");

/** Where Node's rules find a package from a folder, whichever tool laid them out. */
export function installed(name: string, from: string): string | undefined {
  const folder = join(from, "node_modules", name);
  if (existsSync(join(folder, "package.json"))) return realpathSync(folder);
  return dirname(from) === from ? undefined : installed(name, dirname(from));
}

export function manifestOf(
  folder: string,
): { version: string; dependencies?: object; optionalDependencies?: object; peerDependencies?: object } {
  return JSON.parse(readFileSync(join(folder, "package.json"), "utf8"));
}

/**
 * Every package that the one in `root` needs, as it is installed, by its place in a `node_modules` that has no links.
 * Each lies at the top, unless another version is there.
 */
export function dependenciesOf(root: string): Map<string, string> {
  const placed = new Map<string, string>();
  const seenFrom = (place: string, name: string): string | undefined =>
    placed.get(join(place, "node_modules", name)) ?? (place === "." ? undefined : seenFrom(dirname(place), name));
  const queue = [{ place: ".", source: root }];
  for (const { place, source } of queue) {
    const { dependencies = {}, optionalDependencies = {}, peerDependencies } = manifestOf(source);
    for (const name of Object.keys({ ...dependencies, ...optionalDependencies, ...peerDependencies })) {
      const found = isForOnePlatform(name) ? null : installed(name, source);
      if (found === undefined && name in dependencies && !(name in optionalDependencies)) {
        throw new Failure(`the package ${name} is missing; install Innervate's dependencies again`);
      }
      const seen = seenFrom(place, name);
      if (!found || seen === found) continue;
      const own = join(seen === undefined ? "." : place, "node_modules", name);
      placed.set(own, found);
      queue.push({ place: own, source: found });
    }
  }
  return placed;
}
