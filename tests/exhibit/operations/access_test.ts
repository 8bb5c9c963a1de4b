// Mosquitto and its own clients judge the config, the passwords and the access lists that `deploy` writes.
import assert from "node:assert/strict";
import { dirname, join } from "node:path";
import { scratch, testWith, which } from "../../needs.ts";
import { launch } from "../../support/cli.ts";
import { adaOnThreeHosts, equipMosquitto } from "../../support/racks.ts";
import { accepts, until } from "../../support/waiting.ts";

testWith(["mosquitto", "mosquitto_sub", "openssl"], "each login may publish its own topics and no others", async () => {
  using folder = scratch();
  const site = await adaOnThreeHosts(folder.path);
  const config = await equipMosquitto(site);
  const secrets = dirname(config);
  const { port } = site.broker.url;
  await using _broker = launch(which("mosquitto")!, ["-c", config], { cwd: secrets });
  await until("Mosquitto", () => accepts(port));
  const password = (user: string) => Deno.readTextFileSync(join(secrets, `${user}.password`)).trim();
  const plain = ["-h", "127.0.0.1", "-p", `${port}`];
  const tls = ["--cafile", join(secrets, "ca.crt")];
  const as = (user: string) => [...plain, ...tls, "-u", user, "-P", password(user)];
  // Only MQTT 5 tells a publisher that it was refused.
  const publish = async (login: string[], topic: string) =>
    (await launch("mosquitto_pub", [...login, "-V", "5", "-q", "1", "-t", topic, "-m", "{}"]).done).stderr;

  const may = {
    "innervate/ada/floor/load": ["edge"],
    "innervate/ada/effects/colours": ["brain"],
    "innervate/ada/floor/colours": [],
    "innervate/ada/modes/hold": ["brain", "operator"],
    "innervate/ada/modes/hold/reply": ["brain"],
    "innervate/ada/host-edge/host": ["edge"],
    "innervate/ada/host-hub/restart": ["brain", "operator"],
    "homie/5/ada--lights/$state": ["edge"],
    "homie/5/ada--tracker/$alert/anything": ["brain"],
    "innervate/ada-replay/floor/load": ["operator"],
    "homie/5/ada-replay--floor/$state": ["operator"],
    "innervate/other/floor/load": [],
  };
  const users = ["edge", "brain", "hub", "operator", "viewer"];
  for (const [topic, allowed] of Object.entries(may)) {
    assert.deepEqual(
      await Promise.all(users.map((user) => publish(as(user), topic))),
      users.map((user) => allowed.includes(user) ? "" : "Warning: Publish 1 failed: Not authorized.\n"),
      topic,
    );
  }

  const hold = "innervate/ada/modes/hold";
  assert.match(await publish([...plain, ...tls], hold), /Not authorized/);
  assert.match(await publish([...plain, ...tls, "-u", "brain", "-P", password("edge")], hold), /Not authorized/);
  assert.match(await publish([...plain, "-u", "brain", "-P", password("brain")], hold), /Error/);
  await launch("mosquitto_pub", [...as("brain"), "-r", "-q", "1", "-t", "innervate/ada/modes/mode", "-m", "seen"]).done;
  const { stdout } = await launch("mosquitto_sub", [...as("viewer"), "-C", "1", "-t", "innervate/ada/#"]).done;
  assert.equal(stdout, "seen\n");
});
