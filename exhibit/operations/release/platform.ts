import { join } from "node:path";
import process from "node:process";
import { causeOf, Failure } from "../../../core/errors.ts";
import { PROGRAM_ROOT } from "../program.ts";
import { runTool } from "../tools.ts";
import { installed, manifestOf } from "./dependencies.ts";

/** Both are for Linux with glibc. */
export const ARCHES = ["x64", "arm64"] as const;
export type Arch = typeof ARCHES[number];

/** The architectures, by what `uname -sm` says. */
export const ARCH_OF: Readonly<Partial<Record<string, Arch>>> = { "Linux x86_64": "x64", "Linux aarch64": "arm64" };

/** The two native programs of a release, by their places in it. For another platform, npm fetches them into `scratch`. */
export async function programsFor(arch: Arch, scratch: string): Promise<Map<string, string>> {
  const bundler = `@esbuild/linux-${arch}`;
  const esbuild = installed("esbuild", PROGRAM_ROOT)!;
  const isOwn = process.platform === "linux" && process.arch === arch;
  const fetch = async (name: string, version: string): Promise<string> => {
    const cwd = await Deno.makeTempDir({ dir: scratch });
    const file = await runTool("npm", ["pack", "--loglevel=error", `${name}@${version}`], { cwd }).catch((error) => {
      throw new Failure(`cannot fetch ${name} for ${arch}: ${causeOf(error)}`);
    });
    await runTool("tar", ["-xzf", file], { cwd });
    return join(cwd, "package");
  };
  return new Map([
    ["deno", isOwn ? Deno.execPath() : join(await fetch(`@deno/linux-${arch}-glibc`, Deno.version.deno), "deno")],
    [`node_modules/${bundler}`, installed(bundler, esbuild) ?? await fetch(bundler, manifestOf(esbuild).version)],
  ]);
}
