import { createRequire } from "node:module";
import process from "node:process";
import { basename, join } from "node:path";
import { causeOf, Failure } from "../../core/errors.ts";

/** Scripts and style sheets, by file name. What only some pages need is a file of its own, which they fetch. */
export type Bundle = ReadonlyMap<string, string>;

let built: Promise<Bundle> | undefined;

/** The page's code, built in memory once for the process, so that an agent that restarts does not build it again. */
export function bundlePage(): Promise<Bundle> {
  return built ??= build().catch((error) => {
    built = undefined;
    throw new Failure(`cannot build the console's page: ${causeOf(error)}`);
  });
}

/** esbuild's program, which lies in a package that is named after the platform. */
export function bundlerPath(): string {
  const beside = createRequire(createRequire(import.meta.url).resolve("esbuild"));
  const file = process.platform === "win32" ? "esbuild.exe" : "bin/esbuild";
  return beside.resolve(`@esbuild/${process.platform}-${process.arch}/${file}`);
}

async function build(): Promise<Bundle> {
  const esbuild = await import("esbuild");
  const folder = join(import.meta.dirname!, "page");
  try {
    const { outputFiles } = await esbuild.build({
      absWorkingDir: folder,
      entryPoints: { script: "./main.tsx", kiosk: "./screen/kiosk.tsx", style: "./style/all.css" },
      outdir: "unwritten",
      write: false,
      bundle: true,
      splitting: true,
      minify: true,
      format: "esm",
      target: ["chrome111", "firefox115", "safari16.4"],
      // Stated here so that a tsconfig.json in some folder above is not read.
      tsconfigRaw: { compilerOptions: { jsx: "react-jsx", jsxImportSource: "preact" } },
      logLevel: "silent",
    });
    return new Map(outputFiles.map(({ path, text }) => [basename(path), text]));
  } finally {
    await esbuild.stop();
  }
}
