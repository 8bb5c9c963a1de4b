import { createRequire } from "node:module";
import { basename, join } from "node:path";
import process from "node:process";
import { fileURLToPath } from "node:url";
import { causeOf, Failure } from "../../core/errors.ts";
import { declared } from "../components/catalogue.ts";

/** Scripts and style sheets, by file name. What only some pages need is a file of its own, which they fetch. */
export type Bundle = ReadonlyMap<string, string>;

/** The two entry points that are written as the page is built, since they name the parts of every component. */
const SCRIPT = "entry:script";
const STYLE = "entry:style";
/** These come before the components' sheets. */
const SHARED_STYLES = ["elements", "frame", "parts", "gallery"].map((name) => `./style/${name}.css`);

let built: Promise<Bundle> | undefined;

/** The page's code, built in memory once for the process, so that an agent that restarts does not build it again. */
export function bundlePage(): Promise<Bundle> {
  built ??= build().catch((error) => {
    built = undefined;
    throw new Failure(`cannot build the console's page: ${causeOf(error)}`);
  });
  return built;
}

/** esbuild's program, which lies in a package that is named after the platform. */
export function bundlerPath(): string {
  const beside = createRequire(createRequire(import.meta.url).resolve("esbuild"));
  const file = process.platform === "win32" ? "esbuild.exe" : "bin/esbuild";
  return beside.resolve(`@esbuild/${process.platform}-${process.arch}/${file}`);
}

function entryText(entry: string): { contents: string; loader: "js" | "css" } {
  const consoles = declared("console");
  if (entry === STYLE) {
    const sheets = [
      ...SHARED_STYLES,
      ...consoles.flatMap(({ styles = [] }) => styles).map((url) => fileURLToPath(url)),
    ];
    return { contents: sheets.map((path) => `@import ${JSON.stringify(path)};`).join("\n"), loader: "css" };
  }
  const parts = consoles.flatMap(({ browser }) => browser ? fileURLToPath(browser) : []);
  const lines = [
    'import { start } from "./start.tsx";',
    ...parts.map((path, i) => `import { part as part${i} } from ${JSON.stringify(path)};`),
    `start([${parts.map((_, i) => `part${i}`).join()}]);`,
  ];
  return { contents: lines.join("\n"), loader: "js" };
}

async function build(): Promise<Bundle> {
  const esbuild = await import("esbuild");
  const folder = join(import.meta.dirname!, "page");
  const scripts = declared("console").flatMap(({ scripts = {} }) => Object.entries(scripts))
    .map(([name, url]) => [name, fileURLToPath(url)]);
  try {
    const { outputFiles } = await esbuild.build({
      absWorkingDir: folder,
      entryPoints: { script: SCRIPT, style: STYLE, ...Object.fromEntries(scripts) },
      plugins: [{
        name: "entries",
        setup(build) {
          build.onResolve({ filter: /^entry:/ }, ({ path }) => ({ path, namespace: "entry" }));
          build.onLoad({ filter: /./, namespace: "entry" }, ({ path }) => ({ ...entryText(path), resolveDir: folder }));
        },
      }],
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
