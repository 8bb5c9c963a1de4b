// What can be seen of a host without its broker.
import fs from "node:fs";
import { dirname, join } from "node:path";
import { findAdapter } from "../../../brain/gpu/device.ts";
import { causeOf, Failure } from "../../../core/errors.ts";
import { readSecret } from "../../../core/secret.ts";
import { SOUND_CARDS } from "../../../edge/link/raw_midi.ts";
import { checkSiteFiles } from "../../site/check_files.ts";
import { agentsOn, devicesOf, isGenerated, secretsOn } from "../../site/references.ts";
import type { Host, Site } from "../../site/site.ts";
import { willIssue } from "../certificates.ts";
import { kiosksOf } from "../deploy/kiosks.ts";
import { findProgram } from "../program.ts";
import { freeDisk_mb, LOW_DISK_MB } from "../supervisor/upkeep.ts";
import { runTool } from "../tools.ts";
import type { Finding } from "./finding.ts";

export interface Viewpoint {
  /** This process is confined by the host's systemd unit. */
  readonly isService?: boolean;
}

/**
 * Asks the kernel, which also knows of groups, read-only mounts and a unit's list of devices. Deno's `fs.access` only
 * reads the mode bits, and of a link those of the link itself.
 */
function mayReadAndWrite(path: string): Promise<boolean> {
  return runTool("test", ["-r", path, "-a", "-w", path]).then(() => true, () => false);
}

/** It is not opened, since that restarts an Arduino, and the show may be running. */
async function device(path: string, agent: string, { isService }: Viewpoint): Promise<string> {
  // `existsSync` would say no of a device that is there, if the unit refuses it.
  if (fs.statSync(path, { throwIfNoEntry: false }) === undefined) {
    const rules = path.startsWith("/dev/innervate/") ? ", and install the udev rules" : "";
    throw new Failure(`${agent} needs it, and it is not there; plug it in${rules}`);
  }
  const names = path === SOUND_CARDS ? fs.readdirSync(path).filter((name) => /^(pcm|midi)/.test(name)) : [""];
  if (names.length === 0) throw new Failure(`there is no sound card for ${agent}`);
  for (const node of names.map((name) => join(path, name))) {
    if (await mayReadAndWrite(node)) continue;
    const remedy = isService
      ? "the service is not allowed to, so run this deployment's system/install as root"
      : `add this user to the group that \`ls -lL ${node}\` shows`;
    throw new Failure(`${agent} may not open it; ${remedy}`);
  }
  return `for ${agent}`;
}

async function disk(state: string): Promise<Finding[]> {
  let folder = state;
  while (!fs.existsSync(folder)) folder = dirname(folder);
  const free_mb = await freeDisk_mb(folder);
  return [
    await mayReadAndWrite(folder)
      ? { check: "state", verdict: "ok", detail: state }
      : { check: "state", verdict: "failure", detail: `cannot write in ${folder}` },
    {
      check: "disk",
      verdict: free_mb < LOW_DISK_MB ? "failure" : "ok",
      detail: `${free_mb} MB free, and ${LOW_DISK_MB} wanted`,
    },
  ];
}

async function gpu(isRequired: boolean): Promise<Finding> {
  const adapter = await findAdapter();
  if (adapter && !adapter.software) return { check: "gpu", verdict: "ok", detail: adapter.name };
  const found = adapter ? `only ${adapter.name}, which is emulated` : "none";
  if (!isRequired) {
    return { check: "gpu", verdict: "ok", detail: `${found}; no agent needs one` };
  }
  return {
    check: "gpu",
    verdict: adapter ? "warning" : "failure",
    detail: `${found}; install a Vulkan driver, or use backend: cpu`,
  };
}

async function outcome(check: string, work: () => string | Promise<string>): Promise<Finding> {
  return await Promise.try(work).then(
    (detail): Finding => ({ check, verdict: "ok", detail }),
    (error): Finding => ({ check, verdict: "failure", detail: causeOf(error) }),
  );
}

export async function diagnoseMachine(
  site: Site,
  host: Host,
  state: string,
  viewpoint: Viewpoint = {},
): Promise<Finding[]> {
  const agents = agentsOn(site, host.name);
  const programs = new Set([
    ...agents.flatMap(({ kind, config }) => kind.needs?.(config, site).programs ?? []),
    ...site.broker.mosquitto_on === host.name ? ["mosquitto"] : [],
    ...host.kiosks.length > 0 ? ["chromium", "curl"] : [],
    ...kiosksOf(site, host).some(({ trust }) => trust) ? ["certutil"] : [],
    ...willIssue(site, host.name) ? ["openssl"] : [],
  ]);
  const secrets = secretsOn(site, host.name).filter((secret) => !isGenerated(secret));
  return [
    await outcome("files", async () => {
      await checkSiteFiles(site, agents);
      return "all that its agents name can be read";
    }),
    await outcome(
      "secrets",
      async () => `${(await Promise.all(secrets.map((each) => readSecret(each, site.folder)))).length} read`,
    ),
    ...Array.from(programs, (name): Finding => {
      const check = `program ${name.replace(/.*\//, "")}`;
      const path = findProgram(name);
      return path
        ? { check, verdict: "ok", detail: path }
        : { check, verdict: "failure", detail: "it is not installed" };
    }),
    ...await Promise.all(
      agents.flatMap((agent) =>
        devicesOf(agent, site).map((path) => outcome(`device ${path}`, () => device(path, agent.id, viewpoint)))
      ),
    ),
    ...await disk(state),
    await gpu(agents.some(({ kind, config }) => kind.needs?.(config, site).gpu === "required")),
  ];
}

/** The serial ports and cameras on USB, each with the keys that would name it under `devices`. */
export async function usbDevices(): Promise<Finding[]> {
  const names = fs.existsSync("/dev")
    ? fs.readdirSync("/dev").filter((name) => /^(ttyUSB|ttyACM|video)\d+$/.test(name))
    : [];
  return await Promise.all(names.map((name) =>
    outcome(`plugged in /dev/${name}`, async () => {
      const said = await runTool("udevadm", ["info", "--query=property", `--name=/dev/${name}`]).catch(() => "");
      const keys = { vendor: "ID_VENDOR_ID", product: "ID_MODEL_ID", serial: "ID_SERIAL_SHORT", socket: "ID_PATH" };
      return Object.entries(keys).flatMap(([key, property]) => {
        const value = new RegExp(`^${property}=(.*)$`, "m").exec(said)?.[1];
        return value ? `${key}: "${value}"` : [];
      }).join(", ") || "udev knows nothing of it";
    })
  ));
}
