// tests/long/boot/ puts these files to a real systemd and udev.
import assert from "node:assert/strict";
import { stringify } from "yaml";
import { KINDS } from "../../../exhibit/components/kinds.ts";
import { installer, systemFiles } from "../../../exhibit/operations/deploy/system_files.ts";
import { loadSite } from "../../../exhibit/site/load.ts";
import { scratch } from "../../needs.ts";

async function filesFor(agents: object, devices = {}) {
  using folder = scratch();
  const written = { version: 1, site: "hall", hosts: { rack: { devices } }, agents };
  const site = await loadSite(folder.write("site.yaml", stringify(written)), KINDS);
  const setting = { site, host: site.hosts[0], root: "/opt/hall", state: "/opt/hall/state", owner: "room" };
  const files = systemFiles(setting);
  const unit = files.get("innervate-hall-rack.service")!;
  return {
    values: (key: string) => Array.from(unit.matchAll(new RegExp(`^${key}=(.*)$`, "gm")), ([, value]) => value),
    rules: files.get("90-innervate-hall-rack.rules")!,
    install: installer(setting, "digest"),
  };
}

const lightsOn = (path: string) => ({
  lights: { universes: { dmx: { protocol: "enttec", link: `serial:${path}` } } },
});

// From the kernel's Documentation/admin-guide/devices.txt: ttyUSB, ttyACM, ttyS, ttyAMA and rfcomm.
const SERIAL = ["char-188 rw", "char-166 rw", "char-4 rw", "char-204 rw", "char-216 rw"];

Deno.test("serial ports are allowed by major number, which needs no driver to be loaded", async () => {
  for (const path of ["/dev/ttyUSB0", "/dev/rfcomm0", "/dev/serial/by-id/usb-FTDI", "/dev/innervate/dmx"]) {
    const { values } = await filesFor(lightsOn(path), { dmx: { vendor: "0403" } });
    assert.deepEqual(values("DeviceAllow"), SERIAL);
    assert.deepEqual(values("SupplementaryGroups"), ["dialout"]);
  }
});

Deno.test("a port of another driver is allowed by its path", async () => {
  const { values } = await filesFor(lightsOn("/dev/ttyTHS1"));
  assert.deepEqual(values("DeviceAllow"), [...SERIAL, "/dev/ttyTHS1 rw"]);
});

Deno.test("a host with a sound card may open that alone, and one with no device none", async () => {
  assert.deepEqual((await filesFor({ music: { link: "midi:USB" } })).values("DeviceAllow"), ["char-116 rw"]);
  assert.deepEqual((await filesFor({ console: {} })).values("DeviceAllow"), []);
});

Deno.test("an FTDI adapter's latency timer is set to 1 ms, also if the site file gives it no name", async () => {
  const { rules } = await filesFor(lightsOn("/dev/ttyUSB0"));
  assert.match(rules, /DRIVER=="ftdi_sio", ATTR\{latency_timer\}="1"$/m);
});

Deno.test("a folder for recordings is made on installing, and the service starts without it", async () => {
  const { values, install } = await filesFor({ recorder: { folder: "/media/archive/hall" } });
  assert.match(values("ReadWritePaths")[0], / "-\/media\/archive\/hall"$/);
  assert.match(install, /^for folder in \/media\/archive\/hall; do$/m);
});
