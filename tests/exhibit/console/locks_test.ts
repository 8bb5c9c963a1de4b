import assert from "node:assert/strict";
import { hostname } from "node:os";
import { OFFERED } from "../../../exhibit/components/catalogue.ts";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { isInstalled } from "../../needs.ts";
import { stranger } from "../../support/brokers.ts";
import { until } from "../../support/waiting.ts";
import { LAPTOP, shows, startBrowser } from "./browser.ts";
import { as, connect, statuses } from "./client.ts";
import { NOBODY, serve } from "./demo.ts";

const OPERATOR = { username: "curator", password: "sept:tuiles-é" };
const VIEWER = { username: "guide", password: "only-to-look" };
const LOGINS = [
  "agents.console.username=curator",
  "agents.console.password.env=OPERATOR_PASSWORD",
  "agents.console.viewer={ username: guide, password: { env: VIEWER_PASSWORD } }",
];

Deno.test("a site file cannot leave the console half locked", async () => {
  const refused = (overrides: string[], why: RegExp) => assert.rejects(loadSite("mini", KINDS, overrides), why);
  await refused(["agents.console.listen=0.0.0.0"], /listen: 0.0.0.0 is beyond this machine/);
  await refused([LOGINS[2]], /viewer: needs the operator's username/);
  await refused(["agents.console.host_names=[ada.example]"], /host_names: needs the operator's username/);
  await refused([...LOGINS, "agents.console.viewer.username=curator"], /must differ from the operator's/);
  await refused([...LOGINS, "agents.console.username=a:b"], /cannot hold a colon/);
  await refused([...LOGINS, "agents.console.host_names=[https://ada.example]"], /with no http/);
});

Deno.test("a console with logins", async (t) => {
  const sets = [...LOGINS, "agents.console.host_names=[Ada.museum.example]"].flatMap((set) => ["--set", set]);
  await using mini = await serve(["demo", "mini", "--port", "0", "--mqtt-port", "0", ...NOBODY, ...sets], {
    OPERATOR_PASSWORD: OPERATOR.password,
    VIEWER_PASSWORD: VIEWER.password,
  });
  const { port, url } = mini;
  const channels = OFFERED.map(({ channel }) => `innervate/mini/+/${channel}`);
  await using commands = await stranger(mini.mqttPort, ...channels);
  const status = async (path: string, init: RequestInit = {}) => {
    const response = await fetch(url + path, { redirect: "manual", ...init });
    await response.body?.cancel();
    return response.status;
  };

  await t.step("wants one of them for every address", async () => {
    assert.deepEqual(await statuses(port), [401, 401]);
    for (const path of ["script.js", "screen", "metrics", "gazers/a/b/live"]) assert.equal(await status(path), 401);
    assert.deepEqual(await statuses(port, as({ ...OPERATOR, password: VIEWER.password })), [401, 401]);
    assert.deepEqual(await statuses(port, as({ ...OPERATOR, username: VIEWER.username })), [401, 401]);
    assert.deepEqual(await statuses(port, { Authorization: "Basic !" }), [401, 401]);
    assert.deepEqual(await statuses(port, as(OPERATOR)), [200, 101]);
    assert.deepEqual(await statuses(port, as(VIEWER)), [200, 101]);
  });

  await t.step("answers to addresses and to its own names, and does not ask another for a login", async () => {
    for (const name of ["192.0.2.7", "[2001:db8::7]", hostname(), "ada.museum.example", "ADA.museum.example."]) {
      assert.deepEqual(await statuses(port, { ...as(VIEWER), Host: `${name}:${port}` }), [200, 101], name);
    }
    for (const Host of ["museum.example", "ada.museum.example.net", "192.0.2.7.example"]) {
      assert.deepEqual(await statuses(port, { ...as(OPERATOR), Host }), [403, 403], Host);
      assert.deepEqual(await statuses(port, { Host }), [403, 403], Host);
    }
    assert.deepEqual(await statuses(port, { ...as(OPERATOR), Origin: "http://museum.example" }), [403, 403]);
  });

  await t.step("lets a viewer look, and refuses it every command and every other method", async () => {
    await using page = await connect(port, as(VIEWER));
    page.send({ type: "watch", feeds: ["mode"] });
    await until("the mode", () => page.updates().some(({ feeds }) => "mode" in feeds!));
    for (const { channel: name, owner } of OFFERED) {
      assert.equal((await page.ask(name, owner, { mode: "play" })).error, "that needs the operator's login", name);
    }
    assert.equal(await status("socket", { method: "POST", headers: as(VIEWER), body: "{}" }), 405);
    assert.equal(await status("login", { headers: as(VIEWER) }), 401);
    assert.equal(await status("login", { headers: as(OPERATOR) }), 302);
  });

  await t.step("keeps room for an operator when viewers have filled it", async () => {
    await using pages = new AsyncDisposableStack();
    for (let i = 0; i < 100; i++) pages.use(await connect(port, as(VIEWER)));
    assert.deepEqual(await statuses(port, as(VIEWER)), [200, 503]);
    assert.deepEqual(await statuses(port, as(OPERATOR)), [200, 101]);
  });

  await t.step({
    name: "in a browser (needs chromium)",
    ignore: !isInstalled("chromium"),
    async fn(t) {
      await using browser = await startBrowser();

      await t.step("shows a viewer no control that works", async () => {
        await using tab = await browser.open(url, { ...LAPTOP, httpCredentials: VIEWER });
        const { page } = tab;
        await shows(page, "#link", "Live");
        await shows(page, ".role", "View only");
        assert.equal(await page.getByRole("link", { name: "Calibrate" }).count(), 0);
        await page.locator("canvas").click();
        await page.getByRole("link", { name: "Lights" }).click();
        await page.getByLabel("Fixture").selectOption({ index: 1 });
        for (const name of ["Blackout", "Take"]) assert.ok(await page.getByRole("button", { name }).isDisabled(), name);
        assert.ok(await page.getByLabel("Grand master").isDisabled());
        await page.getByRole("link", { name: "Health" }).click();
        await shows(page, "#broker", "Broker connected");
        assert.equal(await page.locator("main :is(button, input, textarea):enabled").count(), 0);
        assert.equal(await page.getByText("Not done").count(), 0);
      });

      await t.step("gives a foreign page nothing, though the browser is logged in as the operator", async () => {
        await using foreign = Deno.serve({ hostname: "127.0.0.1", port: 0, onListen() {} }, () => new Response("Hi"));
        await using tab = await browser.open(url, { ...LAPTOP, httpCredentials: OPERATOR });
        const { page } = tab;
        const opens = () =>
          page.evaluate((port) =>
            new Promise((resolve) => {
              const socket = new WebSocket(`ws://127.0.0.1:${port}/socket`);
              socket.onmessage = socket.onerror = ({ type }) => resolve(type === "message");
            }), port);
        await shows(page, "#link", "Live");
        assert.equal(await opens(), true);
        await page.goto(`http://127.0.0.1:${foreign.addr.port}/`);
        assert.equal(await opens(), false);
        const framed = page.waitForResponse(url);
        await page.setContent(`<iframe src="${url}"></iframe><a href="${url}">Console</a>`);
        assert.equal((await framed).status(), 403);
        await page.getByRole("link").click();
        await shows(page, "#link", "Live");
        // Chromium itself resolves such a name to loopback, as a rebinding name server would.
        assert.equal((await page.goto(`http://rebound.localhost:${port}/`))!.status(), 403);
      });
    },
  });

  await t.step("has put nothing on the bus until an operator asks", async () => {
    await using page = await connect(port, as(OPERATOR));
    assert.equal((await page.ask("hold", "modes", { mode: "play" })).ok, true);
    await until("the command", () => commands.heard.length > 0);
    assert.equal(commands.heard.length, 1);
  });

  await t.step("stops an address that guesses, and logs no password", async () => {
    for (let i = 0; i < 10; i++) await status("", { headers: as({ ...OPERATOR, password: `guess-${i}` }) });
    assert.deepEqual(await statuses(port, as(OPERATOR)), [429, 429]);
    const { stdout, stderr } = await mini.stop();
    assert.match(stderr, /10 wrong logins from 127.0.0.1/);
    assert.doesNotMatch(stdout + stderr, /guess-|tuiles|only-to-look/);
  });
});
