// The release for a Raspberry Pi, on QEMU's emulation of its processor.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { quoted, runTool } from "../../exhibit/operations/tools.ts";
import manifest from "../../package.json" with { type: "json" };
import { scratch } from "../needs.ts";
import { innervate } from "../support/cli.ts";
import { networkNamespace } from "../support/namespace.ts";
import { ARM64_LIBRARY, ARM64_ROOT, longTest } from "./needs.ts";

longTest(["qemu-aarch64", ARM64_LIBRARY, "npm", "ip"], "the arm64 release runs with no network", async (t) => {
  using folder = scratch();
  const packed = await innervate("release", "--arch", "arm64", "--out", folder.path, "--json");
  assert.equal(packed.code, 0, packed.stderr);
  const { file, name } = packed.json();
  await runTool("tar", ["-xzf", file], { cwd: folder.path });
  const inRelease = (path: string) => join(folder.path, name, path);

  // The kernel cannot start an arm64 program by itself, so the release's launcher is given a script in Deno's place.
  fs.renameSync(inRelease("deno"), inRelease("deno.arm64"));
  const emulated = `#!/bin/sh\nexec qemu-aarch64 -L ${ARM64_ROOT} ${quoted(inRelease("deno.arm64"))} "$@"\n`;
  fs.writeFileSync(inRelease("deno"), emulated, { mode: 0o755 });

  await using network = await networkNamespace();
  const run = async (program: string, ...args: string[]) => {
    const outcome = await network.start(program, args, { env: { DENO_DIR: join(folder.path, "cache") } }).done;
    assert.equal(outcome.code, 0, outcome.stdout + outcome.stderr);
    return outcome;
  };
  const onBoth = async (...args: string[]) => ({
    arm64: (await run(inRelease("innervate"), ...args, "--json")).json(),
    here: (await innervate(...args, "--json")).json(),
  });

  await t.step("its Deno and its bundler are for arm64, and start", async () => {
    assert.match((await run(inRelease("deno"), "--version")).stdout, /aarch64-unknown-linux-gnu/);
    const bundler = await run("qemu-aarch64", inRelease("node_modules/@esbuild/linux-arm64/bin/esbuild"), "--version");
    assert.equal(bundler.stdout.trim(), manifest.dependencies.esbuild);
  });

  await t.step("it rehearses mini with the same messages as this machine", async () => {
    const { arm64, here } = await onBoth("rehearse", "mini", "--for", "5s");
    assert.ok(arm64.messages > 500);
    assert.equal(arm64.digest, here.digest);
  });

  await t.step("its SIMD kernels give the same spikes as this machine's", async () => {
    const { arm64, here } = await onBoth("simulate", "izh-1k", "--backend", "cpu", "--threads", "1", "--for", "500ms");
    assert.ok(arm64.spikes > 1000);
    assert.equal(arm64.spikes, here.spikes);
  });
});
