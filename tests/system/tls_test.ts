// Servers beyond loopback, in a network namespace, as curl, mosquitto_sub and Chromium find them.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { chromium } from "playwright-core";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { provideCertificate } from "../../exhibit/operations/certificates.ts";
import { keysOf } from "../../exhibit/operations/deploy/keys.ts";
import { quoted, runTool } from "../../exhibit/operations/tools.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { shows } from "../exhibit/console/browser.ts";
import { IS_LONG, ROOT, scratch, testWith } from "../needs.ts";
import { launch } from "../support/cli.ts";
import { type NetworkNamespace, networkNamespace, OUTSIDE } from "../support/namespace.ts";
import { amendSite } from "../support/racks.ts";
import { PATIENCE_MS, until } from "../support/waiting.ts";

const PASSWORD = "s3cret /&#:@%";
const LOGIN = { listen: "0.0.0.0", username: "curator", password: { file: "password.txt" } };
const BROKER = { url: `mqtt://${OUTSIDE}:1883`, embedded_on: "rack", ...LOGIN };

/** A site whose broker and console are open to the network, written as it had to be before they had TLS. */
function writeSite(folder: string, changes: object = {}): string {
  const site = {
    version: 1,
    site: "foyer",
    broker: BROKER,
    hosts: { rack: {} },
    agents: { console: LOGIN },
    ...changes,
  };
  fs.mkdirSync(folder, { recursive: true });
  fs.writeFileSync(join(folder, "site.yaml"), JSON.stringify(site));
  fs.writeFileSync(join(folder, "password.txt"), PASSWORD);
  return folder;
}

function copySite(from: string, folder: string): void {
  fs.cpSync(join(ROOT, from), folder, { recursive: true });
  fs.writeFileSync(join(folder, "password.txt"), PASSWORD);
}

function clientsIn(network: NetworkNamespace) {
  return {
    curl: (url: string, ...flags: string[]) =>
      network.start("curl", ["--silent", "--show-error", "--fail", "--user", `curator:${PASSWORD}`, ...flags, url])
        .done,
    subscribe: (...flags: string[]) =>
      network.start("mosquitto_sub", [
        "-h",
        OUTSIDE,
        "-p",
        "1883",
        "-u",
        "curator",
        "-P",
        PASSWORD,
        "-t",
        "innervate/foyer/console/health",
        "-C",
        "1",
        "-W",
        "30",
        ...flags,
      ]).done,
  };
}

const up = (network: NetworkNamespace, site: string, ...flags: string[]) =>
  network.innervate("up", site, "--state", join(site, "state"), "--json", ...flags);

testWith(
  ["ip", "openssl", "curl", "mosquitto_sub"],
  "up encrypts a broker and a console beyond loopback",
  async (t) => {
    using folder = scratch();
    await using network = await networkNamespace();
    const { curl, subscribe } = clientsIn(network);
    const agents = {
      console: { ...LOGIN, host: "rack" },
      wall: { ...LOGIN, kind: "console", host: "west", port: 8081 },
    };
    const changes = { hosts: { west: {}, rack: {} }, agents };
    const [rack, west] = ["rack", "west"].map((name) => writeSite(join(folder.path, name), changes));
    const authority = join(rack, "secrets/ca.crt");
    await using first = up(network, rack, "--host", "rack");
    const { url, broker } = await first.ready();

    await t.step("clients that trust the site's authority get in, and no others", async () => {
      assert.deepEqual([url, broker], ["https://127.0.0.1:8080/", `mqtts://${OUTSIDE}:1883`]);
      for (const version of ["--http1.1", "--http2"]) {
        const { stdout, stderr } = await curl(`https://${OUTSIDE}:8080/metrics`, "--cacert", authority, version);
        assert.match(stdout, /innervate_broker_connected/, stderr);
      }
      assert.match((await curl(`https://${OUTSIDE}:8080/metrics`)).stderr, /certificate/);
      assert.match((await subscribe("--cafile", authority)).stdout, /^\{"/);
    });

    await t.step("neither answers in plain text", async () => {
      for (const { code, stdout } of [await curl(`http://${OUTSIDE}:8080/metrics`), await subscribe()]) {
        assert.deepEqual([code === 0, stdout], [false, ""]);
      }
      const plain = await network.innervate("monitor", rack, "--broker", `mqtt://${OUTSIDE}:1883`).done;
      assert.match(plain.stderr, /would be sent the site's password unencrypted/);
    });

    await t.step("another PC is told to copy the secrets, and then joins", async () => {
      const refused = await up(network, west, "--host", "west").done;
      assert.match(refused.stderr, /ca\.crt: is not there; start rack first, and copy its secrets\//);
      fs.cpSync(join(rack, "secrets"), join(west, "secrets"), { recursive: true });
      await using second = up(network, west, "--host", "west");
      await second.ready();
      await until("the second console to reach the broker", async () => {
        const { stdout } = await curl(`https://${OUTSIDE}:8081/metrics`, "--cacert", authority);
        return /^innervate_broker_connected\S* 1$/m.test(stdout);
      });
    });

    await t.step("the doctor reaches the broker", async () => {
      const { checks } = (await network.innervate("doctor", rack, "--host", "rack", "--json").done).json();
      const found = checks.find(({ check }: { check: string }) => check === "broker");
      assert.deepEqual(found, { check: "broker", verdict: "ok", detail: broker });
    });

    await t.step("the authority outlasts a restart, and a damaged certificate is made again", async () => {
      const before = fs.readFileSync(authority, "utf8");
      await first.stop();
      fs.writeFileSync(join(rack, "secrets/server.pem"), new Uint8Array(1000));
      await using again = up(network, rack, "--host", "rack");
      await again.ready();
      assert.equal(fs.readFileSync(authority, "utf8"), before);
      assert.equal((await curl(`https://${OUTSIDE}:8080/`, "--cacert", authority)).code, 0);
      assert.equal(fs.statSync(join(rack, "secrets/server.pem")).mode & 0o777, 0o600);
    });
  },
);

testWith(
  ["ip", "openssl", "curl", "mosquitto_sub"],
  "a user's certificate is served, and plain text if asked",
  async () => {
    using folder = scratch();
    await using network = await networkNamespace();
    const { curl, subscribe } = clientsIn(network);
    const tls = { certificate: { file: "own.crt" }, key: { file: "own.key" }, ca: { file: "museum.crt" } };
    const agents = { console: { ...LOGIN, tls }, proxied: { ...LOGIN, kind: "console", port: 8081, tls: false } };
    const site = writeSite(folder.path, { broker: { ...BROKER, tls }, agents });
    const request = (name: string, ...rest: string[]) => {
      const files = ["-keyout", `${name}.key`, "-out", `${name}.crt`];
      const args = ["req", "-x509", "-newkey", "rsa:2048", "-nodes", "-subj", `/CN=${name}`, ...files, ...rest];
      return runTool("openssl", args, { cwd: site });
    };
    await request("museum");
    const extensions = ["-addext", `subjectAltName=IP:${OUTSIDE}`, "-addext", "basicConstraints=CA:false"];
    await request("own", "-CA", "museum.crt", "-CAkey", "museum.key", ...extensions);
    {
      await using host = up(network, site);
      await host.ready();
      assert.equal((await curl(`https://${OUTSIDE}:8080/`, "--cacert", join(site, "museum.crt"))).code, 0);
      assert.match((await subscribe("--cafile", join(site, "museum.crt"))).stdout, /^\{"/);
      assert.equal((await curl(`http://${OUTSIDE}:8081/`)).code, 0);
      assert.ok(!fs.existsSync(join(site, "secrets")));
    }
    const wrongKey = await up(network, site, "--set", "agents.console.tls.key.file=museum.key").done;
    assert.match(wrongKey.stderr, /museum\.key: is not the key of the first certificate/);
    assert.equal(wrongKey.code, 2);
  },
);

testWith(
  ["ip", "openssl", "curl", "ffmpeg"],
  "gazers' pictures are encrypted, and the console passes them on",
  async () => {
    using folder = scratch();
    await using network = await networkNamespace();
    const { curl } = clientsIn(network);
    copySite("tests/edge/gazers/studio", folder.path);
    let gazer = "";
    await amendSite(folder.path, ({ agents }) => {
      agents.console = {};
      agents.gazers.pictures = { ...LOGIN, enabled: true, port: 8090 };
      gazer = Object.keys(agents.gazers.gazers)[0];
    });
    await using host = up(network, folder.path);
    await host.ready();
    const authority = join(folder.path, "secrets/ca.crt");
    assert.equal((await curl(`https://${OUTSIDE}:8090/stored`, "--cacert", authority)).stdout, '{"files":[]}');
    assert.notEqual((await curl(`http://${OUTSIDE}:8090/stored`)).code, 0);
    await until("three pictures to come through the console", async () => {
      await using viewer = network.start("curl", [
        "-sN",
        "-m",
        "5",
        `http://127.0.0.1:8080/gazers/gazers/${gazer}/live`,
      ]);
      return (await viewer.done).stdout.split("image/jpeg").length > 3;
    });
  },
);

testWith(
  ["ip", "openssl", "curl"],
  "a stereo agent's patches are encrypted, and the vision agent reads them",
  async () => {
    using folder = scratch();
    await using network = await networkNamespace();
    const { curl } = clientsIn(network);
    copySite("exhibit/sites/koala", folder.path);
    await amendSite(folder.path, ({ agents }) => {
      const { listen, ...login } = LOGIN;
      Object.assign(agents.stereo, { patch: [66, 66], server: { listen, ...login, port: 8090 } });
      agents.vision = { ...login, server_host: OUTSIDE, side: 2 };
    });
    await using host = up(network, folder.path);
    await host.ready();
    assert.notEqual((await curl(`http://${OUTSIDE}:8090/patches`, "--max-time", "5")).code, 28);
    const subscriber = network.start("mosquitto_sub", ["-t", "innervate/+/vision/visual-maps"]);
    await using _subscriber = subscriber;
    await until("the maps to grow", () => /"iterations":[1-9]/.test(subscriber.output.stdout));
  },
);

if (IS_LONG) {
  testWith(
    ["ip", "openssl", "kiosk", "certutil", "systemd-analyze"],
    "a deployed kiosk trusts another host's console, and logs in",
    async () => {
      using folder = scratch();
      await using network = await networkNamespace();
      const site = writeSite(join(folder.path, "site"), {
        hosts: { rack: { address: OUTSIDE }, display: { kiosks: [{ page: "/#health", console: "wall" }] } },
        agents: {
          wall: {
            ...LOGIN,
            kind: "console",
            host: "rack",
            viewer: { username: "guide", password: { file: "guide.txt" } },
          },
          watch: { host: "display" },
        },
      });
      fs.writeFileSync(join(site, "guide.txt"), "only looks/&#:@%");
      const racks = join(folder.path, "racks");
      await using keepers = new AsyncDisposableStack();
      for (const keeper of ["rack", "display"].map((host) => join(racks, host, "keeper"))) {
        keepers.defer(async () => void (fs.existsSync(keeper) && await launch(keeper, ["stop"]).done));
      }
      const deployed = await network.innervate("deploy", site, "--to", racks, "--wait", "3min").done;
      assert.equal(deployed.code, 0, deployed.stderr);
      const secrets = (host: string) => fs.readdirSync(join(racks, host, "current/site/secrets")).sort();
      assert.deepEqual(secrets("rack"), ["ca.crt", "environment", "server.pem"]);
      assert.deepEqual(secrets("display"), ["ca.crt", "environment"]);

      // This stands in for systemd, and runs the unit's commands in a new home.
      const unitFile = join(racks, "display/current/system/innervate-foyer-display--kiosk-1.service");
      assert.equal(await runTool("systemd-analyze", ["verify", unitFile]), "");
      const unit = fs.readFileSync(unitFile, "utf8");
      assert.doesNotMatch(unit, /looks|s3cret|ignore-certificate/);
      const home = join(folder.path, "home");
      fs.mkdirSync(home);
      const start = /^ExecStart=[^]*?"(file:.*)"$/m.exec(unit)![1];
      const browser = folder.write(
        "browser",
        `#!/bin/sh\nHOME=${quoted(home)} exec nsenter ${network.entering.join(" ")} /usr/bin/chromium "$@"\n`,
      );
      fs.chmodSync(browser, 0o755);
      const open = async (url: string, check: (page: Parameters<typeof shows>[0]) => Promise<void>) => {
        await using running = await chromium.launch({ executablePath: browser, timeout: PATIENCE_MS });
        const page = await running.newPage();
        await page.goto(url);
        await check(page);
      };
      await assert.rejects(open(`https://${OUTSIDE}:8080/`, async () => {}), /ERR_CERT_AUTHORITY_INVALID/);
      for (const [, command] of unit.matchAll(/^ExecStartPre=(\/.*)$/gm)) {
        const { code, stderr } = await network.start("sh", ["-c", command], { cwd: home }).done;
        assert.equal(code, 0, `${command}: ${stderr}`);
      }
      await open(start, async (page) => {
        // The list of agents comes over the WebSocket.
        await shows(page, "main", /host-display|display/);
        await shows(page, "body", /View only/);
      });
    },
  );
}

Deno.test("check refuses a kiosk that would be given the operator's login, and tls where it does nothing", async () => {
  using folder = scratch();
  const refused = (changes: object, cause: RegExp) =>
    assert.rejects(loadSite(writeSite(folder.path, changes), KINDS), cause);
  await refused({ hosts: { rack: { kiosks: [{ page: "/", console: "console" }] } } }, /needs read_only or a viewer/);
  await refused({ hosts: { rack: { kiosks: [{ page: "/", console: "consol" }] } } }, /no console "consol".*console/);
  await refused({ broker: { url: "mqtts://10.9.0.3", tls: false } }, /broker\.tls: is for the embedded broker/);
  await refused({ agents: { console: { ...LOGIN, tls: true } } }, /console\.tls: must be false, or your own/);
});

testWith(["openssl"], "a user's own file under one of the authority's names is never replaced", async () => {
  for (const [name, cause] of [["ca.crt", /has no secrets\/ca\.key/], ["server.pem", /rename it/]] as const) {
    using folder = scratch();
    const site = await loadSite(writeSite(folder.path), KINDS);
    fs.mkdirSync(join(folder.path, "secrets"));
    const file = join(folder.path, "secrets", name);
    const key = ["-newkey", "rsa:2048", "-nodes", "-keyout", join(folder.path, "own.key")];
    await runTool("openssl", ["req", "-x509", ...key, "-subj", "/CN=museum", "-out", file]);
    const before = fs.readFileSync(file, "utf8");
    await assert.rejects(provideCertificate(site, "rack", assert.fail), cause);
    if (name === "ca.crt") await assert.rejects(keysOf(site), cause);
    assert.equal(fs.readFileSync(file, "utf8"), before);
  }
});
