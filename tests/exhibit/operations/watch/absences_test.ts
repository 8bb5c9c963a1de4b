import assert from "node:assert/strict";
import { NOBODY, virtualRoom } from "../../../support/room.ts";
import { rack, service } from "./rack.ts";

Deno.test("a missing agent raises one alert, which says what visitors notice, and a quick restart raises none", async () => {
  await using site = await rack();
  await site.stop("tracker");
  await site.run(25);
  await site.start("tracker", "brain");
  await site.run(40);
  assert.deepEqual(site.raised, []);
  await site.stop("tracker");
  await site.run(120);
  assert.match(
    site.alerts.get("watch/missing-tracker")!,
    /^The tracker agent has been stopped\. The room follows nobody.* on brain\.$/,
  );
  await site.start("tracker", "brain");
  await site.run(2);
  assert.deepEqual([site.raised, site.alerts.size], [["watch/missing-tracker"], 0]);
});

Deno.test("a lost host is one alert, with what is missed of each of its agents", async () => {
  await using site = await rack();
  await site.stop("tracker");
  await site.run(4);
  await site.stop("modes", "host-brain");
  await site.run(60);
  assert.match(site.alerts.get("watch/lost-host-brain")!, /follows nobody.* stays in one mode\. Check that PC's power/);
  await site.start("host-brain", "brain");
  await site.run(10);
  for (const id of ["tracker", "modes"]) await site.start(id, "brain");
  await site.run(60);
  assert.deepEqual([site.raised, site.alerts.size], [["watch/lost-host-brain"], 0]);
});

Deno.test("agents that a standby has taken over are not missing, and do not vouch for their own host", async () => {
  await using site = await rack();
  await site.stop("tracker", "modes", "host-brain");
  await site.run(2);
  for (const id of ["tracker", "modes"]) await site.start(id, "spare");
  await site.run(60);
  assert.deepEqual(site.raised, ["watch/lost-host-brain"]);
  assert.match(site.alerts.get(site.raised[0])!, /spare is running its agents\. Visitors notice nothing\./);
});

Deno.test("a supervisor is missed by itself, and an agent in safe mode is left to its supervisor's alert", async () => {
  await using site = await rack();
  await site.stop("host-desk", "modes");
  site.agents["host-brain"].alerts.raise("safe-mode-modes", "It is in safe mode.");
  await site.run(60);
  assert.deepEqual(site.raised, ["host-brain/safe-mode-modes", "watch/missing-host-desk"]);
});

Deno.test("without the broker, that alone is reported, and no standing alert is taken to have ended", async () => {
  await using hook = service();
  await using site = await rack({ urls: { webhook: hook.url } });
  site.agents.floor.alerts.raise("ring-main", "It is cut.");
  await site.run(2);
  site.cut(true);
  await site.run(200);
  assert.deepEqual(hook.told(), ["raised floor/ring-main", "raised watch/broker"]);
  site.cut(false);
  await site.run(100);
  assert.deepEqual(hook.told().slice(2), ["cleared watch/broker"]);
});

Deno.test("a whole site in one process has no supervisors to miss", async () => {
  await using room = await virtualRoom("mini", [NOBODY, "agents.watch.missing_after=2s"]);
  await room.run(6);
  assert.deepEqual([room.raised, room.states.get("watch")], [[], "ready"]);
});
