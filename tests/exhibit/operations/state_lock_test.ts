// What `up` makes of a state folder that is not its alone.
import assert from "node:assert/strict";
import { join } from "node:path";
import { runArguments } from "../../../exhibit/operations/program.ts";
import { scratch } from "../../needs.ts";
import { innervate, launch, startInnervate } from "../../support/cli.ts";
import { freePort } from "../../support/waiting.ts";

/** The arguments for a site with a broker of its own, so that nothing but the state folder can stop a second one. */
function upArguments(folder: ReturnType<typeof scratch>, agents: object = { watch: {} }) {
  const port = freePort();
  const broker = { url: `mqtt://127.0.0.1:${port}`, embedded_on: "local" };
  const file = folder.write(`site-${port}.yaml`, JSON.stringify({ version: 1, site: "lab", broker, agents }));
  return ["up", file, "--state", join(folder.path, "state"), "--json"];
}

Deno.test("a second up on a state folder is refused, and one after a kill is not", async () => {
  using folder = scratch();
  await using first = startInnervate(upArguments(folder));
  await first.ready();
  const { code, stderr } = await innervate(...upArguments(folder), "--for", "100ms");
  assert.equal(code, 2);
  assert.match(stderr, /another Innervate is using this state folder/);
  await first.stop("SIGKILL");
  assert.equal((await innervate(...upArguments(folder), "--for", "100ms")).code, 0);
});

Deno.test("up starts on a state folder that has turned read-only", async () => {
  using folder = scratch();
  assert.equal((await innervate(...upArguments(folder), "--for", "100ms")).code, 0);
  const script = 'mount --bind -o ro "$1" "$1" && shift && exec "$@"';
  const up = [Deno.execPath(), ...runArguments("exhibit/cli/main.ts", ["--allow-all"]), ...upArguments(folder)];
  const inNamespace = ["-rm", "sh", "-c", script, "sh", join(folder.path, "state")];
  const { code, stderr } = await launch("unshare", [...inNamespace, ...up, "--for", "100ms"]).done;
  assert.equal(code, 0, stderr);
  assert.match(stderr, /read-only/i);
});

Deno.test("real devices are not run from a simulation's state, though simulated ones are", async () => {
  using folder = scratch();
  const demo = ["demo", "khepera", "--port", "0", "--mqtt-port", "0", "--for", "100ms"];
  assert.equal((await innervate(...demo, "--state", join(folder.path, "state"))).code, 0);
  const up = (link: string) =>
    innervate(...upArguments(folder, { robot: { model: "khepera", link } }), "--for", "100ms");
  const { code, stderr } = await up(`tcp:127.0.0.1:${freePort()}`);
  assert.equal(code, 2);
  assert.match(stderr, /holds a simulation's calibration/);
  assert.equal((await up("twin")).code, 0);
});
