// docs/deploying.md, step by step, on a Debian that boots under QEMU with its own systemd, udev and kernel.
import assert from "node:assert/strict";
import fs from "node:fs";
import { join } from "node:path";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { scratch } from "../needs.ts";
import { networkNamespace } from "../support/namespace.ts";
import { amendSite } from "../support/racks.ts";
import { until } from "../support/waiting.ts";
import { assertLateDriversAreAllowed } from "./boot/drivers.ts";
import { Guest, GUEST_PATIENCE_MS } from "./boot/guest.ts";
import { debianImage } from "./boot/image.ts";
import { FOLDER, INSTALL, Rack, UNIT } from "./boot/rack.ts";
import { longTest } from "./needs.ts";

const KIOSK = "innervate-mini-rack--kiosk-1.service";
const ADAPTER = { vendor: "0403", product: "6001", serial: "A50285BI" };
const PORT = "/dev/innervate/dmx";
/** Enttec's "send DMX" message for 513 bytes, up to the start code. */
const ENTTEC_HEADER = Uint8Array.of(0x7e, 6, 0x01, 0x02, 0);

async function assertHardened(rack: Rack) {
  const { guest } = rack;
  const pid = await rack.supervisorPid();
  const status = await guest.run(`cat /proc/${pid}/status`);
  assert.equal(await guest.run(`ps -o user= ${pid}`), "room");
  for (const line of [/^NoNewPrivs:\t1$/m, /^Seccomp:\t2$/m, /^CapBnd:\t0+$/m]) assert.match(status, line);

  // All of these belong to the service's user.
  const folders = ["state", "run", "cache", "releases", "deployments"].map((name) => `${FOLDER}/${name}`);
  const listWritable = `for folder in ${folders.join(" ")} /home/room; do test ! -w $folder || echo $folder; done`;
  const writable = await guest.run(`nsenter --target ${pid} --mount sh -c '${listWritable}'`);
  assert.deepEqual(writable.split("\n"), folders.slice(0, 3));
}

async function assertKioskStarts(guest: Guest) {
  await guest.run("systemctl start lightdm");
  await guest.until("the desktop", "pgrep openbox");
  await guest.run(`systemctl start ${KIOSK}`);
  // A renderer is started only once the browser has its display.
  await guest.until("a page", "pgrep --full -- '--type=[r]enderer'");
  // Chromium writes over its own environment, but its crash handler keeps a copy.
  const environment = await guest.run("xargs -0 -n 1 </proc/$(pgrep --oldest chrome_crashpad)/environ");
  const variable = /^XDG_RUNTIME_DIR=.*$/m.exec(environment)?.[0] ?? "";
  const server = await guest.run(`env -i ${variable} pactl info`, "room");
  assert.match(server, /^Server String: \/run\/user\/1000\/pulse\/native$/m);
  await guest.run(`systemctl stop ${KIOSK} lightdm`);
}

async function assertHotPlugWorks(rack: Rack) {
  const { guest } = rack;
  assert.doesNotMatch(await guest.run("cat /proc/devices"), /ttyUSB/);
  const supervisor = await rack.supervisorPid();
  await guest.plugInSerialAdapter(ADAPTER.serial);
  assert.equal(await guest.until("its name", `udevadm settle && readlink -e ${PORT}`), "/dev/ttyUSB0");

  const device = (await rack.doctor("room"))[`device ${PORT}`];
  assert.equal(device.verdict, "ok", device.detail);
  await until("DMX frames", () => fs.readFileSync(guest.sentByUsb).includes(ENTTEC_HEADER), GUEST_PATIENCE_MS);
  await guest.until("its alert to end", `grep '"alerts"' ${FOLDER}/run/status.json | grep -v ${PORT}`);
  assert.equal(await guest.run("cat /sys/bus/usb-serial/devices/ttyUSB0/latency_timer"), "1");
  assert.equal(await rack.supervisorPid(), supervisor);
}

async function assertPowerCutIsSurvived(rack: Rack) {
  const { guest } = rack;
  const before = await rack.current();
  const listState = `cd ${FOLDER}/state && ls */*.json`;
  const stored = (await guest.run(listState)).split("\n");
  await amendSite(rack.site, ({ agents }) => agents.lights.ambient.lamp.address = 11);
  await using doomed = rack.startDeploy();
  const isOnTrial = `test -e ${FOLDER}/run/trial && grep -v ${before} ${FOLDER}/run/status.json`;
  await guest.until("the new deployment to run on trial", isOnTrial);
  await guest.cutPower();
  await doomed.stop("SIGKILL");

  await guest.powerOn();
  await guest.until("the trial to be undone", `test ! -e ${FOLDER}/run/trial`);
  assert.equal((await rack.healthy()).deployment, before);
  assert.equal(await rack.current(), before);
  assert.match(await guest.run(`journalctl --boot --unit=${UNIT}`), new RegExp(`going back to ${before}`));
  for (const file of stored) assert.ok(JSON.parse(await guest.run(`cat ${FOLDER}/state/${file}`)), file);
  assert.equal(await guest.run("systemctl --failed --no-legend"), "");
}

longTest(
  ["debootstrap", "mke2fs", "qemu-system-x86_64", "qemu-img", "sshd", "ip"],
  "mini is deployed to a PC that boots",
  async (t) => {
    using folder = scratch();
    await using network = await networkNamespace();
    await using guest = await Guest.create(await debianImage(), folder.path, network);
    const rack = new Rack(guest, join(folder.path, "my-room"));
    /** A step that the later ones build on, so that none of them is tried after it has failed. */
    const prerequisite = async (name: string, work: () => Promise<void>) => {
      if (await t.step(name, work)) return;
      const { stdout } = await guest.attempt(
        `journalctl --lines=60 --unit='innervate-*'; cat ${FOLDER}/run/keeper.log`,
      );
      throw new Error(`the guest's last words:\n${stdout}`);
    };

    await prerequisite("the PC is prepared", async () => {
      await guest.powerOn();
      await guest.run(`adduser --disabled-password --gecos '' room && install -d -o room ${FOLDER}`);
      await guest.run("cp -r /root/.ssh /home/room && chown -R room: /home/room/.ssh");
      await guest.run("true", "room");
    });

    // Each agent takes the emulator a while to start, so most steps run only the one that they need.
    await prerequisite("the first deployment runs, and names the script to install", async () => {
      await rack.describe((mini) => {
        mini.agents = { console: {} };
        mini.hosts.rack.kiosks = [{ page: "/screen" }];
      });
      const { deployment, advice } = await rack.deploy();
      assert.equal(await rack.current(), deployment);
      assert.ok(advice.includes(`sudo ${INSTALL}`), advice);
    });

    await prerequisite("the script puts it under systemd, hardened, and sets up chrony", async () => {
      await rack.install();
      assert.match(await rack.property("StatusText"), /^rack of mini is running the broker, console/);
      assert.equal(await rack.property("UnitFileState"), "enabled");
      await assertHardened(rack);
      assert.match(await guest.run("chronyc tracking"), /^Stratum +: 10$/m);
    });

    await t.step(
      "the kiosk's browser starts on the desktop, and finds its sound server",
      () => assertKioskStarts(guest),
    );

    await prerequisite("a deployment that brings a device stands before its system files are installed", async () => {
      await rack.describe((mini) => {
        mini.agents = { lights: mini.agents.lights };
        mini.agents.lights.universes.dmx.link = `serial:${PORT}`;
        mini.hosts.rack.devices = { dmx: ADAPTER };
      });
      const { alerts, advice } = await rack.deploy();
      assert.match(alerts.join("\n"), /Universe dmx .* there is no such device/);
      assert.match(advice, /rack has new system files/);
      await rack.install();
      assert.equal(await guest.run("cd /etc/systemd/system && ls -d innervate-*"), UNIT);
    });

    await t.step(
      "a USB adapter that is plugged in later gets its name, and is sent DMX",
      () => assertHotPlugWorks(rack),
    );

    await t.step("doctor sees a device that the unit refuses, although root may open it", async () => {
      await guest.run(`systemctl set-property --runtime ${UNIT} DeviceAllow=`);
      const device = (await rack.doctor("root"))[`device ${PORT}`];
      await guest.run(`systemctl revert ${UNIT}`);
      assert.equal(device.verdict, "failure");
      assert.match(device.detail, /the service is not allowed to/);
    });

    await t.step("the watchdog restarts a supervisor that hangs", async () => {
      const hung = await rack.supervisorPid();
      assert.equal(await rack.property("NRestarts"), "0");
      await guest.run(`kill -STOP ${hung}`);
      await guest.until("a restart", `systemctl show --property=NRestarts ${UNIT} | grep =1`);
      await rack.healthy();
      assert.match(await guest.run(`journalctl --unit=${UNIT}`), /Failed with result 'watchdog'/);
      assert.equal((await guest.attempt(`test -e /proc/${hung}`)).code, 1);
    });

    await prerequisite(
      "after a power cut in a trial, the deployment before comes back",
      () => assertPowerCutIsSurvived(rack),
    );

    await t.step(
      "every kind of device is allowed, however late its driver is loaded",
      () => assertLateDriversAreAllowed(guest),
    );

    await prerequisite("the whole of mini is then deployed, and runs in the service", async () => {
      await rack.describe(() => {});
      // On a processor this slow, alerts of lateness come and go.
      const { deployment } = await rack.deploy("--accept-alerts");
      assert.equal(await rack.current(), deployment);
      const processes = await guest.run(`ps -o args= $(cat /sys/fs/cgroup/system.slice/${UNIT}/cgroup.procs)`);
      const running = Array.from(processes.matchAll(/agent_main\.ts (\S+)$/gm), ([, id]) => id);
      const { agents } = await loadSite("mini", KINDS);
      assert.deepEqual(running.sort(), agents.map(({ id }) => id).sort());
    });
  },
);
