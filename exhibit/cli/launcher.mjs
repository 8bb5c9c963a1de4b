#!/usr/bin/env node
// The `innervate` command that npm installs. Deno will not run TypeScript that lies under node_modules, so this copies
// the sources to a cache folder, links the dependencies beside them, and runs them there.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { createRequire } from "node:module";
import { constants, homedir, tmpdir } from "node:os";
import { dirname, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";

const root = join(dirname(fileURLToPath(import.meta.url)), "..", "..");
const manifest = JSON.parse(fs.readFileSync(join(root, "package.json"), "utf8"));
const require = createRequire(join(root, "package.json"));

function fail(message) {
  console.error(`innervate: ${message}`);
  process.exit(1);
}

/** Where npm put a package, which may be beside this one or inside it. */
function installed(name, from = require) {
  const found = from.resolve.paths(name).map((folder) => join(folder, name)).find((path) => fs.existsSync(path));
  return found && fs.realpathSync(found);
}

function filesUnder(name) {
  const path = join(root, name);
  if (!fs.existsSync(path)) return [];
  return fs.statSync(path).isDirectory()
    ? fs.readdirSync(path).sort().flatMap((n) => filesUnder(join(name, n)))
    : [name];
}

/** Makes the runnable copy, once for each content and place of installation, and returns its folder. */
function stage(cache) {
  const files = ["package.json", ...manifest.files].flatMap(filesUnder);
  const links = Object.keys(manifest.dependencies).map((
    name,
  ) => [name, installed(name) ?? fail(`its dependency ${name} is missing; install Innervate again`)]);
  const hash = createHash("sha256").update(JSON.stringify(links));
  for (const file of files) hash.update(file).update(fs.readFileSync(join(root, file)));
  const folder = join(cache, `${manifest.version}-${hash.digest("hex").slice(0, 12)}`);
  if (fs.existsSync(folder)) return folder;

  fs.mkdirSync(cache, { recursive: true });
  const draft = fs.mkdtempSync(join(cache, "draft-"));
  for (const file of files) fs.cpSync(join(root, file), join(draft, file));
  for (const [name, path] of links) {
    fs.mkdirSync(dirname(join(draft, "node_modules", name)), { recursive: true });
    fs.symlinkSync(path, join(draft, "node_modules", name), "junction");
  }
  try {
    fs.renameSync(draft, folder);
  } catch (error) {
    fs.rmSync(draft, { recursive: true });
    // Another launcher may have got there first.
    if (!fs.existsSync(folder)) throw error;
  }
  return folder;
}

/** The Deno that npm installed with this package, or else the one on the PATH. */
function deno() {
  const name = process.platform === "win32" ? "deno.exe" : "deno";
  const wrapper = installed("deno");
  if (!wrapper) return name;
  const target = `${process.platform}-${process.arch}${process.platform === "linux" ? "-glibc" : ""}`;
  const folders = [wrapper, installed(`@deno/${target}`, createRequire(join(wrapper, "package.json")))];
  return folders.filter(Boolean).map((folder) => join(folder, name)).find((path) => fs.existsSync(path)) ?? name;
}

let folder;
try {
  folder = stage(join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "innervate"));
} catch {
  // A service account may have no home to write in.
  const scratch = fs.mkdtempSync(join(tmpdir(), "innervate-"));
  process.on("exit", () => fs.rmSync(scratch, { recursive: true }));
  folder = stage(scratch);
}

const flags = [
  "--quiet",
  "--allow-all",
  "--no-lock",
  "--node-modules-dir=manual",
  "--config",
  join(folder, "deno.json"),
];
const child = spawn(deno(), ["run", ...flags, join(folder, "exhibit/cli/main.ts"), ...process.argv.slice(2)], {
  stdio: "inherit",
  env: { ...process.env, DENO_NO_UPDATE_CHECK: "1" },
});
for (const signal of ["SIGINT", "SIGTERM", "SIGHUP"]) process.on(signal, () => child.kill(signal));
child.on("error", (error) => fail(`cannot run Deno (${error.message}); install it with: npm install -g deno`));
child.on("exit", (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
