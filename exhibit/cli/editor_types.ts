// Types in an editor, for a folder that has nothing installed in it.
import fs from "node:fs";
import { join } from "node:path";
import { PROGRAM_ROOT } from "../operations/program.ts";

const LINK = ".innervate";
export const TSCONFIG = "tsconfig.json";

export const EDITOR_SETTINGS = {
  compilerOptions: {
    strict: true,
    noEmit: true,
    target: "esnext",
    module: "preserve",
    allowImportingTsExtensions: true,
    skipLibCheck: true,
    paths: { innervate: [`./${LINK}/mod.ts`] },
  },
};

/** Points the folder's link at this copy of Innervate, if its settings go through one. A copy moves with each release. */
export function linkTypes(folder: string): void {
  const link = join(folder, LINK);
  try {
    if (!fs.readFileSync(join(folder, TSCONFIG), "utf8").includes(LINK)) return;
    if (fs.lstatSync(link, { throwIfNoEntry: false })?.isSymbolicLink()) {
      if (fs.readlinkSync(link) === PROGRAM_ROOT) return;
      fs.unlinkSync(link);
    }
    fs.symlinkSync(PROGRAM_ROOT, link, "junction");
  } catch {
    // A folder without settings, or one that cannot be written, runs as well as any.
  }
}
