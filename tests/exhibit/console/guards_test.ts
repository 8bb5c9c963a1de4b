import assert from "node:assert/strict";
import { innervate } from "../../support/cli.ts";
import { until } from "../../support/waiting.ts";
import { connect, statuses } from "./client.ts";
import { demo, NOBODY } from "./demo.ts";

Deno.test("a console without a login guards itself", async (t) => {
  await using mini = await demo("mini", ...NOBODY);
  const { port } = mini;

  await t.step("it answers to the names of this machine and to no other", async () => {
    for (const host of ["127.0.0.1", "localhost", "[::1]"]) {
      assert.deepEqual(await statuses(port, { Host: `${host}:${port}` }), [200, 101], host);
    }
    for (const host of ["museum.example", "localhost.museum.example", "127.0.0.1.museum.example"]) {
      assert.deepEqual(await statuses(port, { Host: `${host}:${port}` }), [403, 403], host);
    }
  });

  await t.step("it refuses pages of another origin, even on another port of this machine", async () => {
    assert.deepEqual(await statuses(port, { Origin: `http://127.0.0.1:${port}` }), [200, 101]);
    for (const Origin of ["http://museum.example", `http://127.0.0.1:${port - 1}`, "null", "file://"]) {
      assert.deepEqual(await statuses(port, { Origin }), [403, 403], Origin);
    }
  });

  await t.step("it forbids inline and foreign code, and serves only its own files", async () => {
    const get = async (path: string) => {
      const response = await fetch(mini.url + path);
      return { status: response.status, headers: response.headers, text: await response.text() };
    };
    const policy = (await get("")).headers.get("Content-Security-Policy")!;
    assert.match(policy, /default-src 'none'.*frame-ancestors 'none'/);
    assert.doesNotMatch(policy, /unsafe|\*|http/);
    assert.equal((await get("agent.ts")).status, 404);
    assert.equal((await get("socket")).status, 400);
    const { text } = await get("script.js");
    let length = text.length;
    for (const [, chunk] of text.matchAll(/(?:from|import)"\.\/(.+?)"/g)) length += (await get(chunk)).text.length;
    assert.ok(length > 50_000, `a script of ${length} bytes has taken in the server's libraries`);
    assert.ok(length < 120_000, `a script of ${length} bytes has taken in the server's libraries`);
  });

  await t.step("it closes a socket that sends something malformed or too long", async () => {
    const long = JSON.stringify({ type: "watch", feeds: ["x".repeat(20_000)] });
    const cases = [["{", 1008], ["null", 1008], ['{"type":"ask"}', 1008], [new Uint8Array(3), 1008], [long, 1009]];
    for (const [message, code] of cases as [string, number][]) {
      await using page = await connect(port);
      page.socket.send(message);
      assert.equal(await page.closed, code);
    }
  });

  await t.step("it closes a socket that floods it", async () => {
    await using page = await connect(port);
    const send = (count: number) => Array.from({ length: count }, () => page.send({ type: "seen" }));
    send(500);
    assert.equal((await page.ask("hold", "modes", { mode: null })).ok, true);
    send(20_000);
    await until("it to be closed", () => page.socket.readyState === WebSocket.CLOSED);
  });

  await t.step("it keeps only so many of a page's commands waiting", async () => {
    await using page = await connect(port);
    // A demo has no supervisor, so none of these is answered.
    const request = { type: "ask", command: "restart", agent: "host-local", request: { agent: "modes" } };
    for (let id = -200; id < 0; id++) page.send({ ...request, id });
    assert.equal(
      (await page.ask("hold", "modes", { mode: null })).error,
      "too many commands are waiting for an answer",
    );
  });

  await t.step("it passes on only the commands that it offers, valid and to their owners", async () => {
    await using page = await connect(port);
    assert.match((await page.ask("time", "modes", {})).error!, /no command "time"/);
    assert.match((await page.ask("constructor", "modes", {})).error!, /no command "constructor"/);
    assert.match((await page.ask("hold", "twin", { mode: "play" })).error!, /no modes agent "twin"/);
    assert.match((await page.ask("hold", "modes", { mode: "party" })).error!, /was not sent: mode/);
    assert.match((await page.ask("press", "twin", { presser: "p", x_m: 0, y_m: 0, kg: 501 })).error!, /not sent: kg/);
    assert.equal((await page.ask("hold", "modes", { mode: "play" })).ok, true);
  });

  await t.step("a page that falls behind misses frames, and holds nobody up", async () => {
    await using slow = await connect(port);
    await using quick = await connect(port);
    quick.socket.addEventListener("message", () => quick.send({ type: "seen" }));
    for (const page of [slow, quick]) page.send({ type: "watch", feeds: ["colours", "tracks", "no-such-feed"] });
    await until("many frames", () => quick.updates().length > 30);
    const received = slow.updates().length;
    assert.ok(received > 0, `${received} updates`);
    assert.ok(received < 10, `${received} updates`);
    slow.send({ type: "seen" });
    await until("another frame", () => slow.updates().length > received);
    const sent = new Set(quick.updates().flatMap(({ feeds }) => Object.keys(feeds!)));
    assert.deepEqual(sent, new Set(["colours", "tracks"]));
  });

  await t.step("a second console on its port fails and names the port", async () => {
    const second = await innervate("demo", "mini", "--port", String(port), "--mqtt-port", "0", "--for", "1s");
    assert.equal(second.code, 1);
    assert.match(second.stderr, new RegExp(`the console cannot listen on 127.0.0.1:${port}: the port is in use`));
  });

  await t.step("none of that made an agent fail", async () => {
    const { code, stderr } = await mini.stop();
    assert.equal(code, 0);
    assert.doesNotMatch(stderr, /error/i);
  });
});

Deno.test("a read-only console refuses commands", async () => {
  await using mini = await demo("mini", "--set", "agents.console.read_only=true");
  await using page = await connect(mini.port);
  assert.equal((await page.ask("hold", "modes", { mode: "play" })).error, "this console is read-only");
});
