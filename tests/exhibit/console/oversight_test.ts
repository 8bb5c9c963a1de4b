import assert from "node:assert/strict";
import { HOST, type HostState, RESTART } from "../../../mqtt/topics/hosts.ts";
import { OPENING } from "../../../mqtt/topics/hours.ts";
import { scratch, testWith } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { onPort, probe } from "../../support/probe.ts";
import { eventually, freePort, until } from "../../support/waiting.ts";
import { service } from "../operations/watch/rack.ts";
import { isShown, LAPTOP, overflow_px, PHONE, shows, startBrowser } from "./browser.ts";
import { as } from "./client.ts";
import { serve } from "./demo.ts";
import { lint, prometheus, scrape } from "./scrape.ts";

const OPERATOR = { username: "curator", password: "may-command" };
const VIEWER = { username: "guide", password: "may-look" };
const MARKUP = "<img src=x onerror=alert(1)>";
const AWKWARD = 'a "quoted\\" name\n# on two lines';

const siteOn = (port: number) =>
  `version: 1
site: lab
timekeeper: watch
broker: { url: "mqtt://127.0.0.1:${port}", embedded_on: desk }
hosts: { desk: , brain: , spare: { standby_for: brain } }
floor: { grid: { columns: 2, rows: 2 } }
agents:
  console:
    host: desk
    port: 0
    username: curator
    password: { env: OPERATOR }
    viewer: { username: guide, password: { env: VIEWER } }
  watch: { host: desk, missing_after: 1h, webhook: { env: HOOK } }
  hours: { host: desk, time_zone: Asia/Kathmandu, always_open: true }
  tracker: { host: brain }
`;

testWith(["chromium", "prometheus_client", "promtool"], "a supervised site is overseen from its console", async (t) => {
  using folder = scratch();
  const site = folder.write("site.yaml", siteOn(freePort()));
  await using hook = service();
  const secrets = { OPERATOR: OPERATOR.password, VIEWER: VIEWER.password, HOOK: hook.url };
  await using lab = await serve(["up", site, "--host", "desk", "--state", folder.path], secrets);
  await using browser = await startBrowser();
  await using tab = await browser.open(`${lab.url}#health`, { ...LAPTOP, httpCredentials: OPERATOR });
  const { page } = tab;
  const click = (name: string) => page.getByRole("button", { name, exact: true }).click();
  const metrics = () => scrape(lab.url, as(VIEWER));

  // The host `desk` is real. This stands in for the supervisor of `spare`, and `brain` is off.
  await using spare = await probe("host-spare", { ...onPort(lab.mqttPort), kind: "host", host: "spare" });
  const hosts = spare.collect(HOST);
  const openings = spare.collect(OPENING);
  const runs = (state: HostState["processes"][number]["state"]) => {
    const processes = [{ name: "tracker", state, restarts: 6 }];
    spare.bus.publish(HOST, { host: "spare", version: "9.9.9", deployment: "d7", on_trial: true, processes });
  };

  await t.step("a lost host is named at once, with what visitors notice and the remedy", async () => {
    runs("standing-by");
    await shows(page, "#verdict", "1 host down, 1 agent down");
    await shows(page, ".alerts p", /^The host brain does not answer\. The room follows nobody.* Check that PC's power/);
    await shows(page, ".badge", "1");
    await shows(page, "[data-host=desk] header", /Disk free.*Broker running.*Supervisor running/);
    await shows(page, "[data-host=spare]", /Version 9\.9\.9, deployment d7On trial.*Standing by to run tracker/);
    assert.equal(await page.getByRole("button", { name: "Restart tracker" }).count(), 0);
  });

  await t.step("the uptime record is summed by opening hours, not by days", async () => {
    await shows(page, "#uptime", /%$/);
    const days = [
      { day: "2002-05-15", due_s: 36_000, working_s: 36_000, alerted_s: 60 },
      { day: "2002-05-16", due_s: 0, working_s: 0, alerted_s: 0 },
      { day: "2002-05-17", due_s: 3600, working_s: 1800, alerted_s: 0 },
    ];
    await using bus = await stranger(lab.mqttPort);
    // The watch publishes its own record now and then.
    await eventually(async () => {
      await bus.publish("innervate/lab/watch/uptime", JSON.stringify({ days }));
      assert.ok(await isShown(page, "#uptime", "95.45 %"));
      assert.ok(await isShown(page, ".uptime .facts div", "Today50 %"));
      assert.ok(await isShown(page, ".uptime tr", "Fri 17 May1 h 0 min30 min 0 s0 s50 %"));
      const tones = await page.locator(".days [data-tone]").evaluateAll((all) =>
        all.map(({ dataset }) => dataset.tone)
      );
      assert.deepEqual(tones, ["good", "closed", "bad"]);
      const { values } = await metrics();
      assert.deepEqual([values("due_seconds"), values("working_seconds")], [[39_600], [37_800]]);
    });
  });

  await t.step("Prometheus's parser reads the metrics, with a viewer's login", async () => {
    runs("safe-mode");
    spare.alerts.raise("disk", "The disk is full.");
    spare.report(() => [{ name: AWKWARD, label: "Awkward", value: -2.5 }]);
    await until("the figure", async () => (await metrics()).values("agent_figure", { figure: AWKWARD })[0] === -2.5);
    await until("the alert", async () => (await metrics()).values("alerts")[0] === 1);
    await until(
      "every agent of desk",
      async () => (await metrics()).values("agent_up", { host: "desk" }).every(Boolean),
    );
    const { samples, values } = await metrics();
    assert.ok(samples.every(({ labels }) => labels.site === "lab"));
    assert.ok(samples.every(({ name, type }) => type === (name.endsWith("_total") ? "counter" : "gauge")));
    assert.deepEqual(values("agent_up", { host: "desk" }), [1, 1, 1, 1]);
    assert.deepEqual(values("agent_up", { host: "brain" }), [0, 0]);
    assert.deepEqual(values("agent_uptime_seconds", { agent: "tracker" }), []);
    assert.deepEqual(values("alert", { agent: "host-spare", alert: "disk" }), [1]);
    assert.deepEqual(values("process_state", { process: "tracker", state: "safe-mode" }), [1]);
    assert.deepEqual(values("process_state", { process: "tracker", state: "running" }), [0]);
    assert.deepEqual(values("process_restarts_total", { host: "spare" }), [6]);
    assert.deepEqual(values("phase", { phase: "open" }), [1]);
    const manual = Deno.readTextFileSync(new URL("../../../docs/health.md", import.meta.url));
    for (const { name } of samples) assert.ok(manual.includes(`\`${name.replace("innervate_", "")}\``), name);
  });

  await t.step(
    "promtool finds no fault in the metrics or in the manual's job, with which Prometheus scrapes",
    async () => {
      await lint(lab.url, as(VIEWER));
      await using server = await prometheus(lab.url, VIEWER);
      await eventually(async () => assert.deepEqual(await server.query('innervate_alert{alert="disk"}'), ["1"]));
    },
  );

  await t.step("an agent in safe mode is restarted with one click, by the host that has taken it over", async () => {
    const asked: string[] = [];
    spare.bus.serve(RESTART, ({ agent }) => (asked.push(agent), {}));
    await shows(page, "[data-host=spare] [data-agent=tracker] .standing", "Safe mode");
    await click("Restart tracker");
    await until("the command", () => asked.length > 0);
    assert.deepEqual(asked, ["tracker"]);
  });

  await t.step("an operator closes the room for a time, shown by the site's clocks, and takes that back", async () => {
    await shows(page, "#phase", "Open");
    await page.getByLabel("For how long").selectOption("4");
    await click("Close…");
    await click("Close now");
    const { until_ms } = await until("the override", () => openings.at(-1)?.override);
    assert.ok(Math.abs(until_ms - Date.now() - 4 * 3_600_000) < 60_000);
    // Nepal is 5 h 45 min ahead of UTC all year.
    const local = new Date(until_ms + 345 * 60_000).toISOString().slice(11, 16);
    await shows(page, "#override", new RegExp(`^Held closed until.* ${local}$`));
    await shows(page, "#phase", /^Clos/);
    await click("Follow the calendar");
    await until("the override to end", async () => await page.locator("#override").count() === 0);
  });

  await t.step("a note stays text, and outlasts a restart of the watch, which asks first", async () => {
    await page.getByLabel("Note", { exact: true }).fill(`${MARKUP}\n${"w".repeat(200)}`);
    await page.getByLabel("Your name").fill("<b>Kim</b>");
    await click("Add the note");
    await shows(page, "[data-kind=note] small", "<b>Kim</b>");
    await until("an empty field", async () => await page.getByLabel("Note", { exact: true }).inputValue() === "");

    const watch = () => hosts.findLast(({ host }) => host === "desk")!.processes.find(({ name }) => name === "watch")!;
    const { pid } = watch();
    const { states } = spare.watch();
    await click("Restart watch");
    await shows(page, "dialog p", /nobody is told of faults/);
    await click("Restart now");
    await until("a new process", () => watch().state === "running" && watch().pid !== pid);
    await until("it to listen", () => states.get("watch") === "ready");
    await page.getByLabel("Note", { exact: true }).fill("Again");
    await click("Add the note");
    await shows(page, "[data-kind=note] p", "Again");
    await shows(page, "[data-kind=note] p", `${MARKUP} ${"w".repeat(200)}`);
    await shows(page, "[data-kind=raised] p", "The disk is full.");
    assert.equal(await page.locator("img, small b").count(), 0);
    assert.deepEqual(tab.errors, []);
  });

  await t.step("a test alert reaches the webhook, and a refusal is shown with its cause", async () => {
    await click("Send a test alert");
    await shows(page, "#test-alert", /^Accepted/);
    assert.equal(hook.posts().filter(({ test }) => test).length, 1);
    hook.status = 401;
    await click("Send a test alert");
    await shows(page, "#test-alert", /^Not sent: .*status 401$/);
    hook.status = 200;
  });

  await t.step("a viewer sees all of that on a phone, and has no control", async () => {
    const controls = "main :is(button, input, select, textarea)";
    assert.ok(await page.locator(controls).count() > 5);
    await using phone = await browser.open(`${lab.url}#health`, { ...PHONE, httpCredentials: VIEWER });
    await shows(phone.page, "[data-kind=note] p", "Again");
    await shows(phone.page, "[data-agent=tracker] .standing", "Safe mode");
    await shows(phone.page, "#phase", /\w/);
    await shows(phone.page, "#uptime", /%$/);
    assert.equal(await phone.page.locator(controls).count(), 0);
    assert.equal(await overflow_px(phone.page), 0);
  });
});
