import { createHash } from "node:crypto";
import fs from "node:fs";
import { basename, dirname, join } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import { makeFolder, writeDurably } from "../../../core/durable_file.ts";
import { causeOf, Failure, InputError } from "../../../core/errors.ts";
import { readText } from "../../../core/text.ts";
import manifest from "../../../package.json" with { type: "json" };
import { PROGRAM_ROOT, SETTLED } from "../program.ts";
import { runTool, temporaryFolder } from "../tools.ts";
import { dependenciesOf } from "./dependencies.ts";
import { type Arch, programsFor } from "./platform.ts";

export interface Release {
  /** `innervate-VERSION-CONTENT-linux-ARCH`, which is also the one folder in the archive. */
  readonly name: string;
  readonly arch: Arch;
  readonly file: string;
  readonly sha256: string;
}

const NAME = /^(innervate-[\w.-]+-linux-(x64|arm64))\.tar\.gz$/;
/** Three times as quick as the usual level, for a tenth more bytes. */
const GZIP_LEVEL = 2;

/** Packages' types and source maps: a third of their files, and never read by a running program. */
const FOR_EDITORS = /^node_modules\/.*\.(d\.[cm]?ts|map)$/;
/** Running or deploying a built-in site can leave its keys beside it. */
const BUILT_IN_SECRETS = /^exhibit\/sites\/[^/]+\/secrets\//;

const LAUNCHER = `#!/bin/sh
here=$(dirname "$(readlink -f "$0")")
export DENO_NO_UPDATE_CHECK=1
exec "$here/deno" run ${SETTLED.join(" ")} --allow-all \\
  --config "$here/deno.json" "$here/exhibit/cli/main.ts" "$@"
`;

/** The files at or under a path, by their places under `place`. A package's own `node_modules` is laid out apart. */
function filesAt(place: string, source: string): [place: string, source: string][] {
  const stat = fs.statSync(source, { throwIfNoEntry: false });
  if (!stat?.isDirectory()) return stat ? [[place, source]] : [];
  return fs.readdirSync(source).filter((name) => name !== "node_modules").sort()
    .flatMap((name) => filesAt(join(place, name), join(source, name)));
}

async function digestOf(file: string): Promise<string> {
  const hash = createHash("sha256");
  for await (const bytes of fs.createReadStream(file)) hash.update(bytes);
  return hash.digest("hex");
}

/** A release of this copy of Innervate that has been named, and can be packed. */
export interface Draft extends AsyncDisposable {
  readonly name: string;
  pack(folder: string): Promise<Release>;
}

export async function draftRelease(arch: Arch): Promise<Draft> {
  await using stack = new AsyncDisposableStack();
  const scratch = stack.use(await temporaryFolder()).path;
  fs.writeFileSync(join(scratch, "launcher"), LAUNCHER);
  const own = [...manifest.files, "package.json", "README.md", "LICENSE"].map((
    name,
  ) => [name, join(PROGRAM_ROOT, name)]);
  const files = [
    ...own,
    ["innervate", join(scratch, "launcher")],
    ...dependenciesOf(PROGRAM_ROOT),
    ...await programsFor(arch, scratch),
  ]
    .flatMap(([place, source]) => filesAt(place, source))
    .filter(([place]) => !FOR_EDITORS.test(place) && !BUILT_IN_SECRETS.test(place));
  const content = createHash("sha256");
  for (const [place, source] of files) content.update(`${place}\0`).update(fs.readFileSync(source));
  const name = `innervate-${manifest.version}-${content.digest("hex").slice(0, 10)}-linux-${arch}`;

  const pack = async (folder: string): Promise<Release> => {
    for (const [place, source] of files) {
      const copy = join(scratch, name, place);
      fs.mkdirSync(dirname(copy), { recursive: true });
      fs.copyFileSync(source, copy);
      fs.chmodSync(copy, place === "innervate" || place === "deno" || fs.statSync(source).mode & 0o100 ? 0o755 : 0o644);
    }
    await runTool("tar", ["-cf", "whole.tar", name], { cwd: scratch });
    await makeFolder(folder);
    const file = join(folder, `${name}.tar.gz`);
    try {
      await pipeline(
        fs.createReadStream(join(scratch, "whole.tar")),
        createGzip({ level: GZIP_LEVEL }),
        fs.createWriteStream(`${file}.part`),
      );
      fs.renameSync(`${file}.part`, file);
    } catch (error) {
      fs.rmSync(`${file}.part`, { force: true });
      throw new Failure(`cannot write ${file}: ${causeOf(error)}`);
    }
    const sha256 = await digestOf(file);
    await writeDurably(`${file}.sha256`, [`${sha256}  ${basename(file)}\n`]);
    return { name, arch, file, sha256 };
  };
  const kept = stack.move();
  return { name, pack, [Symbol.asyncDispose]: () => kept.disposeAsync() };
}

/** An archive that `release` has made, once it has been held against its checksum. */
export async function openRelease(file: string): Promise<Release> {
  const [, name, arch] = NAME.exec(basename(file)) ?? [];
  if (!name) throw new InputError({ file, message: "is not named as innervate release names an archive" });
  const sha256 = await digestOf(file).catch((error) => {
    throw new InputError({ file, message: `cannot read it: ${causeOf(error)}` });
  });
  if (!(await readText(`${file}.sha256`, { max_mb: 1 })).toLowerCase().includes(sha256)) {
    throw new InputError({ file, message: "does not match its checksum, so it is damaged; copy it again" });
  }
  return { name, arch: arch as Arch, file, sha256 };
}
