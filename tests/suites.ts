// Which test files each of the three test tasks runs.
import { existsSync, globSync, statSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { ROOT } from "./needs.ts";

export const LONG_FOLDER = "tests/long/";

/** A file that imports one of these starts a command, a download, a whole room or a browser. */
const HEAVY_SUPPORT = ["support/cli", "support/npm", "support/room", "exhibit/console/browser"].map((name) =>
  `tests/${name}.ts`
);
/** These need nothing installed either, but take many seconds each. */
const NOT_QUICK = [
  "brain/robot/braitenberg",
  "brain/workspace/agent",
  "brain/workspace/behaviours",
  "exhibit/operations/bad_days",
  "exhibit/operations/standby",
  "system/flashing",
].map(testFile);

/** These are one slow test each, which has no short form. */
const ONLY_LONG = ["brain/room/tracking/own_weight", "system/day", "system/install"].map(testFile);

export function testFile(name: string) {
  return `tests/${name}_test.ts`;
}

/** The text of a test file, and of each file among the tests that it imports, by path. */
function sourcesOf(file: string) {
  const sources = new Map([[file, ""]]);
  for (const each of sources.keys()) {
    const text = Deno.readTextFileSync(join(ROOT, each));
    sources.set(each, text);
    for (const [, path] of text.matchAll(/^(?:import|export|\}) .*?from "(\.[^"]+\.ts)";$/gm)) {
      const imported = join(dirname(each), path);
      const isSupport = imported.startsWith("tests/") && imported !== "tests/needs.ts" &&
        existsSync(join(ROOT, imported));
      if (isSupport && !sources.has(imported)) sources.set(imported, "");
    }
  }
  return sources;
}

function mentions(file: string, pattern: RegExp) {
  return sourcesOf(file).values().some((text) => pattern.test(text));
}

function isOnlyLong(file: string) {
  return file.startsWith(LONG_FOLDER) || ONLY_LONG.includes(file);
}

function isQuick(file: string) {
  const sources = sourcesOf(file);
  const needsMore = HEAVY_SUPPORT.some((path) => sources.has(path)) || mentions(file, /\btestWith(Data)?\(/);
  return !needsMore && !NOT_QUICK.includes(file);
}

const SUITES = {
  /** What needs no browser, no outside program and no data. */
  quick: (file: string) => !isOnlyLong(file) && isQuick(file),
  ordinary: (file: string) => !isOnlyLong(file),
  /** Those that only it runs, and the files that do more when `IS_LONG` is true. */
  long: (file: string) => isOnlyLong(file) || mentions(file, /\bIS_LONG\b/),
};

/** Reads a test task's arguments. Those that are neither a path nor the suite's flag go to `deno test`. */
export function chooseTests(args: readonly string[]) {
  const suite = (["quick", "long"] as const).find((name) => args.includes(`--${name}`)) ?? "ordinary";
  const paths = args.filter((it) => existsSync(it));
  const found = (paths.length > 0 ? paths : [join(ROOT, "tests")]).flatMap((path) =>
    statSync(path).isFile() ? path : globSync("**/*_test.ts", { cwd: path }).map((it) => join(path, it))
  );
  const files = [...new Set(found.map((file) => relative(ROOT, file)))].filter(SUITES[suite]).sort();
  return { suite, files, flags: args.filter((it) => !existsSync(it) && it !== `--${suite}`) };
}
