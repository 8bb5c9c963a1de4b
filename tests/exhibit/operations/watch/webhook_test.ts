import assert from "node:assert/strict";
import { KINDS } from "../../../../exhibit/components/kinds.ts";
import { watchAgent } from "../../../../exhibit/operations/watch/agent.ts";
import { loadSite } from "../../../../exhibit/site/load.ts";
import { agentsOf } from "../../../../exhibit/site/site.ts";
import { onTwin } from "../../../../exhibit/twin/on_twin.ts";
import { scratch } from "../../../needs.ts";
import { freePort } from "../../../support/waiting.ts";
import { rack, service } from "./rack.ts";

Deno.test("an alert is posted once as it is raised and once as it clears, whatever restarts meanwhile", async () => {
  await using hook = service();
  await using site = await rack({
    urls: { webhook: hook.url },
    set: ["agents.watch.missing_after=2min"],
    onDisk: true,
  });
  site.agents.floor.alerts.raise("ring-main", "Ring <!channel> & co is cut.");
  await site.stop("modes");
  await site.run(125);
  const [{ site: name, text, events: [event] }] = hook.posts();
  assert.deepEqual([name, text], ["lab", "lab: ALERT: Ring &lt;!channel&gt; &amp; co is cut."]);
  assert.deepEqual([event.at, event.text], ["2002-05-15T08:00:00.500Z", "Ring <!channel> & co is cut."]);

  await site.stop("watch", "floor");
  await site.startWatch();
  const floor = await site.start("floor", "desk");
  await site.run(5);
  floor.alerts.raise("ring-main", "It is cut, in other words.");
  await site.run(130);
  assert.deepEqual(hook.told(), ["raised floor/ring-main", "raised watch/missing-modes"]);

  await site.stop("watch");
  floor.alerts.clear("ring-main");
  await site.start("modes", "brain");
  await site.startWatch();
  await site.run(70);
  assert.deepEqual(hook.told().slice(2), ["cleared floor/ring-main", "cleared watch/missing-modes"]);
  assert.deepEqual(site.book().map(({ kind, source }) => `${kind} ${source}`), hook.told());
});

Deno.test("a webhook that fails is tried ever more slowly, and gets everything in order, even after a restart", async () => {
  await using hook = service();
  await using site = await rack({ urls: { webhook: hook.url } });
  hook.status = 302;
  site.agents.floor.alerts.raise("blip", "It came and went.");
  site.agents.floor.alerts.clear("blip");
  await site.run(300);
  // After 0, 5, 15, 35, 75 and 155 s.
  assert.equal(hook.tries, 6);
  assert.match(site.alerts.get("watch/webhook")!, /status 302/);
  await site.stop("watch");
  hook.status = 200;
  await site.startWatch();
  await site.run(70);
  assert.deepEqual(hook.told(), [
    "raised floor/blip",
    "raised watch/webhook",
    "cleared floor/blip",
    "cleared watch/webhook",
  ]);
});

Deno.test("a storm goes in a few posts, and past 1,000 waiting the oldest are dropped and counted", async () => {
  await using hook = service();
  await using site = await rack({ urls: { webhook: hook.url } });
  for (let i = 0; i < 1200; i++) site.agents.floor.alerts.raise(`tile-${i}-dead`, "It is dead.");
  await site.run(30);
  assert.deepEqual(hook.posts().map(({ dropped }) => dropped), [200, ...Array(19).fill(0)]);
  assert.deepEqual(hook.told(), Array.from({ length: 1000 }, (_, i) => `raised floor/tile-${200 + i}-dead`));
});

Deno.test("an event that the service keeps refusing is given up and counted, and holds up no other", async () => {
  await using hook = service((body) => body.includes("DROP TABLE") ? 403 : undefined);
  await using site = await rack({ urls: { webhook: hook.url } });
  site.agents.floor.alerts.raise("first", "It is cut.");
  site.agents.floor.alerts.raise("second", "DROP TABLE");
  site.agents.floor.alerts.raise("third", "It is dead.");
  await site.run(30);
  assert.deepEqual(hook.told(), ["raised floor/first", "raised floor/third"]);
  assert.deepEqual(hook.posts().map(({ dropped }) => dropped), [0, 1, 0]);
  assert.equal(hook.posts()[1].text, "lab: 1 message could not be sent. See the log book.");
  assert.equal(site.alerts.has("watch/webhook"), false);
});

Deno.test("a service that takes only small posts gets every event", async () => {
  await using hook = service((body) => body.length > 600 ? 413 : undefined);
  await using site = await rack({ urls: { webhook: hook.url } });
  for (let i = 0; i < 60; i++) site.agents.floor.alerts.raise(`tile-${i}-dead`, "It is dead.");
  await site.run(90);
  assert.deepEqual(hook.told(), Array.from({ length: 60 }, (_, i) => `raised floor/tile-${i}-dead`));
});

Deno.test("a URL that refuses everything loses nothing, and a test alert that gets through ends the wait", async () => {
  await using hook = service();
  await using site = await rack({ urls: { webhook: hook.url } });
  hook.status = 404;
  site.agents.floor.alerts.raise("first", "It is cut.");
  site.agents.floor.alerts.raise("second", "It is dead.");
  await site.run(700);
  assert.match(site.alerts.get("watch/webhook")!, /status 404/);
  await assert.rejects(site.testAlert(), /did not take the test alert: it answers with status 404/);
  hook.status = 200;
  assert.deepEqual(await site.testAlert(), { format: "json" });
  await site.run(5);
  const text = "lab: This is a test alert. Nothing is wrong.";
  assert.deepEqual(hook.posts()[0], { site: "lab", text, events: [], dropped: 0, test: true });
  assert.deepEqual(hook.told(), ["raised floor/first", "raised floor/second", "raised watch/webhook"]);
});

Deno.test("a service that asks for a wait gets it", async () => {
  await using hook = service();
  await using site = await rack({ urls: { webhook: hook.url } });
  hook.status = 429;
  hook.headers["Retry-After"] = "60";
  site.agents.floor.alerts.raise("first", "It is cut.");
  await site.run(55);
  assert.equal(hook.tries, 1);
  hook.status = 200;
  await site.run(10);
  assert.deepEqual(hook.told(), ["raised floor/first"]);
});

Deno.test("a test alert with no webhook says so", async () => {
  await using site = await rack();
  await assert.rejects(site.testAlert(), /agents\.watch\.webhook is not set/);
});

Deno.test("an alert that flaps is soon held to be standing", async () => {
  await using hook = service();
  await using site = await rack({ urls: { webhook: hook.url } });
  for (let i = 0; i < 10; i++) {
    site.agents.floor.alerts.raise("ring-main", "It is cut.");
    await site.run(10);
    site.agents.floor.alerts.clear("ring-main");
    await site.run(90);
  }
  assert.deepEqual(hook.told().map((told) => told.split(" ")[0]), ["raised", "cleared", "raised"]);
  await site.run(35);
  assert.equal(hook.told()[3], "cleared floor/ring-main");
});

Deno.test("pings come while the watch has its broker, and their failure is an alert", async () => {
  await using deadMan = service();
  await using site = await rack({ urls: { ping: deadMan.url }, set: ["agents.watch.ping_every=10s"] });
  await site.run(35);
  assert.deepEqual(deadMan.accepted, Array(4).fill({ method: "GET", path: "/hooks/T0P-s3cret", body: "" }));
  site.cut(true);
  await site.run(25);
  assert.equal(deadMan.tries, 4);
  site.cut(false);
  deadMan.status = 503;
  await site.run(25);
  assert.match(site.alerts.get("watch/ping")!, /status 503/);
  deadMan.status = 200;
  await site.run(10);
  assert.deepEqual([site.raised, site.alerts.size], [["watch/ping"], 0]);
});

Deno.test("a URL that is wrong or unreachable is explained, and no part of it is repeated", async () => {
  await assert.rejects(
    rack({ urls: { webhook: "example.org/T0P-s3cret" } }),
    ({ message }: Error) =>
      /^agents.watch.webhook: .* must hold an http or https URL$/.test(message) && !/s3cret/.test(message),
  );
  await using site = await rack({
    urls: { webhook: `HTTP://ada:s3cret@127.0.0.1:${freePort()}/a b/s3cret` },
    onDisk: true,
  });
  site.agents.floor.alerts.raise("ring-main", "It is cut.");
  await site.run(30);
  assert.match(site.alerts.get("watch/webhook")!, /: connection refused\./);
  const stored = ["alerts", "logbook"].map((name) => Deno.readTextFileSync(`${site.state}/${name}.json`));
  assert.doesNotMatch([...site.lines, ...site.alerts.values(), ...stored].join(), /s3cret/);
});

Deno.test("a site on its twin calls nobody", async () => {
  using folder = scratch();
  const text = "version: 1\nsite: lab\nagents:\n  watch: { webhook: { env: HOOK }, ping: { env: PING } }\n";
  const [{ config }] = agentsOf(onTwin(await loadSite(folder.write("site.yaml", text), KINDS)), watchAgent);
  assert.deepEqual([config.webhook, config.ping], [undefined, undefined]);
});
