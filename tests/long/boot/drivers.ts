// Puts a unit's list of devices to the guest's systemd and kernel, for drivers that are loaded after the unit starts.
import assert from "node:assert/strict";
import { join } from "node:path";
import { systemFiles } from "../../../exhibit/operations/deploy/system_files.ts";
import { innervate } from "../../support/cli.ts";
import { amendSite } from "../../support/racks.ts";
import type { Guest } from "./guest.ts";

/** The module of each driver, by the driver's name in /proc/devices. */
const MODULES = {
  ttyUSB: "usbserial",
  ttyACM: "cdc-acm",
  rfcomm: "rfcomm",
  alsa: "snd",
  video4linux: "videodev",
  drm: "drm",
};

/** The `DeviceAllow` lines of a host with a serial port, a sound card, a camera and a spiking network. */
async function everyClassAllowed(folder: string) {
  await innervate("init", folder, "--from", "colours");
  const site = await amendSite(folder, ({ agents }) => {
    agents.pointer.camera = "/dev/video0";
    agents.music = { link: "midi:USB" };
    agents.lights = { universes: { dmx: { protocol: "enttec", link: "serial:/dev/ttyUSB0" } } };
  });
  const [unit] = systemFiles({ site, host: site.hosts[0], root: "/opt/a", state: "/opt/a/state", owner: "room" })
    .values();
  return unit.match(/^Device(Policy|Allow)=.*$/gm)!;
}

/** Needs a guest that has not loaded these drivers yet. Its display's driver, drm, is always there. */
export async function assertLateDriversAreAllowed(guest: Guest) {
  const properties = (await everyClassAllowed(join(guest.folder, "colours"))).map((line) => `--property='${line}'`);
  const loaded = async () => {
    const [characterDevices] = (await guest.run("cat /proc/devices")).split("Block devices");
    return new Map(Array.from(characterDevices.matchAll(/(\d+) (\S+)/g), ([, major, name]) => [name, major]));
  };
  await guest.run(`systemd-run --unit=probe --service-type=exec ${properties.join(" ")} sleep infinity`);
  const before = await loaded();
  assert.deepEqual(Object.keys(MODULES).filter((driver) => before.has(driver)), ["drm"]);

  await guest.run(`modprobe --all ${Object.values(MODULES).join(" ")}`);
  const majors = await loaded();
  const mayOpen = async (driver: string) => {
    const node = `/dev/probe-${driver}`;
    await guest.run(`mknod ${node} c ${majors.get(driver)} 0`);
    const joinUnit = "echo $$ >/sys/fs/cgroup/system.slice/probe.service/cgroup.procs";
    return await guest.run(`${joinUnit} && if test -r ${node} -a -w ${node}; then echo yes; else echo no; fi`) ===
      "yes";
  };
  const allowed = [];
  for (const driver of [...Object.keys(MODULES), "input", "usb_device"]) {
    if (await mayOpen(driver)) allowed.push(driver);
  }
  await guest.run("systemctl stop probe");
  assert.deepEqual(allowed, Object.keys(MODULES));
}
