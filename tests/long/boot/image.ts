// The disk, kernel and initial RAM disk of a small Debian, built once and then kept in the user's cache.
import { createHash } from "node:crypto";
import fs from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { runTool } from "../../../exhibit/operations/tools.ts";

const RECIPE = join(import.meta.dirname!, "debian.sh");
const CACHE = join(Deno.env.get("XDG_CACHE_HOME") ?? join(homedir(), ".cache"), "innervate-tests");

/** The mirror from which this machine installs Debian's packages. */
async function debianMirror() {
  const mirrors = await runTool("apt-get", ["indextargets", "--format", "$(REPO_URI)", "Label: Debian"]);
  if (!mirrors) throw new Error("apt knows no Debian mirror here; run: sudo apt-get update");
  return mirrors.split("\n")[0];
}

/** Resolves to the folder of the image. A change to the recipe builds another. */
export async function debianImage() {
  const digest = createHash("sha256").update(fs.readFileSync(RECIPE)).digest("hex");
  const image = join(CACHE, `debian-${digest.slice(0, 12)}`);
  if (fs.existsSync(image)) return image;

  console.log(`Building a Debian image in ${image}`);
  fs.mkdirSync(CACHE, { recursive: true });
  const unfinished = fs.mkdtempSync(`${image}-`);
  const build = ["unshare", "--mount", "sh", RECIPE, unfinished, await debianMirror()];
  const [program, ...args] = Deno.uid() === 0 ? build : ["sudo", "-n", ...build];
  try {
    await runTool(program, args);
    fs.renameSync(unfinished, image);
  } finally {
    fs.rmSync(unfinished, { recursive: true, force: true });
  }
  return image;
}
