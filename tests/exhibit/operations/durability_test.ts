// The deployment scripts against power cuts. strace says what they have written, and what of it they have synced.
import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import fs from "node:fs";
import { basename, dirname, join, relative, resolve } from "node:path";
import { runTool } from "../../../exhibit/operations/tools.ts";
import { ROOT, scratch, testWith } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { until } from "../../support/waiting.ts";

const SCRIPTS = join(ROOT, "exhibit/operations/deploy");
const CALLS = "/^(open|rename|symlink|unlink|mkdir|rmdir)(at2?)?$,fsync,fdatasync,syncfs,sync";
/** What is made afresh at each start, or is never read. */
const DISPOSABLE = /^run\/(keeper\.|status\.json|crashes)|(^|\/)\.outgoing|^cache\//;

/** A host's folder, with an empty site on it. */
function rack() {
  const folder = scratch();
  const root = join(fs.realpathSync(folder.path), "host");
  const at = (...names: string[]) => join(root, ...names);
  const program = (file: string, line: string) => fs.writeFileSync(file, `#!/bin/sh\n${line}\n`, { mode: 0o755 });
  /** Lays out a deployment whose supervisor says which it is. */
  const layOut = (path: string, id: string) => {
    fs.mkdirSync(path, { recursive: true });
    fs.copyFileSync(join(SCRIPTS, "keeper.sh"), join(path, "keeper"));
    fs.chmodSync(join(path, "keeper"), 0o755);
    fs.symlinkSync(`../../releases/release-${id}`, join(path, "release"));
    program(join(path, "prepare"), "true");
    program(join(path, "start"), `echo running ${id}; exec sleep 600`);
  };
  return { ...folder, root, at, layOut };
}

/** Plays a trace on a disk that keeps only what is synced. Returns what a power cut could have broken, in words. */
function hazardsIn(trace: string, root: string): string[] {
  const hazards: string[] = [];
  const unsyncedFiles = new Set<string>();
  const unsyncedNames = new Set<string>();
  const unsynced = () => [...new Set([...unsyncedFiles, ...unsyncedNames])].filter((name) => !DISPOSABLE.test(name));
  const isWithin = (name: string, folder: string) => name === folder || name.startsWith(`${folder}/`);
  for (const [, call, args] of trace.matchAll(/^\d+ +(\w+)\((.*)\) += \d/gm)) {
    const paths = Array.from(
      args.matchAll(/(?:<([^>]*)>, )?"([^"]*)"/g),
      ([, base = root, path]) => resolve(base, path),
    );
    const names = paths.map((path) => relative(root, path));
    const name = names.at(-1)!;
    if (call === "sync" || call === "syncfs") {
      unsyncedFiles.clear();
      unsyncedNames.clear();
    } else if (call.endsWith("sync")) {
      const synced = relative(root, /<(.*)>/.exec(args)![1]) || ".";
      unsyncedFiles.delete(synced);
      for (const each of unsyncedNames) if (dirname(each) === synced) unsyncedNames.delete(each);
    } else if (name.startsWith("..") || (call.startsWith("open") && !args.includes("O_CREAT"))) {
      continue;
    } else if (name === "run/current" || (name === "run/trial" && call.startsWith("unlink"))) {
      hazards.push(...unsynced().map((each) => `${name} changes before ${each} is synced`));
      unsyncedNames.add(name);
    } else if (call.startsWith("rename")) {
      const early = [...unsyncedFiles].filter((each) => isWithin(each, names[0]));
      hazards.push(...early.map((each) => `${name} is named before ${each} is synced`));
      unsyncedNames.add(name);
    } else if (call.startsWith("unlink") && /^(releases|deployments)\/[^.][^/]*\//.test(name)) {
      hazards.push(`${name} is removed while its folder still has its name`);
    } else if (!call.startsWith("unlink") && call !== "rmdir" || name === "run/trial") {
      unsyncedNames.add(name);
      if (call.startsWith("open")) unsyncedFiles.add(name);
    }
  }
  return [...hazards, ...unsynced().map((name) => `${name} is left unsynced`)];
}

const tracing = (
  log: string,
) => ["--follow-forks", "--decode-fds=path", "-z", "-qq", "-o", log, "-e", `trace=${CALLS}`];

testWith(
  ["strace"],
  "no step of a deployment gives a name to what is not on the disk, or ends before it is",
  async () => {
    using host = rack();
    const log = join(host.path, "trace");
    fs.mkdirSync(host.at("run"), { recursive: true });
    // This stands in for a running keeper, so that the steps start none.
    await using _keeper = launch("flock", ["--no-fork", host.at("run/keeper.lock"), "sleep", "600"]);
    await until("the lock", () => fs.existsSync(host.at("run/keeper.lock")));
    const take = async (step: string, args: string[] = [], input?: string) => {
      const words = [...tracing(log), "sh", join(SCRIPTS, "steps.sh"), host.root, step, ...args];
      await runTool("strace", words, { input: input ? (await Deno.open(input)).readable : undefined });
      const trace = fs.readFileSync(log, "utf8");
      assert.match(trace, /rename|unlink/, step);
      assert.deepEqual(hazardsIn(trace, host.root), [], step);
    };
    const switchTo = async (id: string) => {
      const archive = join(host.path, "archive");
      host.layOut(join(host.path, `release-${id}`), id);
      await runTool("tar", ["-czf", archive, `release-${id}`], { cwd: host.path });
      const sha256 = createHash("sha256").update(fs.readFileSync(archive)).digest("hex");
      await take("unpack", [`release-${id}`, sha256], archive);
      await runTool("tar", ["-cf", archive, "-C", `release-${id}`, "."], { cwd: host.path });
      await take("stage", [id], archive);
      await take("switch", [id, "innervate-none.service"]);
    };
    for (const id of ["1", "2", "3", "4"]) {
      await switchTo(id);
      await take("confirm", [id]);
      await take("tidy");
    }
    assert.deepEqual(fs.readdirSync(host.at("releases")).sort(), ["release-2", "release-3", "release-4"]);
    await switchTo("5");
    await take("undo", ["5"]);
    await take("return", ["3", "innervate-none.service"]);
    assert.equal(basename(fs.realpathSync(host.at("current"))), "3");
  },
);

interface Aftermath {
  readonly current: string;
  readonly trial: string | Uint8Array;
  /** What deployment 3 says was before it. */
  readonly previous: string;
}

/** Starts the keeper on what a power cut has left of three deployments. Resolves to the one that it runs. */
async function recovered({ current, trial, previous }: Aftermath): Promise<string | undefined> {
  using host = rack();
  for (const [id, before] of [["1", "\n"], ["2", "1\n"], ["3", previous]]) {
    host.layOut(host.at("deployments", id), id);
    fs.writeFileSync(host.at("deployments", id, "previous"), before);
  }
  fs.mkdirSync(host.at("run"));
  fs.symlinkSync(`../deployments/${current}`, host.at("run/current"));
  fs.copyFileSync(host.at("deployments/1/keeper"), host.at("keeper"));
  fs.writeFileSync(host.at("run/trial"), trial);
  fs.utimesSync(host.at("run/trial"), 0, 0);
  const log = join(host.path, "trace");
  const keeper = launch("strace", [...tracing(log), host.at("keeper")]);
  await until("a start, or none", () => /running|to nothing/.test(keeper.output.stdout + keeper.output.stderr));
  await launch(host.at("keeper"), ["stop"]).done;
  const { stdout } = await keeper.done;
  assert.ok(!fs.existsSync(host.at("run/trial")));
  assert.deepEqual(hazardsIn(fs.readFileSync(log, "utf8"), host.root), []);
  return /running (\d)/.exec(stdout)?.[1];
}

testWith(["strace"], "a keeper that finds its trial file damaged still runs a deployment", async () => {
  for (const trial of ["", new Uint8Array(2), "garbage\n"]) {
    assert.equal(await recovered({ current: "3", trial, previous: "2\n" }), "2");
  }
  assert.equal(await recovered({ current: "3", trial: "", previous: "" }), "3", "with nothing to go back to");
  assert.equal(await recovered({ current: "2", trial: "", previous: "2\n" }), "2", "cut off before the switch");
});

testWith(["strace"], "a keeper undoes an abandoned trial for good, also that of a first deployment", async () => {
  assert.equal(await recovered({ current: "3", trial: "2\n", previous: "2\n" }), "2");
  assert.equal(await recovered({ current: "3", trial: "\n", previous: "\n" }), undefined);
});
