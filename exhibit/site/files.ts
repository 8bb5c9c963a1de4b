import { dirname, isAbsolute, join, relative, resolve } from "node:path";
import { bridgeAgent } from "../../brain/bridge/agent.ts";
import { trialsAgent } from "../../brain/robot/hybrid/agent.ts";
import { composerAgent } from "../../brain/room/music/agent.ts";
import { networkAgent } from "../../brain/spiking/agent/agent.ts";
import { loadNetwork } from "../../brain/spiking/network/file.ts";
import { causeOf, InputError } from "../../core/errors.ts";
import { readText } from "../../core/text.ts";
import { floorAgent } from "../../edge/floor/agent.ts";
import { gazersAgent } from "../../edge/gazers/agent.ts";
import { isBuiltIn } from "../../edge/lights/fixtures/read.ts";
import { microphonesAgent } from "../../edge/microphones/agent.ts";
import { filesNamedBy } from "../../edge/microphones/config.ts";
import { overheadAgent } from "../../edge/overhead/agent.ts";
import { tissueAgent } from "../../edge/tissue/agent.ts";
import { patchedIn } from "./patch.ts";
import { agentsOf, type Site } from "./site.ts";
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
    ...agentsOf(site, overheadAgent).map(({ config: { camera } }) => camera.kind === "file" ? camera.path : undefined),
  ];
  for (
    const table of [
      site.tileTable,
      site.broker.ca,
      ...crowds,
      ...designs,
      ...networks,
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
