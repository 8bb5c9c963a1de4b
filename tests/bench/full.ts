// The deployment and chaos tests, on the whole of ada.
import { launch } from "../support/cli.ts";

const FILES = ["system/deploy", "system/chaos"].map((name) => `${import.meta.dirname}/../${name}_test.ts`);

export async function full() {
  const args = ["test", "--allow-all", "--no-check", ...FILES];
  const { code, stdout, stderr } = await launch(Deno.execPath(), args, {
    env: { INNERVATE_FULL: "1", INNERVATE_LONG: "1" },
  }).done;
  console.log(stdout);
  if (code !== 0) throw new Error(stderr);
}
