import { readdirSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { bridgeAgent } from "../../brain/bridge/agent.ts";
import { trialsAgent } from "../../brain/robot/hybrid/agent.ts";
import { composerAgent } from "../../brain/room/music/agent.ts";
import { playAgent } from "../../brain/room/play/agent.ts";
import { loadGames } from "../../brain/room/play/games.ts";
import { networkAgent } from "../../brain/spiking/agent/agent.ts";
import { loadNetwork } from "../../brain/spiking/network/file.ts";
import { causeOf, InputError } from "../../core/errors.ts";
import { readText } from "../../core/text.ts";
import { filesOfProgram, isProgram } from "../../core/user_module.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import { gazersAgent } from "../../edge/gazers/agent.ts";
import { isBuiltIn } from "../../edge/lights/fixtures/read.ts";
import { microphonesAgent } from "../../edge/microphones/agent.ts";
import { filesNamedBy } from "../../edge/microphones/config.ts";
import { overheadAgent } from "../../edge/overhead/agent.ts";
import { stereoAgent } from "../../edge/stereo/agent.ts";
import { tissueAgent } from "../../edge/tissue/agent.ts";
import { patchedIn } from "../components/lights/checks.ts";
import { agentsOf, type Site, type SiteAgent } from "./site.ts";
import { twinAgent } from "../twin/agent.ts";
import { locateSite, SITE_FILE } from "./locate.ts";

/** A site's file and the files beside it that it names, by their relative paths. Its secrets are not copied. */
export async function filesOf(reference: string, site: Site): Promise<Map<string, string | Uint8Array>> {
  const source = locateSite(reference);
  const files = new Map<string, string | Uint8Array>();
  const crowds = agentsOf(site, twinAgent).map(({ config }) => config.crowd);
  const designs = agentsOf(site, floorAgent).map(({ config }) => config.reflexes_from);
  const networks: string[] = [];
  for (const { config: { network, dt_ms } } of agentsOf(site, networkAgent)) {
    const onFile = (file: string): unknown => networks.push(relative(site.folder, file));
    if (!isAbsolute(network)) await loadNetwork(network, { folder: site.folder, dt_ms, onFile });
  }
  for (const { config } of agentsOf(site, playAgent)) await loadGames(config.games, site.folder);
  // What lies elsewhere was named in full, and is on the host already.
  const programs = site.agents.flatMap((agent) => namedPrograms(agent).filter((name) => !isAbsolute(name)))
    .flatMap((name) => filesOfProgram(resolve(site.folder, name))).map((file) => relative(site.folder, file));
  const fixtures = patchedIn(site.agents).map(({ config }) => config.fixture).filter((name) => !isBuiltIn(name));
  const videos = agentsOf(site, gazersAgent).flatMap(({ config }) => Object.values(config.gazers))
    .map(({ video }) => video?.source.kind === "file" ? video.source.path : undefined);
  const sounds = [
    ...agentsOf(site, twinAgent).flatMap(({ config }) => Object.values(config.recordings).flat()),
    ...agentsOf(site, microphonesAgent).flatMap(({ config }) => filesNamedBy(config)),
    ...agentsOf(site, composerAgent).map(({ config }) => config.songbook),
  ];
  const lab = [
    ...agentsOf(site, bridgeAgent).map(({ config: { config } }) => typeof config === "string" ? config : undefined),
    ...agentsOf(site, trialsAgent).flatMap(({ config }) => config.protocols),
    ...agentsOf(site, tissueAgent).map(({ config: { source } }) => source.kind === "file" ? source.name : undefined),
    ...agentsOf(site, stereoAgent).flatMap(({ config }) => config.cameras)
      .flatMap((camera) => camera.kind === "file" ? within(site.folder, camera.path) : []),
    ...agentsOf(site, overheadAgent).map(({ config: { camera } }) => camera.kind === "file" ? camera.path : undefined),
  ];
  for (
    const table of [
      site.tileTable,
      site.broker.ca,
      ...crowds,
      ...designs,
      ...networks,
      ...programs,
      ...fixtures,
      ...videos,
      ...sounds,
      ...lab,
    ]
  ) {
    if (table === undefined || isAbsolute(table)) continue;
    const name = relative(site.folder, resolve(site.folder, table));
    if (name.startsWith("..")) {
      throw new InputError({ file: source, message: `${table} lies outside its folder; give that path in full` });
    }
    files.set(
      name,
      await Deno.readFile(join(dirname(source), name)).catch((error) => {
        throw new InputError({ file: join(dirname(source), name), message: `cannot read it: ${causeOf(error)}` });
      }),
    );
  }
  return files.set(SITE_FILE, await readText(source, { max_mb: 2 }));
}

/** A file, or the files in a folder. */
function within(folder: string, path: string): string[] {
  if (!statSync(resolve(folder, path), { throwIfNoEntry: false })?.isDirectory()) return [path];
  return readdirSync(resolve(folder, path), { withFileTypes: true }).flatMap((it) =>
    it.isFile() ? join(path, it.name) : []
  );
}

function namedPrograms(agent: SiteAgent): string[] {
  const games = agentsOf({ agents: [agent] }, playAgent).flatMap(({ config }) => config.games);
  const networks = agentsOf({ agents: [agent] }, networkAgent).map(({ config }) => config.network);
  return [agent.kind.kind, ...games, ...networks].filter(isProgram);
}

/** The absolute paths of the user's files that say what a running agent does: its programs, and its network. */
export function programsOf(agent: SiteAgent, { folder }: Site): string[] {
  const networks = agentsOf({ agents: [agent] }, networkAgent).map(({ config }) => config.network);
  return [...new Set([...namedPrograms(agent), ...networks])].flatMap((name) => filesOfProgram(resolve(folder, name)));
}
