import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { SimulatedDevice } from "../../edge/link/patchboard.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { DEVICES } from "../../mqtt/topics/twin.ts";
import { declared } from "../components/catalogue.ts";
import { pluginsOf } from "../site/plugins/load.ts";
import type { HostContext } from "../site/site.ts";
import { type TwinConfig, twinConfig } from "./config.ts";
import { serveOnLoopback } from "./loopback.ts";
import type { Simulate, TwinContext, TwinPart } from "./part.ts";
import { readPedestrians } from "./pedestrians.ts";
import { readRecordings } from "./sound/repertoire.ts";

const STEP_S = 0.02;

export const twinAgent: AgentKind<TwinConfig, HostContext> = {
  kind: "twin",
  description: "Simulates the visitors, and every device whose link is `twin`.",
  absence: "Every simulated device and visitor is gone.",
  needsWholeSite: true,
  needs: (_config, site) => ({
    network: true,
    secrets: declared("twin").flatMap((twin) => twin.secrets?.(site) ?? []),
  }),
  asks: () => declared("twin").flatMap(({ asks = [] }) => asks),
  files: ({ crowd, recordings }) => [crowd, ...Object.values(recordings).flat()],
  config: twinConfig,

  async checkFiles({ crowd, recordings }, { space, folder }) {
    await readRecordings(recordings, folder);
    if (crowd === undefined) return [];
    if (space === undefined) throw new InputError("the twin's crowd needs a space or a floor section in the site file");
    return [`${(await readPedestrians(resolve(folder, crowd), space.cells)).length} rows of pedestrians`];
  },

  async start(config, context) {
    const { clock, site } = context;
    const twins = [...declared("twin"), ...pluginsOf(site).flatMap(({ twin }) => twin ?? [])];
    const simulators = await clock.waitFor(Promise.all(twins.map((twin) => twin.load())));
    const parts = await startParts(simulators, config, context);
    await offer(new Map(parts.flatMap(({ devices }) => [...devices])), context);
    clock.every(1000 * STEP_S, () => {
      for (const part of parts) part.step?.(STEP_S);
    });
  },
};

/** Starts each part once, and one at a time, so that a seed repeats. A part comes after those that it has asked for. */
async function startParts(
  simulators: readonly Simulate<never>[],
  config: TwinConfig,
  host: HostContext,
): Promise<TwinPart[]> {
  const started = new Map<unknown, TwinPart | undefined>();
  const context: TwinContext = {
    ...host,
    async part<Part extends TwinPart | undefined>(simulate: Simulate<never, Part>): Promise<Part> {
      // The config has the keys of every component, which its type cannot say.
      if (!started.has(simulate)) started.set(simulate, await simulate(config as never, context));
      return started.get(simulate) as Part;
    },
  };
  for (const simulate of simulators) await context.part(simulate);
  return [...started.values()].filter((part) => part !== undefined);
}

async function offer(devices: ReadonlyMap<string, SimulatedDevice>, context: HostContext): Promise<void> {
  const ports: Record<string, number> = {};
  for (const [name, device] of devices) {
    context.defer(context.patchboard.offer(name, device));
    if (context.selfContained) continue;
    const server = await serveOnLoopback(device);
    context.defer(() => server[Symbol.dispose]());
    ports[name] = server.port;
  }
  context.bus.publish(DEVICES, { ports });
}
