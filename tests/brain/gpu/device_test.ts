import assert from "node:assert/strict";
import { testWith } from "../../needs.ts";

const DEVICE = import.meta.resolve("../../../brain/gpu/device.ts");

/** The libraries in a process that has looked for a GPU. */
async function loaded(env: Record<string, string>) {
  const code =
    `await (await import("${DEVICE}")).findAdapter(); console.log(Deno.readTextFileSync("/proc/self/maps"));`;
  const { stdout } = await new Deno.Command(Deno.execPath(), {
    args: ["eval", "--no-config", "--unstable-webgpu", code],
    env: { ...env, HOME: Deno.env.get("HOME") ?? "" },
    clearEnv: true,
  }).output();
  return new Set(new TextDecoder().decode(stdout).match(/lib\w+(?=\.so)/g));
}

testWith(
  ["vulkan", "egl"],
  "OpenGL, which can crash a process as it exits, is loaded only when asked for",
  async () => {
    const usual = await loaded({});
    assert.ok(usual.has("libvulkan"));
    assert.ok(!usual.has("libEGL"));
    assert.ok((await loaded({ DENO_WEBGPU_BACKEND: "vulkan,gl" })).has("libEGL"));
  },
);
