import { Command, Option } from "commander";
import { makeFolder } from "../../core/durable_file.ts";
import manifest from "../../package.json" with { type: "json" };
import { draftRelease } from "../operations/release/archive.ts";
import { type Arch, ARCHES } from "../operations/release/platform.ts";
import * as flags from "./flags.ts";
import type { Terminal } from "./terminal.ts";

export function releaseCommand(terminal: Terminal): Command {
  return new Command("release")
    .requiredOption("--out <dir>", "the folder for the archive and its checksum", flags.path)
    .addOption(
      new Option("--arch <name>", "the rack's processor; arm64 is a Raspberry Pi's").choices(ARCHES).default("x64"),
    )
    .addHelpText("after", flags.example("release --out releases", "release --out releases --arch arm64"))
    .action(async ({ out, arch }: { out: string; arch: Arch }) => {
      await makeFolder(out);
      terminal.note(`Packing Innervate ${manifest.version} for Linux on ${arch}.`);
      await using draft = await draftRelease(arch);
      const release = await draft.pack(out);
      const size_mb = Math.round((await Deno.stat(release.file)).size / 1e6);
      terminal.result(
        { ...release, version: manifest.version, size_mb },
        `Wrote ${release.file} (${size_mb} MB), and its .sha256.`,
      );
    });
}
