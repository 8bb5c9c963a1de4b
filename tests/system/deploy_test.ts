// Real releases, a real sshd, and Mosquitto with TLS, all on loopback.
import assert from "node:assert/strict";
import fs from "node:fs";
import { userInfo } from "node:os";
import { basename, join } from "node:path";
import { COLOURS } from "../../mqtt/topics/floor.ts";
import { GROUPING, STEER_GROUP } from "../../mqtt/topics/mind.ts";
import { IS_LONG, scratch, testWith, which } from "../needs.ts";
import { innervate, launch, startInnervate } from "../support/cli.ts";
import { adaOnThreeHosts, operatorOf, pare } from "../support/racks.ts";
import { accepts, eventually, freePort, until } from "../support/waiting.ts";

const HOSTS = ["edge", "brain", "hub"];

async function run(program: string, args: string[], cwd?: string) {
  const { code, stdout, stderr } = await launch(which(program) ?? program, args, { cwd }).done;
  assert.equal(code, 0, `${program}: ${stdout}${stderr}`);
  return stdout + stderr;
}

async function startSshd(folder: ReturnType<typeof scratch>) {
  const port = freePort();
  const at = (name: string) => join(folder.path, name);
  for (const key of ["host_key", "user_key"]) await run("ssh-keygen", ["-q", "-t", "ed25519", "-N", "", "-f", at(key)]);
  if (Deno.uid() === 0) fs.mkdirSync("/run/sshd", { recursive: true });
  const settings = folder.write(
    "sshd_config",
    `ListenAddress 127.0.0.1:${port}\nHostKey ${at("host_key")}\nAuthorizedKeysFile ${at("user_key.pub")}\n` +
      `StrictModes no\nPidFile none\nPasswordAuthentication no\nUsePAM ${Deno.uid() === 0 ? "yes" : "no"}\n`,
  );
  folder.write("known_hosts", `[127.0.0.1]:${port} ${fs.readFileSync(at("host_key.pub"))}`);
  const config = folder.write(
    "ssh_config",
    `IdentityFile ${at("user_key")}\nUserKnownHostsFile ${at("known_hosts")}\n`,
  );
  const sshd = launch(which("sshd")!, ["-D", "-e", "-f", settings]);
  await until("sshd", () => accepts(port));
  return { ...sshd, port, config };
}

/** Returns a function that makes later releases from this one, by changing its files. */
async function laterReleases(file: string, folder: string) {
  await run("tar", ["-xzf", file], folder);
  let name = basename(file, ".tar.gz");
  return async (version: string, change: (root: string) => void = () => {}) => {
    fs.renameSync(join(folder, name), join(folder, name = `innervate-${version}-linux-${name.split("-").at(-1)}`));
    const manifest = join(folder, name, "package.json");
    fs.writeFileSync(manifest, JSON.stringify({ ...JSON.parse(fs.readFileSync(manifest, "utf8")), version }));
    change(join(folder, name));
    await run("tar", ["-I", "gzip -1", "-cf", `${name}.tar.gz`, name], folder);
    fs.writeFileSync(join(folder, `${name}.tar.gz.sha256`), await run("sha256sum", [`${name}.tar.gz`], folder));
    return join(folder, `${name}.tar.gz`);
  };
}

testWith(
  ["mosquitto", "openssl", "sshd", "systemd-analyze", "kiosk", "chronyd"],
  `ada is deployed to three hosts${IS_LONG ? ", upgraded and rolled back" : ""}`,
  async (t) => {
    using folder = scratch();
    await using sshd = await startSshd(folder);
    const root = (host: string, ...rest: string[]) => join(folder.path, "racks", host, ...rest);
    await using keepers = new AsyncDisposableStack();
    keepers.defer(async () => {
      const kept = HOSTS.map((host) => root(host, "keeper")).filter((keeper) => fs.existsSync(keeper));
      await Promise.all(kept.map((keeper) => run(keeper, ["stop"])));
    });
    const site = await adaOnThreeHosts(join(folder.path, "site"), (ada) => {
      pare(ada, ["floor", "lights", "tracker", "effects", "group", "console"]);
      for (const host of HOSTS) ada.hosts[host] = { deploy: root(host) };
      ada.hosts.edge.deploy = `ssh://${userInfo().username}@127.0.0.1:${sshd.port}${root("edge")}`;
      ada.hosts.edge.devices = { "ring-a": { vendor: "0403", product: "6001", serial: "A50285BI" } };
      ada.hosts.brain.kiosks = [{ page: "/screen?part=1&of=4" }];
      ada.agents.console.port = freePort();
      ada.agents.twin = { host: "hub", group_size: 3 };
    });
    fs.mkdirSync(join(site.folder, "sounds"));
    fs.writeFileSync(join(site.folder, "sounds/north.wav"), "No key of the site file names this.");
    const command = (name: string, ...flags: string[]) =>
      startInnervate([name, site.folder, "--ssh-config", sshd.config, "--wait", "3min", "--json", ...flags]);
    // On a busy machine, alerts of lateness come and go.
    const deploy = (release: string, ...flags: string[]) =>
      command("deploy", "--release", release, "--accept-alerts", ...flags);
    const succeeded = async ({ done }: ReturnType<typeof command>) => {
      const { code, stdout, stderr, json } = await done;
      assert.equal(code, 0, stdout + stderr);
      return json();
    };
    const current = (host: string) => basename(fs.realpathSync(root(host, "current")));

    const arch = Deno.build.arch === "aarch64" ? "arm64" : "x64";
    const first = (await innervate("release", "--out", folder.path, "--arch", arch, "--json")).json();
    await run("sha256sum", ["-c", `${first.file}.sha256`], folder.path);

    await t.step("a dry run changes nothing, and shows no secret", async () => {
      const { hosts } = await succeeded(deploy(first.file, "--dry-run"));
      assert.deepEqual(hosts.map(({ name }) => name), HOSTS);
      assert.equal(hosts[0].files["site/secrets/edge.password"], null);
      assert.deepEqual([fs.existsSync(root("")), fs.existsSync(join(site.folder, "secrets"))], [false, false]);
    });

    const one = (await succeeded(deploy(first.file))).deployment;
    await using operator = await operatorOf(site);
    const goal = { x_m: 1.25, y_m: -2.5 };
    const grouping = operator.collect(GROUPING);
    let answers = 0;
    operator.bus.subscribe(COLOURS, ({ answers_ms }) => answers += Number(answers_ms > 0));
    await operator.insist(STEER_GROUP, "group", { goal });

    /** On every host, with the floor and the brain in their loop, and with the goal that was stored at first. */
    const runs = async (deployment: string, version: string) => {
      await until(`every host to run ${deployment}`, () =>
        HOSTS.every((host) => {
          const state = operator.hosts.get(host);
          return state?.deployment === deployment && !state.on_trial &&
            state.processes.every(({ state }) => state === "running");
        }));
      assert.deepEqual(
        HOSTS.map((host) => [current(host), operator.hosts.get(host)!.version]),
        HOSTS.map(() => [deployment, version]),
      );
      answers = grouping.length = 0;
      await until("the closed loop", () => answers > 10);
      await operator.insist(STEER_GROUP, "group", {});
      await eventually(() => assert.deepEqual(grouping.at(-1)!.goal, goal));
    };

    await t.step("the first deployment runs, and each host has only its own password", async () => {
      await runs(one, first.version);
      assert.match(sshd.output.stderr, /Accepted publickey/);
      assert.match(fs.readFileSync(root("edge", "current/site/sounds/north.wav"), "utf8"), /^No key/);
      assert.deepEqual(fs.readdirSync(root("edge", "current/site/secrets")), [
        "ca.crt",
        "edge.password",
        "environment",
      ]);
      assert.equal(fs.statSync(root("edge", "current/site/secrets/edge.password")).mode & 0o077, 0);
    });

    await t.step("no password is in a command line, an environment or a log", () => {
      const pids = [...operator.hosts.values()].flatMap(({ processes }) => processes.map(({ pid }) => pid));
      const seen = [
        ...pids.flatMap((pid) => [`/proc/${pid}/cmdline`, `/proc/${pid}/environ`]),
        ...HOSTS.map((host) => root(host, "run/keeper.log")),
      ].map((file) => fs.readFileSync(file, "utf8")).join();
      assert.match(seen, /agent_main.*is running the broker/s);
      for (const host of HOSTS) {
        assert.ok(!seen.includes(fs.readFileSync(join(site.folder, "secrets", `${host}.password`), "utf8").trim()));
      }
    });

    await t.step("a host's doctor has its supervisor examine the machine", async () => {
      const { checks } = (await launch(root("edge", "current/doctor"), ["--json"]).done).json();
      const verdicts = Object.fromEntries(checks.map(({ check, verdict }) => [check, verdict]));
      assert.deepEqual([verdicts.supervisor, verdicts.files, verdicts.state], ["ok", "ok", "ok"]);
    });

    await t.step("systemd and chrony accept the system files", async () => {
      const files = HOSTS.flatMap((host) =>
        fs.readdirSync(root(host, "current/system")).map((name) => root(host, "current/system", name))
      );
      const units = files.filter((file) => file.endsWith(".service"));
      assert.equal(units.length, 4);
      assert.equal(await run("systemd-analyze", ["verify", ...units]), "");
      for (const file of files.filter((file) => file.endsWith(".conf"))) {
        assert.match(await run("chronyd", ["-p", "-f", file]), /^(server 127\.0\.0\.1|local stratum)/m);
      }
      assert.match(
        fs.readFileSync(files.find((file) => file.endsWith("edge.rules"))!, "utf8"),
        /ENV\{ID_SERIAL_SHORT\}=="A50285BI", SYMLINK\+="innervate\/ring-a"/,
      );
    });

    if (!IS_LONG) return;
    const releaseAs = await laterReleases(first.file, folder.path);
    const good = await releaseAs("9.0.0");
    const two = (await succeeded(deploy(good))).deployment;
    await t.step("a good upgrade sticks", () => runs(two, "9.0.0"));

    await t.step("one whose lights agent cannot start is undone on every host", async () => {
      const broken = await releaseAs("9.0.1", (root) => {
        fs.appendFileSync(
          join(root, "exhibit/operations/supervisor/child.ts"),
          'if (Deno.args[0] === "lights") Deno.exit(7);',
        );
      });
      const { code, stdout } = await deploy(broken).done;
      assert.equal(code, 1);
      assert.match(stdout, /edge: lights has failed: it ended with status 7.*Every host is back on .*, and healthy/);
      await runs(two, "9.0.0");
    });

    await t.step("so is one whose deploy is killed when the first host has switched", async () => {
      await using doomed = deploy(first.file);
      await until("a switch", () => HOSTS.some((host) => current(host) !== two));
      await doomed.stop("SIGKILL");
      await until(
        "a host to run it",
        () => operator.hosts.values().some(({ on_trial }) => on_trial) || HOSTS.every((host) => current(host) === two),
      );
      await until("every host to go back", () => HOSTS.every((host) => current(host) === two));
      await runs(two, "9.0.0");
    });

    await t.step("rollback goes to the release before, and keeps the state", async () => {
      assert.equal((await succeeded(command("rollback"))).deployment, one);
      await runs(one, first.version);
    });
  },
);
