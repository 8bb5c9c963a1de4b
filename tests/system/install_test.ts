import assert from "node:assert/strict";
import { cpSync, existsSync, globSync } from "node:fs";
import { join } from "node:path";
import { ROOT, scratch, testWith } from "../needs.ts";
import { launch } from "../support/cli.ts";

async function succeed(cwd: string, program: string, ...args: string[]) {
  const { code, stdout, stderr } = await launch(program, args, { cwd }).done;
  assert.equal(code, 0, stderr);
  return stdout.trim();
}

/** Installs as a user would, far from the checkout, and opens the demo's page. */
async function installedDemoWorks(folder: string, source: string) {
  await succeed(folder, "npm", "install", "--global", "--prefix", join(folder, "prefix"), "--prefer-offline", source);
  // With no Deno on the PATH but the one that came with the package.
  const node = await succeed(folder, "node", "-p", "process.execPath");
  Deno.symlinkSync(node, join(folder, "prefix/bin/node"));
  const env = {
    PATH: join(folder, "prefix/bin"),
    XDG_CACHE_HOME: join(folder, "cache"),
    DENO_DIR: join(folder, "deno"),
  };
  const args = ["demo", "--port", "0", "--mqtt-port", "0", "--json"];
  await using demo = launch(join(folder, "prefix/bin/innervate"), args, { cwd: folder, env });
  const { url } = await demo.ready();
  const page = await (await fetch(url)).text();
  const script = await (await fetch(new URL(/<script[^>]* src="([^"]+)"/.exec(page)![1], url))).text();
  assert.match(script, /Connecting/);
  assert.equal((await demo.stop()).code, 0);
  const simulate = ["simulate", "izh-1k", "--threads", "2", "--json"];
  assert.ok(
    (await launch(join(folder, "prefix/bin/innervate"), simulate, { cwd: folder, env }).done).json().rate_hz > 6,
  );
  assert.ok(existsSync(join(folder, "cache/innervate")));
}

testWith(
  ["npm", "git"],
  "the demo works when installed from a git URL, which gives the files that npm pack does",
  async () => {
    using folder = scratch();
    // A repository of the files as they are now, committed or not.
    const repository = join(folder.path, "innervate");
    cpSync(ROOT, repository, { recursive: true, filter: (path) => !/\/(node_modules|\.git)$/.test(path) });
    await succeed(repository, "git", "init", "--quiet");
    await succeed(repository, "git", "add", ".");
    await succeed(
      repository,
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@localhost",
      "commit",
      "-qm",
      "Snapshot",
    );
    await installedDemoWorks(folder.path, `git+file://${repository}`);
    const [{ files }] = JSON.parse(await succeed(ROOT, "npm", "pack", "--dry-run", "--json"));
    const home = join(folder.path, "prefix/lib/node_modules/innervate");
    const installed = globSync("**/*.*", { cwd: home, exclude: ["node_modules"] });
    assert.deepEqual(["LICENSE", ...installed].sort(), files.map(({ path }) => path).sort());
  },
);
