// The command, on Mosquitto.
import assert from "node:assert/strict";
import { join } from "node:path";
import { ROOT, testWith } from "../../../needs.ts";
import { startMosquitto, stranger } from "../../../support/brokers.ts";
import { innervate, launch, startInnervate } from "../../../support/cli.ts";
import { freePort, until } from "../../../support/waiting.ts";

testWith(["mosquitto"], "monitor works on anybody's broker", async (t) => {
  await using broker = await startMosquitto();
  await using other = await stranger(broker.port, "lamp");
  const flags = ["monitor", "--broker", `mqtt://127.0.0.1:${broker.port}`];
  for (const room of ["cellar", "attic"]) await other.publish(`house/${room}`, '{"c":12.5}', true);

  await t.step("into a pipe it prints JSON lines", async () => {
    await using run = startInnervate([...flags, "--topic", "house/#", "--count", "3"]);
    await until("the retained ones", () => run.output.stdout.includes("attic"));
    await other.publish("house/hall", "=1+1");
    const lines = (await run.done).stdout.trim().split("\n").map((line) => JSON.parse(line));
    const messages = lines.filter(({ type }) => type === "message");
    assert.deepEqual(messages.map(({ retained, value, text }) => [retained, value?.c ?? text]), [
      [true, 12.5],
      [true, 12.5],
      [false, "=1+1"],
    ]);
  });

  await t.step("with a site, --json names what should be speaking", async () => {
    const { findings } = (await innervate(...flags, "mini", "--for", "3s", "--json")).json();
    assert.ok(findings.some(({ flag, topic }) => flag === "silent" && topic === "innervate/mini/floor/load"));
  });

  await t.step("in a terminal it draws the tree, publishes, and gives the terminal back", async () => {
    const command = `stty cols 100 rows 30; "$DENO" run -A --quiet "$MAIN" ${flags.join(" ")}`;
    const env = { DENO: Deno.execPath(), MAIN: join(ROOT, "exhibit/cli/main.ts"), SHELL: "/bin/sh" };
    await using run = launch("script", ["-qec", command, "/dev/null"], { stdin: "piped", env });
    await until("the tree", () => /cellar.*12\.5/.test(run.output.stdout));
    await run.type("p\x15lamp\ron\r");
    await until("the message", () => other.on("lamp").join() === "on");
    await run.type("q");
    const { code, stdout } = await run.done;
    assert.deepEqual([code, stdout.includes("\x1b[?25h\x1b[?1049l")], [0, true]);
  });

  await t.step("--clear only lists, until it is given --yes", async () => {
    const clear = async (...more: string[]) => (await innervate(...flags, "--json", "--clear", ...more)).json().topics;
    assert.deepEqual(await clear("house/+"), ["house/attic", "house/cellar"]);
    assert.deepEqual(await clear("house/attic", "--yes"), ["house/attic"]);
    assert.deepEqual(await clear("#"), ["house/cellar"]);
  });

  await t.step("it refuses to publish what it would flag", async () => {
    const hold = ["--publish", "innervate/lab/modes/hold", "--message", '{"mode":"play"}'];
    const { code, stderr } = await innervate(...flags, ...hold, "--retain");
    assert.deepEqual([code, /is a command, which must not be retained/.test(stderr)], [2, true]);
  });
});

Deno.test("monitor says when there is no broker", async () => {
  const { code, stderr } = await innervate("monitor", "--broker", `mqtt://127.0.0.1:${freePort()}`);
  assert.deepEqual([code, /Start a site with demo or up/.test(stderr)], [1, true]);
});
