// The tests that have a short form, in their full one.
import { launch } from "../support/cli.ts";

const FILES = ["system/deploy", "system/chaos", "brain/spiking/brian/networks"].map((name) =>
  `${import.meta.dirname}/../${name}_test.ts`
);

export async function full() {
  const args = ["test", "--allow-all", "--no-check", ...FILES];
  const { code, stdout, stderr } = await launch(Deno.execPath(), args, { env: { INNERVATE_FULL: "1" } }).done;
  console.log(stdout);
  if (code !== 0) throw new Error(stderr);
}
