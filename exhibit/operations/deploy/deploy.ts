import fs from "node:fs";
import { dirname, join } from "node:path";
import { causeOf, Failure, InputError } from "../../../core/errors.ts";
import { agentsOn, devicesOf } from "../../site/references.ts";
import { type Draft, draftRelease, type Release } from "../release/archive.ts";
import type { Arch } from "../release/platform.ts";
import { runTool, temporaryFolder } from "../tools.ts";
import { type Contents, deploymentFiles, systemDigest } from "./files.ts";
import { awaitHealth, type HealthWait } from "./health.ts";
import type { Generated } from "./layout.ts";
import { checkRoom, type HostState, onAll } from "./plan.ts";

const MODES = { program: 0o755, private: 0o600, secret: 0o600, plain: 0o644 };

export interface Progress extends HealthWait {
  note(text: string): void;
}

/** What one host is to get. */
export interface Delivery extends HostState {
  readonly release: string;
  /** Undefined if the host has it. */
  readonly archive?: () => Promise<Release>;
  readonly files: ReadonlyMap<string, Generated>;
}

/** Later than every deployment that a host has, whatever this PC's clock says, since `rollback` goes by their order. */
export function nextId(hosts: readonly HostState[], wall_ms: number): string {
  const byDate = new Date(wall_ms).toISOString().replace(/[-:]|\.\d+/g, "");
  const newest = hosts.flatMap(({ survey }) => survey.deployments).sort().at(-1) ?? "";
  return byDate > newest ? byDate : `${newest}+`;
}

/** With no archives given, each host gets this copy of Innervate, which is packed only if some host lacks it. */
export async function planDeliveries(
  hosts: readonly HostState[],
  { archives, ...shared }: Pick<Contents, "siteFolder" | "keys"> & { archives: readonly Release[] },
  stack: AsyncDisposableStack,
): Promise<Delivery[]> {
  const sources = new Map<Arch, { name: string; archive(): Promise<Release> }>();
  for (const { arch, host } of hosts) {
    if (sources.has(arch)) continue;
    const given = archives.find((each) => each.arch === arch);
    if (given) sources.set(arch, { name: given.name, archive: () => Promise.resolve(given) });
    else if (archives.length > 0) throw new InputError(`${host.name} is ${arch}; add a --release for that`);
    else {
      const draft: Draft = stack.use(await draftRelease(arch));
      const folder: string = stack.use(await temporaryFolder()).path;
      let packed: Promise<Release> | undefined;
      sources.set(arch, { name: draft.name, archive: () => packed ??= draft.pack(folder) });
    }
  }
  return await onAll(hosts, async (standing) => {
    const { name: release, archive } = sources.get(standing.arch)!;
    const hasIt = standing.survey.releases.includes(release);
    checkRoom(standing, { hasRelease: hasIt, siteFolder: shared.siteFolder });
    const files = await deploymentFiles({ ...standing, ...shared, release });
    return { ...standing, release, files, archive: hasIt ? undefined : archive };
  });
}

async function stage({ rack, archive, files }: Delivery, id: string, { signal, note }: Progress): Promise<void> {
  const read = async (file: string): Promise<ReadableStream<Uint8Array>> => (await Deno.open(file)).readable;
  if (archive) {
    const { name, file, sha256 } = await archive();
    note(`${rack.name}: sending ${name}`);
    await rack.take("unpack", [name, sha256], { signal, input: await read(file) });
  }
  await using scratch = await temporaryFolder();
  for (const [name, { content, mode = "plain" as const }] of files) {
    const path = join(scratch.path, "files", name);
    fs.mkdirSync(dirname(path), { recursive: true });
    if (typeof content !== "string") await fs.promises.copyFile(content.path, path);
    else if (mode === "link") fs.symlinkSync(content, path);
    else fs.writeFileSync(path, content, { mode: MODES[mode] });
  }
  await runTool("tar", ["-cf", "files.tar", "-C", "files", "."], { cwd: scratch.path });
  await rack.take("stage", [id], { signal, input: await read(join(scratch.path, "files.tar")) });
  note(`${rack.name}: staged`);
}

/** The agents whose devices may lack a name or a permission until their host's new system files are installed. */
function awaitingInstall(standing: HostState): string[] {
  const { site, host, survey } = standing;
  if (!survey.installed || survey.system === systemDigest(standing)) return [];
  return agentsOn(site, host.name).filter((agent) => devicesOf(agent, site).length > 0).map(({ id }) => id);
}

/** Stages every host, switches all, and confirms or undoes that. Resolves to the alerts that stand. */
export async function deploy(
  hosts: readonly Delivery[],
  id: string,
  progress: Progress & { acceptAlerts?: boolean },
): Promise<string[]> {
  const { signal, note, acceptAlerts } = progress;
  await onAll(hosts, (host) => stage(host, id, progress)).catch((error) => {
    throw error instanceof Failure ? new Failure(`${error.message}\nNo host has been switched.`) : error;
  });
  // On a first deployment, devices lack the names and permissions that its system files bring.
  const isFirst = hosts.some(({ survey }) => survey.status === undefined);
  const tolerated = acceptAlerts || isFirst
    ? undefined
    : new Set(hosts.flatMap(({ survey }) => Object.keys(survey.status!.alerts)));
  let alerts: string[];
  try {
    if (signal.aborted) throw new Failure("It was interrupted.");
    await onAll(hosts, ({ rack }) => rack.take("switch", [id, rack.unit]));
    note("Every host has switched. Waiting for the site to be healthy.");
    alerts = await awaitHealth(hosts, { ...progress, id, tolerated, excused: hosts.flatMap(awaitingInstall) });
    await hosts[0].rack.take("confirm", [id]);
  } catch (error) {
    throw new Failure([causeOf(error), ...await undo(hosts, id, progress)].join("\n"));
  }
  // The others follow the first by the bus, so from here on nothing is undone.
  await onAll(hosts, async ({ rack }) => {
    await rack.take("confirm", [id]);
    await rack.take("tidy");
  }).catch((error) => note(`The deployment stands, but look at this:\n${causeOf(error)}`));
  return alerts;
}

/** Resolves to what the operator should be told. */
async function undo(hosts: readonly HostState[], id: string, progress: Progress): Promise<string[]> {
  progress.note("Rolling every host back.");
  try {
    await onAll(hosts, ({ rack }) => rack.take("undo", [id]));
  } catch (error) {
    return [
      "These could not be told to go back, and do so by themselves within 15 s. The others are back.",
      causeOf(error),
    ];
  }
  const { current: before } = hosts[0].survey;
  if (!before || hosts.some(({ survey }) => survey.current !== before)) {
    return [`Every host is as it was. Their logs are in ${hosts.map(({ state }) => join(state, "logs")).join(", ")}.`];
  }
  const back = `Every host is back on ${before}`;
  if (progress.signal.aborted) return [`${back}.`];
  return await awaitHealth(hosts, { ...progress, id: before }).then(
    () => [`${back}, and healthy.`],
    (error) => [`${back}. ${causeOf(error)}`],
  );
}

/** Puts every host on the deployment before the newest that any of them runs, so that one cut short can be repeated. */
export async function rollBack(
  hosts: readonly HostState[],
  progress: Progress,
): Promise<{ id: string; alerts: string[] }> {
  const { current, previous: id } = hosts.map(({ survey }) => survey).reduce((a, b) =>
    (b.current ?? "") > (a.current ?? "") ? b : a
  );
  if (id === undefined) throw new Failure(current ? `${current} is the first deployment` : "nothing has been deployed");
  const lacking = hosts.filter(({ survey }) => !survey.deployments.includes(id)).map(({ rack }) => rack.name);
  if (lacking.length > 0) {
    throw new Failure(`the deployment before, ${id}, is not kept on ${lacking.join(", ")}; deploy that release again`);
  }
  await onAll(hosts, ({ rack }) => rack.take("return", [id, rack.unit]));
  progress.note(`Every host is back on ${id}. Waiting for the site to be healthy.`);
  return { id, alerts: await awaitHealth(hosts, { ...progress, id }) };
}
