import { existsSync } from "node:fs";
import { join } from "node:path";
import ignore from "ignore";
import { InputError } from "../../core/errors.ts";
import { readText } from "../../core/text.ts";

export const IGNORE_FILE = ".innervateignore";
const MAX_PATTERNS = 1000;

/** They come before the user's patterns, so that a line with `!` takes one back. */
const USUAL_PATTERNS = [
  ".*",
  `!/${IGNORE_FILE}`,
  "node_modules/",
  "*.mcap",
  "*.mcap.*",
  "innervate-*.tar.gz*",
  "*.key",
  "*.pem",
  "*.password",
];

/** The pattern that leaves a path out, if any does. A path starts at the site's folder, and a folder's ends in `/`. */
export type IgnoreRules = (path: string) => string | undefined;

/** Reads a site's ignore file, which is written as a `.gitignore` is. A site need not have one. */
export async function readIgnoreFile(folder: string): Promise<IgnoreRules> {
  const file = join(folder, IGNORE_FILE);
  const lines = existsSync(file) ? (await readText(file, { max_mb: 1 })).split("\n") : [];
  if (lines.length > MAX_PATTERNS) {
    throw new InputError({ file, message: `passes the limit of ${MAX_PATTERNS} lines` });
  }
  const rules = ignore({ ignorecase: false, allowRelativePaths: true }).add(USUAL_PATTERNS);
  for (const [i, pattern] of lines.entries()) {
    try {
      // A pattern is compiled when it is first tried.
      ignore().add(pattern).test("a");
    } catch {
      throw new InputError({ file, line: i + 1, message: "is not a pattern such as drafts/ or *.psd" });
    }
    rules.add(pattern);
  }
  return (path) => {
    const { ignored, rule } = rules.test(path);
    return ignored ? rule?.pattern ?? path : undefined;
  };
}
