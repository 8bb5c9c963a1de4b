import { join, relative, resolve } from "node:path";
import { causeOf, Failure, InputError, type Problem } from "../../../core/errors.ts";
import { isLoopback } from "../../../core/listen.ts";
import type { SiteFolder } from "../../site/folder.ts";
import type { Site } from "../../site/site.ts";
import { type Arch, ARCH_OF } from "../release/platform.ts";
import { kiosksOf } from "./kiosks.ts";
import { Rack, type Survey } from "./rack.ts";
import type { Setting } from "./system_files.ts";

/** For a release, packed and unpacked, with room to spare. */
const RELEASE_MB = 400;

export interface DeployTargets {
  /** Each host goes in a folder under this one, whatever the site file says. */
  readonly to?: string;
  readonly sshConfig?: string;
}

/** Throws an `InputError` unless every host has a place of its own. */
export function racksOf(site: Site, { to, sshConfig }: DeployTargets): Rack[] {
  const problems: Problem[] = [];
  const places = new Set<string>();
  const racks = site.hosts.flatMap((host) => {
    const target = to === undefined ? host.deploy : { folder: join(resolve(to), host.name) };
    const key = `hosts.${host.name}.deploy`;
    const place = JSON.stringify(target);
    if (target === undefined) {
      problems.push({
        key,
        message: "is missing; give ssh://USER@HOST/FOLDER or a folder, or try it here with --to DIR",
      });
    } else if (places.has(place)) problems.push({ key, message: "is another host's folder too" });
    places.add(place);
    return target ? new Rack(site.name, host, target, sshConfig) : [];
  });
  const { url, listen, mosquitto_on, embedded_on } = site.broker;
  const machines = new Set(
    racks.map(({ target: { ssh } }) => ssh?.destination.replace(/.*@/, "") ?? "localhost")
      .map((name) => isLoopback(name) ? "localhost" : name),
  );
  if (machines.size > 1 && isLoopback(url.host)) {
    problems.push({
      key: "broker.url",
      message: `${url.host} means another PC to each host; give the address of the broker's`,
    });
  } else if ((mosquitto_on ?? embedded_on) && !isLoopback(url.host) && isLoopback(listen)) {
    problems.push({ key: "broker.listen", message: `must be ${url.host} or 0.0.0.0, for the hosts to reach it there` });
  }
  if (problems.length > 0) throw new InputError(problems);
  return racks;
}

/** Waits for all, so that nothing is still under way afterwards. Rejects with every host's failure. */
export async function onAll<Item, Result>(
  items: readonly Item[],
  work: (item: Item) => Promise<Result>,
): Promise<Result[]> {
  const outcomes = await Promise.allSettled(items.map(work));
  const errors = outcomes.flatMap((outcome) => outcome.status === "rejected" ? [outcome.reason] : []);
  if (errors.length > 0) {
    throw errors.find((error) => !(error instanceof Failure)) ?? new Failure(errors.map(causeOf).join("\n"));
  }
  return outcomes.map((outcome) => (outcome as PromiseFulfilledResult<Result>).value);
}

/** A host as it stands. */
export interface HostState extends Setting {
  readonly rack: Rack;
  readonly survey: Survey;
  readonly arch: Arch;
}

/** Looks at every host, and changes nothing. Rejects with all that would stand in the way. */
export function surveyAll(site: Site, racks: readonly Rack[]): Promise<HostState[]> {
  return onAll(racks, async (rack) => {
    const survey = await rack.survey();
    const { host, target: { folder: root } } = rack;
    const arch = ARCH_OF[survey.platform];
    const obstacles: [unknown, string][] = [
      [!arch, `it is ${survey.platform}, and releases are for 64-bit Linux on x64 or arm64`],
      [!survey.writable, `cannot write in ${root}; make that folder, and give it to this user`],
      [
        survey.identity && survey.identity !== `${site.name}/${host.name}`,
        `${root} holds ${survey.identity}; choose another folder`,
      ],
      [
        survey.trial && survey.kept,
        "another deployment is on trial there; one that has been abandoned is undone in 15 s",
      ],
      [
        survey.installed && !survey.kept && survey.current,
        `its service is stopped; run: sudo systemctl start ${rack.unit}`,
      ],
      [
        site.broker.mosquitto_on === host.name && !survey.mosquitto,
        "Mosquitto is not installed; run: sudo apt install mosquitto",
      ],
      [
        kiosksOf(site, host).some(({ trust }) => trust) && !survey.certutil,
        "its kiosks need certutil to trust their console; run: sudo apt install libnss3-tools",
      ],
    ];
    const found = obstacles.filter(([stands]) => stands).map(([, message]) => `${host.name}: ${message}`);
    if (found.length > 0) throw new Failure(found.join("\n"));
    // A folder within the site's would be left behind with each deployment.
    const state = host.state && relative(site.folder, host.state).startsWith("..") ? host.state : join(root, "state");
    return { site, host, rack, survey, root, state, owner: survey.owner, arch: arch! };
  });
}

export function checkRoom(
  { host, survey }: HostState,
  { hasRelease, siteFolder }: { hasRelease: boolean; siteFolder: SiteFolder },
): void {
  const site_mb = siteFolder.files.values().reduce((sum, { bytes }) => sum + bytes, 0) / 1e6;
  const needed_mb = Math.ceil(site_mb + (hasRelease ? 0 : RELEASE_MB));
  if (survey.free_mb >= needed_mb) return;
  throw new Failure(
    `${host.name}: it has ${Math.floor(survey.free_mb)} MB of disk left, and this deployment needs ${needed_mb}`,
  );
}
