// Which devices a host's service may open, and what udev does with them.
import { SOUND_CARDS } from "../../../edge/link/raw_midi.ts";
import { agentsOn, devicesOf } from "../../site/references.ts";
import type { Host, Site } from "../../site/site.ts";

/**
 * A USB device has another minor number each time that it is plugged in, so systemd is given its driver's major number.
 * The driver's name would not do: systemd looks that up when the unit starts, and drops it if the driver is not loaded
 * yet. The kernel fixes these numbers in Documentation/admin-guide/devices.txt.
 */
const MAJORS = {
  ttyS: 4,
  video4linux: 81,
  alsa: 116,
  ttyACM: 166,
  ttyUSB: 188,
  nvidia: 195,
  ttyAMA: 204,
  rfcomm: 216,
  drm: 226,
};

const CLASSES = {
  serial: { drivers: ["ttyUSB", "ttyACM", "ttyS", "ttyAMA", "rfcomm"], groups: ["dialout"] },
  video: { drivers: ["video4linux"], groups: ["video"] },
  sound: { drivers: ["alsa"], groups: ["audio"] },
  gpu: { drivers: ["drm", "nvidia"], groups: ["video", "render"] },
} as const;
type DeviceClass = keyof typeof CLASSES;

/** Beside its fixed number, NVIDIA's driver takes others as it loads, which only their names can match. */
const NVIDIA_BY_NAME = "char-nvidia*";
const USUAL_SERIAL_PORT = /^\/dev\/(serial\/|(tty(USB|ACM|S|AMA)|rfcomm)\d+$)/;
/** A path that a unit can name without quoting. */
const PLAIN_DEVICE_PATH = /^\/dev\/[\w./:+-]+$/;

/** An FTDI adapter holds back a short reply for 16 ms unless it is told otherwise. */
const FTDI_LATENCY_RULE = 'ACTION!="remove", SUBSYSTEM=="usb-serial", DRIVER=="ftdi_sio", ATTR{latency_timer}="1"';

export interface DeviceAccess {
  /** The values of the unit's `DeviceAllow` lines. */
  readonly allowed: readonly string[];
  readonly groups: readonly string[];
}

function classOf(path: string, { devices }: Host): DeviceClass | undefined {
  const name = /^\/dev\/innervate\/(.*)/.exec(path)?.[1];
  if (name !== undefined) return devices[name]?.kind;
  if (path.startsWith(SOUND_CARDS)) return "sound";
  if (/^\/dev\/(video|v4l)/.test(path)) return "video";
  return USUAL_SERIAL_PORT.test(path) ? "serial" : undefined;
}

export function deviceAccess(site: Site, host: Host): DeviceAccess {
  const agents = agentsOn(site, host.name);
  const paths = new Set(agents.flatMap((agent) => devicesOf(agent, site)));
  // An unknown path is most often the user's own name for a serial port. Whatever it is, it is also allowed by itself.
  const classes = new Set(paths.values().map((path) => classOf(path, host) ?? "serial"));
  const unknown = [...paths].filter((path) => classOf(path, host) === undefined && PLAIN_DEVICE_PATH.test(path));
  if (agents.some(({ kind, config }) => kind.needs?.(config, site).gpu)) classes.add("gpu");

  const drivers = [...classes].flatMap((name) => CLASSES[name].drivers);
  const allowed = [...drivers.map((driver) => `char-${MAJORS[driver]}`), ...unknown];
  if (classes.has("gpu")) allowed.push(NVIDIA_BY_NAME);
  return { allowed, groups: [...new Set([...classes].flatMap((name) => CLASSES[name].groups))] };
}

export function udevRules({ devices }: Host): string[] {
  const names = Object.entries(devices).map(([name, { vendor, product, serial, socket, kind }]) => {
    const known = {
      ID_VENDOR_ID: vendor?.toLowerCase(),
      ID_MODEL_ID: product?.toLowerCase(),
      ID_SERIAL_SHORT: serial,
      ID_PATH: socket,
    };
    return [
      // A camera has a second node, for metadata.
      ...kind === "video" ? ['SUBSYSTEM=="video4linux"', 'ATTR{index}=="0"'] : ['SUBSYSTEM=="tty"'],
      ...Object.entries(known).filter(([, value]) => value).map(([key, value]) => `ENV{${key}}=="${value}"`),
      `SYMLINK+="innervate/${name}"`,
      // ModemManager would send it commands.
      ...kind === "serial" ? ['ENV{ID_MM_DEVICE_IGNORE}="1"'] : [],
    ].join(", ");
  });
  return [FTDI_LATENCY_RULE, ...names];
}
