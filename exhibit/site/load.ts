import { dirname, resolve } from "node:path";
import { z } from "zod";
import { quote } from "../../core/errors.ts";
import { Findings } from "../../core/findings.ts";
import type { FloorPlan } from "../../core/floor_plan.ts";
import type { Space } from "../../core/space.ts";
import { suggestion } from "../../core/spelling.ts";
import { isRecord, type Path, YamlSource } from "../../core/yaml_source.ts";
import { identifier } from "../../mqtt/topic.ts";
import { CATALOGUE, declared } from "../components/catalogue.ts";
import { findKind, readKeys } from "./agent_entry.ts";
import { buildFloor } from "./floor_section.ts";
import { checkHosts, hostFrom } from "./hosts.ts";
import { locateSite } from "./locate.ts";
import { pluginsOf } from "./plugins/load.ts";
import { checkSolePublishers } from "./publishers.ts";
import { brokerSection, siteKeys } from "./schema.ts";
import type { AnyKind, Site, SiteAgent } from "./site.ts";
import type { SiteDraft } from "./site_check.ts";
import { buildSpace } from "./space_section.ts";

const ONLY_HOST = "local";
/** Each agent has a connection of its own. */
const MAX_AGENTS = 500;

/** The top level of a site file, read one section at a time, so that an error in one hides none in another. */
class Sections {
  readonly findings: Findings;
  readonly data: Readonly<Record<string, unknown>>;
  /** The keys that unknown ones were probably meant to be. */
  readonly #misspelt: readonly (string | undefined)[];

  constructor(source: YamlSource) {
    this.findings = new Findings(source);
    this.data = source.data;
    this.#misspelt = Object.keys(this.data)
      .filter((key) => !Object.hasOwn(siteKeys, key))
      .map((key) => this.findings.unknownKey([], key, Object.keys(siteKeys)));
  }

  read<T>(key: keyof typeof siteKeys, schema: z.ZodType<T>): T | undefined {
    if (this.data[key] === undefined && this.#misspelt.includes(key)) return undefined;
    return this.findings.parse(schema, this.data[key], [key]);
  }

  /** Whether a section is not there, under its own name or a misspelt one. */
  lacks(key: keyof typeof siteKeys): boolean {
    return this.data[key] === undefined && !this.#misspelt.includes(key);
  }

  checkName(at: Path, what: "host" | "agent", given: string | undefined, known: readonly string[]): void {
    if (given === undefined || known.includes(given) || this.#misspelt.includes(`${what}s`)) return;
    this.findings.add(at, `there is no ${what} ${quote(given)}${suggestion(given, known)}`);
  }
}

/** Reads and checks a site. Throws an `InputError` that lists everything that is wrong with it. */
export async function loadSite(
  reference: string,
  kinds: readonly AnyKind[],
  overrides: readonly string[] = [],
): Promise<Site> {
  const source = await YamlSource.read(locateSite(reference));
  for (const assignment of overrides) source.override(assignment);
  const sections = new Sections(source);
  const { data, findings } = sections;

  sections.read("version", siteKeys.version);
  const name = sections.read("site", siteKeys.site) ?? "";
  const folder = resolve(dirname(source.file));
  const floorSection = sections.read("floor", siteKeys.floor);
  const tiles = floorSection && await buildFloor(floorSection, dirname(source.file), findings);
  const space = readSpace(tiles, sections);
  const floor = tiles && (space?.cells ?? tiles);

  const hostSections = sections.read("hosts", siteKeys.hosts) ?? {};
  const hostNames = isRecord(data.hosts) && Object.keys(data.hosts).length > 0 ? Object.keys(data.hosts) : [ONLY_HOST];
  const hosts = hostNames.map((name) => hostFrom(name, hostSections[name], folder));
  const broker = sections.read("broker", siteKeys.broker) ?? brokerSection.parse({ embedded_on: hostNames[0] });
  sections.checkName(["broker", "embedded_on"], "host", broker.embedded_on, hostNames);
  sections.checkName(["broker", "mosquitto_on"], "host", broker.mosquitto_on, hostNames);

  const entries = Object.entries(sections.read("agents", z.record(z.string(), z.unknown())) ?? {});
  if (isRecord(data.agents) && (entries.length === 0 || entries.length > MAX_AGENTS)) {
    findings.add(["agents"], `must list from 1 to ${MAX_AGENTS} agents`);
  }
  const draft = await readAgents(
    entries.slice(0, MAX_AGENTS),
    { name, folder, space, floor, broker },
    kinds,
    hostNames,
    sections,
  );
  const { agents, topics, unread } = draft;
  for (const load of declared("checks")) await (await load()).checkSite(draft, findings);
  checkSolePublishers(draft, findings);
  if (unread.size === 0) checkHosts(hosts, broker, agents, findings);

  const timekeeper = sections.read("timekeeper", siteKeys.timekeeper);
  sections.checkName(["timekeeper"], "agent", timekeeper, entries.map(([id]) => id));
  findings.settle();
  return {
    name,
    folder,
    space,
    floor,
    topics,
    agents,
    broker,
    hosts,
    source: { file: resolve(source.file), text: source.text, overrides },
    ignoringHours: entries.filter(([, entry]) => isRecord(entry) && entry.ignore_hours === true).map(([id]) => id),
    tileTable: floorSection?.tiles,
    timekeeper: timekeeper ?? (agents.find(({ kind }) => kind.keepsTime) ?? agents[0]).id,
  };
}

function readSpace(floor: FloorPlan | undefined, sections: Sections): Space | undefined {
  const { data, findings } = sections;
  const section = sections.read("space", siteKeys.space);
  // A floor that could not be read would leave the space looking as if it had no outline.
  if (!floor && (!section || !sections.lacks("floor"))) return undefined;
  for (const key of ["entrance", "exit"]) {
    if (section?.doors && isRecord(data.floor) && key in data.floor) {
      findings.add(["floor", key], "does not go with space.doors; list every door there");
    }
  }
  return buildSpace(section ?? {}, floor, findings);
}

async function readAgents(
  entries: readonly [id: string, entry: unknown][],
  known: Pick<Site, "name" | "folder" | "space" | "floor" | "broker">,
  kinds: readonly AnyKind[],
  hostNames: readonly string[],
  sections: Sections,
): Promise<SiteDraft> {
  const { findings } = sections;
  // Every kind is found first, since one agent's keys may name a topic that a later agent's file declares.
  const kindOf = new Map<string, AnyKind>();
  for (const [id, entry] of entries) {
    const kind = await findKind(id, entry ?? {}, known.folder, kinds, findings);
    if (kind) kindOf.set(id, kind);
  }
  const plugins = pluginsOf({ agents: Array.from(kindOf.values(), (kind) => ({ kind })) });
  const facts = { ...known, topics: [...CATALOGUE, ...plugins.flatMap(({ topics = [] }) => topics)] };

  const agents: SiteAgent[] = [];
  const unread = new Map<string, Record<string, unknown>>();
  for (const [id, written] of entries) {
    const entry = isRecord(written) ? written : {};
    const host = identifier.safeParse(entry.host).data;
    sections.checkName(["agents", id, "host"], "host", host, hostNames);
    const kind = kindOf.get(id);
    const agent = kind && readKeys(id, kind, entry, facts, findings);
    if (agent === undefined) {
      unread.set(id, entry);
      continue;
    }
    if (!("host" in entry) && hostNames.length > 1) {
      findings.add(["agents", id], `needs a host; the choices are ${hostNames.join(", ")}`);
    }
    if (agent.kind.needsFloor && sections.lacks("floor")) {
      findings.add(["agents", id], "needs a floor section in the site file");
    }
    if (agent.kind.needsSpace && sections.lacks("space") && sections.lacks("floor")) {
      findings.add(["agents", id], "needs a space or a floor section in the site file");
    }
    agents.push({ ...agent, host: host ?? hostNames[0] });
  }
  return { ...facts, agents, unread };
}
