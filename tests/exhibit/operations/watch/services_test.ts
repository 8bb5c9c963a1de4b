// The webhook against ntfy itself, and against servers that keep the published rules of Slack, Discord and Teams.
import assert from "node:assert/strict";
import { endpointOf, formatFor } from "../../../../exhibit/operations/watch/webhook_formats.ts";
import { scratch, testWith, which } from "../../../needs.ts";
import { launch } from "../../../support/cli.ts";
import { accepts, freePort, until } from "../../../support/waiting.ts";
import { rack, service } from "./rack.ts";

const AWKWARD = "Ring <!channel> @everyone *main_1* [a](b) & Zürich is cut.";
const STORM = Array.from({ length: 80 }, (_, i) => `Tile ${i} is dead. ${"Tausche die Fliese für 5 €. ".repeat(10)}`);

/** Raises an awkward alert, a storm and one that escaping makes too long for Slack and Discord. */
async function badDay(url: string, format: string) {
  await using site = await rack({ urls: { webhook: url }, set: [`agents.watch.webhook_format=${format}`] });
  const texts = [AWKWARD, ...STORM, `Long ${"_&".repeat(990)}`];
  texts.forEach((text, i) => site.agents.floor.alerts.raise(`alert-${i}`, text));
  await site.run(40);
  assert.deepEqual(await site.testAlert(), { format });
}

/** `messages` is what a reader of the service sees. */
function assertWhole(messages: string[]) {
  const lines = messages.join("\n").split("\n").map((line) => line.trimEnd());
  assert.deepEqual(lines.slice(0, -2), [AWKWARD, ...STORM].map((text) => `lab: ALERT: ${text.trimEnd()}`));
  assert.match(lines.at(-2)!, /^lab: ALERT: Long ((_&){990}|(_&){500,}_?…)$/);
  assert.equal(lines.at(-1), "lab: This is a test alert. Nothing is wrong.");
}

Deno.test("a service is known by its URL", () => {
  const known = {
    "https://hooks.slack.com/services/T0/B0/x": "slack",
    "https://hooks.slack.com/triggers/T0/1/x": "json",
    "https://discord.com/api/webhooks/1/x": "discord",
    "https://canary.discordapp.com/api/webhooks/1/x": "discord",
    "https://prod-12.westeurope.logic.azure.com:443/workflows/x/triggers/manual/paths/invoke?sig=x": "teams",
    "https://default1.2.environment.api.powerplatform.com/powerautomate/automations/direct/workflows/x": "teams",
    "https://museum.webhook.office.com/webhookb2/x": "teams",
    "https://ntfy.sh/room": "ntfy",
    "http://ntfy.museum.example:8080/room": "ntfy",
    "https://ntfy.sh/room?tpl=yes&m={{.text}}": "json",
    "https://notdiscord.com/hook": "json",
    "https://example.org/hooks.slack.com": "json",
  };
  for (const [url, format] of Object.entries(known)) assert.equal(formatFor(new URL(url)), format, url);
  const { href } = endpointOf("discord", new URL("https://discord.com/api/webhooks/1/x/slack?thread_id=2"));
  assert.equal(href, "https://discord.com/api/webhooks/1/x?thread_id=2&wait=true");
});

Deno.test("Slack gets messages of up to 4,000 characters, with no markup", async () => {
  await using hook = service();
  await badDay(hook.url, "slack");
  assert.ok(hook.posts().every(({ text, mrkdwn }) => text.length <= 4000 && mrkdwn === false && !/[<>]/.test(text)));
  assertWhole(
    hook.posts().map(({ text }) => text.replaceAll("&lt;", "<").replaceAll("&gt;", ">").replaceAll("&amp;", "&")),
  );
});

Deno.test("Discord gets a content of up to 2,000 characters, with no markup and no mentions", async () => {
  await using hook = service((body) => JSON.parse(body).content?.length <= 2000 ? 200 : 400);
  await badDay(hook.url, "discord");
  assert.equal(hook.tries, hook.accepted.length);
  for (const { content, allowed_mentions } of hook.posts()) {
    assert.deepEqual(allowed_mentions, { parse: [] });
    assert.doesNotMatch(content, /(?<!\\)[*_[<]/);
  }
  assertWhole(hook.posts().map(({ content }) => content.replaceAll(/\\(.)/g, "$1")));
});

Deno.test("Teams, which answers 202 to anything, gets Adaptive Cards of under 28 kB", async () => {
  await using hook = service(() => 202);
  await badDay(hook.url, "teams");
  assert.ok(hook.accepted.every(({ body }) => 2 * body.length < 28_000));
  assertWhole(
    hook.posts().flatMap(({ type, attachments: [{ contentType, content }] }) => {
      assert.deepEqual(
        [type, contentType, content.type],
        ["message", "application/vnd.microsoft.card.adaptive", "AdaptiveCard"],
      );
      return content.body.map(({ inlines }: { inlines: { text: string }[] }) => inlines[0].text);
    }),
  );
});

testWith(["ntfy"], "ntfy shows every alert as plain text, given a login in its URL", async () => {
  using folder = scratch();
  const port = freePort();
  const config = folder.write(
    "server.yml",
    `listen-http: 127.0.0.1:${port}\nauth-file: ${folder.path}/users.db\nauth-default-access: read-only\n`,
  );
  await using _server = launch(which("ntfy")!, ["serve", "--config", config]);
  await until("ntfy", () => accepts(port));
  const env = { NTFY_PASSWORD: "p@ss word" };
  const added = await launch(which("ntfy")!, ["user", "--config", config, "add", "--role=admin", "ada"], { env }).done;
  assert.equal(added.code, 0, added.stderr);

  const topic = `127.0.0.1:${port}/room`;
  {
    await using site = await rack({ urls: { webhook: `http://${topic}` }, set: ["agents.watch.webhook_format=ntfy"] });
    await assert.rejects(site.testAlert(), /status 403/);
  }
  await badDay(`http://ada:p%40ss%20word@${topic}?priority=high`, "ntfy");
  const polled = await (await fetch(`http://${topic}/json?poll=1`)).text();
  const messages = polled.trim().split("\n").map((line) => JSON.parse(line));
  assert.ok(messages.every(({ attachment, priority }) => attachment === undefined && priority === 4));
  assertWhole(messages.map(({ message }) => message));
});
