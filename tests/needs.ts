import { existsSync, readdirSync } from "node:fs";
import { homedir } from "node:os";
import { delimiter, join, resolve } from "node:path";

export const ROOT = resolve(import.meta.dirname!, "..");
export const DATA = resolve(Deno.env.get("INNERVATE_DATA") ?? join(ROOT, "../shared/data"));

/** Whether this is `deno task test:long`, which also runs the slow tests, and the full form of those that have a short one. */
export const IS_LONG = Deno.env.has("INNERVATE_LONG");
/** Whether the tests on racks take the whole of ada, as `deno task bench full` has them do. */
export const IS_FULL = Deno.env.has("INNERVATE_FULL");

/** The programs that tests use as independent peers, and the Debian package of each. */
export const PACKAGES = {
  mosquitto: "mosquitto",
  mosquitto_sub: "mosquitto-clients",
  socat: "socat",
  oscdump: "liblo-tools",
  chromium: "chromium-headless-shell",
  kiosk: "chromium curl",
  "avr-gcc": "gcc-avr avr-libc",
  avrdude: "avrdude",
  gcc: "gcc libc6-dev",
  ffmpeg: "ffmpeg",
  wakeonlan: "wakeonlan",
  zoneinfo: "python3 tzdata",
  arecord: "alsa-utils",
  sox: "sox",
  olad: "ola iproute2",
  openssl: "openssl",
  curl: "curl",
  certutil: "libnss3-tools",
  ip: "iproute2",
  strace: "strace",
  sshd: "openssh-server openssh-client",
  "systemd-analyze": "systemd",
  chronyd: "chrony",
  git: "git",
  npm: "npm",
  pymodbus: "python3-pymodbus python3-serial-asyncio",
  brian2: "python3-brian python3-dev g++",
  h5py: "python3-h5py",
  libconf: "python3-libconf",
  praat: "praat",
  "g++": "g++",
  javac: "default-jdk-headless",
  mido: "python3-mido python3-numpy",
  prometheus_client: "python3-prometheus-client",
  promtool: "prometheus",
  fluidsynth: "fluidsynth fluid-soundfont-gm",
  vulkan: "mesa-vulkan-drivers libvulkan1",
  egl: "libegl1 libegl-mesa0",
};
/** Those that Debian lacks, and the conda-forge package of each. */
export const CONDA_PACKAGES = {
  ntfy: "ntfy",
  mediamtx: "mediamtx",
};
export type Program = keyof typeof PACKAGES | keyof typeof CONDA_PACKAGES;

/** What the tests fetch is kept here, outside the repository. */
export const CACHE = join(Deno.env.get("XDG_CACHE_HOME") ?? join(homedir(), ".cache"), "innervate-tests");
export const CONDA_PREFIX = join(CACHE, "conda");

export function which(program: string) {
  const folders = [...(Deno.env.get("PATH") ?? "").split(delimiter), "/usr/sbin", join(CONDA_PREFIX, "bin")];
  return folders.map((folder) => join(folder, program)).find((path) => existsSync(path));
}

/** Debian's own Python, which sees Debian's modules whatever else is on the PATH. */
export const PYTHON = "/usr/bin/python3";
/** The needs that are Python modules, and what must be importable for each. */
const MODULES: Record<string, string> = {
  pymodbus: "pymodbus.server",
  h5py: "h5py",
  libconf: "libconf",
  mido: "mido, numpy",
  prometheus_client: "prometheus_client.parser",
};

const pythonRuns = (code: string) =>
  existsSync(PYTHON) && new Deno.Command(PYTHON, { args: ["-c", code] }).outputSync().success;

/** Vulkan's loader finds its drivers by these manifests; `lvp` is Mesa's software driver, llvmpipe. */
const VULKAN_DRIVERS = "/usr/share/vulkan/icd.d";

/** By Frank Wen, under the MIT licence. */
export const SOUND_FONT = "/usr/share/sounds/sf2/FluidR3_GM.sf2";

/** Chromium without its windows and toolbars, which cost more to draw than most of the pages under test. */
export const CHROMIUM = "chromium-headless-shell";

function isPresent(program: string) {
  if (program === "chromium") return which(CHROMIUM) !== undefined;
  // systemd-analyze looks for the programs that a unit starts.
  if (program === "kiosk") return ["/usr/bin/chromium", "/usr/bin/curl"].every((path) => existsSync(path));
  if (program === "fluidsynth" && !existsSync(SOUND_FONT)) return false;
  if (program === "vulkan") {
    return existsSync(VULKAN_DRIVERS) && readdirSync(VULKAN_DRIVERS).some((name) => name.startsWith("lvp_"));
  }
  if (program === "egl") return existsSync("/usr/share/glvnd/egl_vendor.d/50_mesa.json");
  if (program === "zoneinfo") return pythonRuns("import zoneinfo; zoneinfo.ZoneInfo('Europe/Zurich')");
  // Importing Brian2 takes a second or two, so it is only looked for.
  if (program === "brian2") {
    return which("g++") !== undefined && pythonRuns("import importlib.util as u; assert u.find_spec('brian2')");
  }
  return program in MODULES ? pythonRuns(`import ${MODULES[program]}`) : which(program) !== undefined;
}

const found = new Set<string>();

export function isInstalled(program: string) {
  if (!found.has(program) && isPresent(program)) found.add(program);
  return found.has(program);
}

/** A test that is skipped, by name, where one of its programs is not installed. */
export function testWith(programs: Program[], name: string, fn: (t: Deno.TestContext) => void | Promise<void>) {
  const missing = programs.filter((program) => !isInstalled(program));
  Deno.test({ name: missing.length ? `${name} (needs ${missing.join(", ")})` : name, ignore: missing.length > 0, fn });
}

/** A test on public data, skipped by name where the data folder is absent. */
export function testWithData(
  name: string,
  fn: (folder: string, t: Deno.TestContext) => void | Promise<void>,
  programs: Program[] = [],
) {
  if (existsSync(DATA)) testWith(programs, name, (t) => fn(DATA, t));
  else Deno.test({ name: `${name} (needs INNERVATE_DATA)`, ignore: true, fn() {} });
}

/** A scratch folder that goes away with `using`. */
export function scratch() {
  const path = Deno.makeTempDirSync({ prefix: "innervate-" });
  return {
    path,
    write(name: string, content: string | Uint8Array) {
      const file = join(path, name);
      Deno.writeFileSync(file, typeof content === "string" ? new TextEncoder().encode(content) : content);
      return file;
    },
    [Symbol.dispose]: () => Deno.removeSync(path, { recursive: true }),
  };
}
