import { dirname, resolve } from "node:path";
import { z } from "zod";
import { type InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import { isProgram } from "../../core/user_module.ts";
import { CHAIN_KINDS } from "../../edge/floor/config.ts";
import type { SiteFacts } from "../../mqtt/agent.ts";
import { identifier } from "../../mqtt/topic.ts";
import { Findings } from "../../core/findings.ts";
import { loadOwnKind } from "./plugins/load.ts";
import { buildFloor, checkWiring } from "./floor.ts";
import { checkHosts, hostFrom } from "./hosts.ts";
import { locateSite } from "./locate.ts";
import { checkPatch } from "../components/lights/checks.ts";
import { agentKeys, brokerSection, siteKeys } from "./schema.ts";
import type { AnyKind, Site, SiteAgent } from "./site.ts";
import { isRecord, type Path, YamlSource } from "../../core/yaml_source.ts";

const ONLY_HOST = "local";
/** Each agent has a connection of its own. */
const MAX_AGENTS = 500;

/** Reads and checks a site. Throws an `InputError` that lists everything that is wrong with it. */
export async function loadSite(
  reference: string,
  kinds: readonly AnyKind[],
  overrides: readonly string[] = [],
): Promise<Site> {
  const source = await YamlSource.read(locateSite(reference));
  for (const assignment of overrides) source.override(assignment);
  const { data } = source;
  const findings = new Findings(source);
  const meant = Object.keys(data)
    .filter((key) => !Object.hasOwn(siteKeys, key))
    .map((key) => findings.unknownKey([], key, Object.keys(siteKeys)));
  const section = <T>(key: keyof typeof siteKeys, schema: z.ZodType<T>): T | undefined =>
    data[key] === undefined && meant.includes(key) ? undefined : findings.parse(schema, data[key], [key]);

  section("version", siteKeys.version);
  const name = section("site", siteKeys.site) ?? "";
  const folder = resolve(dirname(source.file));
  const floorSection = section("floor", siteKeys.floor);
  const floor = floorSection && await buildFloor(floorSection, dirname(source.file), findings);

  const hosts = section("hosts", siteKeys.hosts) ?? {};
  const hostNames = isRecord(data.hosts) && Object.keys(data.hosts).length > 0 ? Object.keys(data.hosts) : [ONLY_HOST];
  const checkName = (at: Path, what: string, given: string | undefined, known: string[]): void => {
    if (given === undefined || known.includes(given) || meant.includes(`${what}s`)) return;
    findings.add(at, `there is no ${what} ${quote(given)}${suggestion(given, known)}`);
  };
  const broker = section("broker", siteKeys.broker);
  checkName(["broker", "embedded_on"], "host", broker?.embedded_on, hostNames);
  checkName(["broker", "mosquitto_on"], "host", broker?.mosquitto_on, hostNames);

  const entries = Object.entries(section("agents", z.record(z.string(), z.unknown())) ?? {});
  if (isRecord(data.agents) && (entries.length === 0 || entries.length > MAX_AGENTS)) {
    findings.add(["agents"], `must list from 1 to ${MAX_AGENTS} agents`);
  }
  const agents: SiteAgent[] = [];
  for (const [id, entry] of entries.slice(0, MAX_AGENTS)) {
    const agent = await readAgent(id, entry ?? {}, { name, folder, floor }, kinds, findings);
    const host = isRecord(entry) && identifier.safeParse(entry.host).data || undefined;
    checkName(["agents", id, "host"], "host", host, hostNames);
    if (!(isRecord(entry) && "host" in entry) && agent && hostNames.length > 1) {
      findings.add(["agents", id], `needs a host; the choices are ${hostNames.join(", ")}`);
    }
    if (agent?.kind.needsFloor && data.floor === undefined && !meant.includes("floor")) {
      findings.add(["agents", id], "needs a floor section in the site file");
    }
    if (agent) agents.push({ ...agent, host: host ?? hostNames[0] });
  }
  // A floor agent that could not be read would leave its tiles looking loose.
  const unread = entries.filter(([id]) => !agents.some((agent) => agent.id === id));
  const isFloor = ([id, entry]: [string, unknown]): boolean =>
    id === "floor" || (isRecord(entry) && Object.keys(CHAIN_KINDS).some((key) => key in entry));
  if (floor && !unread.some(isFloor)) checkWiring(floor, agents, findings);
  // Likewise, a lights agent that could not be read would leave the gazers' universes looking absent.
  if (!unread.some(([, entry]) => isRecord(entry) && "universes" in entry)) await checkPatch(agents, folder, findings);

  for (const { id } of agents.filter(({ kind }) => kind.kind === "hours").slice(1)) {
    findings.add(["agents", id], "is a second hours agent; a site has one calendar");
  }

  const timekeeper = section("timekeeper", siteKeys.timekeeper);
  checkName(["timekeeper"], "agent", timekeeper, entries.map(([id]) => id));
  const settled = {
    broker: broker ?? brokerSection.parse({ embedded_on: hostNames[0] }),
    hosts: hostNames.map((name) => hostFrom(name, hosts[name], folder)),
  };
  if (unread.length === 0) checkHosts(settled.hosts, settled.broker, agents, findings);
  findings.settle();
  return {
    name,
    folder,
    floor,
    agents,
    ...settled,
    source: { file: resolve(source.file), text: source.text, overrides },
    ignoringHours: entries.filter(([, entry]) => isRecord(entry) && entry.ignore_hours === true).map(([id]) => id),
    tileTable: floorSection?.tiles,
    timekeeper: timekeeper ?? (agents.find(({ kind }) => kind.kind === "modes") ?? agents[0]).id,
  };
}

async function readAgent(
  id: string,
  entry: unknown,
  site: SiteFacts,
  kinds: readonly AnyKind[],
  findings: Findings,
): Promise<Omit<SiteAgent, "host"> | undefined> {
  const at = ["agents", id];
  const idProblem = identifier.safeParse(id).error?.issues[0].message;
  if (idProblem) findings.add(at, `the name ${idProblem}`);
  if (!isRecord(entry)) return void findings.parse(z.object({}), entry, at);
  const { kind: written, host, ignore_hours, ...keys } = entry;
  findings.parse(z.object(agentKeys), { kind: written, host, ignore_hours }, at);
  const name = written ?? id;
  if (typeof name !== "string") return undefined;
  const kind = isProgram(name)
    ? await loadOwnKind(name, site.folder).catch((error: InputError) => void findings.include(error))
    : kinds.find((each) => each.kind === name);
  if (kind === undefined) {
    if (isProgram(name)) return undefined;
    const hint = suggestion(name, kinds.map((each) => each.kind));
    return void findings.add([...at, ...written ? ["kind"] : []], `there is no kind of agent ${quote(name)}${hint}`);
  }
  const config = findings.parse(kind.config(site), keys, at, Object.keys(agentKeys));
  return config === undefined ? undefined : { id, kind, config, keys };
}
