import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import { type AgentKind, floorOf } from "../../mqtt/agent.ts";
import { DEVICES, FAULT, PRESS, PRESS_LASTS_MS } from "../../mqtt/topics/twin.ts";
import type { HostContext } from "../site/site.ts";
import { type TwinConfig, twinConfig } from "./config.ts";
import type { Crowd } from "./crowd/crowd.ts";
import { RecordedCrowd } from "./crowd/recorded_crowd.ts";
import { VisitingCrowd } from "./crowd/visiting_crowd.ts";
import { cable, type Cabled } from "./floor/cabling.ts";
import { SimulatedTiles } from "./floor/tiles.ts";
import { serveOnLoopback } from "./loopback.ts";
import { readPedestrians } from "./pedestrians.ts";

const STEP_S = 0.02;
const AGEING_PERIOD_S = 1;
const MAX_PRESSERS = 100;

export const twinAgent: AgentKind<TwinConfig, HostContext> = {
  kind: "twin",
  description: "Simulates the visitors, and every device whose link is `twin`.",
  needsFloor: true,
  config: twinConfig,

  async examine({ crowd }, { floor, folder }) {
    return crowd ? [`${(await readPedestrians(resolve(folder, crowd), floor!)).length} rows of pedestrians`] : [];
  },

  async start(config, context) {
    const { bus, clock, random, site } = context;
    const plan = floorOf(context);
    const recording = config.crowd && await clock.waitFor(readPedestrians(resolve(site.folder, config.crowd), plan));
    const crowd: Crowd = recording
      ? new RecordedCrowd(plan, random.fork("crowd"), recording)
      : new VisitingCrowd(plan, random.fork("crowd"), config);
    const tiles = new SimulatedTiles(plan, random.fork("tiles"), config);
    const cabled = cable(tiles, config.miswired, random.fork("cabling"), context);
    await offer(cabled, context);

    const weights = new Map<string, { x_m: number; y_m: number; kg: number; until_ms: number }>();
    bus.serve(PRESS, ({ presser, ...weight }) => {
      if (weights.size >= MAX_PRESSERS && !weights.has(presser)) throw new InputError("too many are pressing at once");
      weights.set(presser, { ...weight, until_ms: clock.now_ms() + PRESS_LASTS_MS });
      return {};
    });
    bus.serve(FAULT, ({ tile: name, fault }) => {
      const tile = plan.named(name);
      if (tile === undefined) throw new InputError(plan.noSuchTile(name));
      tiles.inflict(tile, fault);
      for (const { members, chain } of cabled) {
        if (members.includes(tile)) chain.inflict?.(members.indexOf(tile), fault);
      }
      return {};
    });

    clock.every(1000 * STEP_S, () => {
      crowd.step(STEP_S, tiles.lights);
      tiles.unload();
      crowd.contacts(tiles.press);
      for (const [presser, { x_m, y_m, kg, until_ms }] of weights) {
        if (kg > 0 && clock.now_ms() < until_ms) tiles.press(x_m, y_m, kg);
        else weights.delete(presser);
      }
      for (const { chain } of cabled) chain.tick?.();
    });
    const started_ms = clock.now_ms();
    clock.every(1000 * AGEING_PERIOD_S, () => tiles.age((clock.now_ms() - started_ms) / 1000, AGEING_PERIOD_S));
  },
};

async function offer(cabled: readonly Cabled[], context: HostContext): Promise<void> {
  const ports: Record<string, number> = {};
  for (const { name, chain: { device } } of cabled) {
    context.defer(context.patchboard.offer(name, device));
    if (context.selfContained) continue;
    const server = await serveOnLoopback(device);
    context.defer(() => server[Symbol.dispose]());
    ports[name] = server.port;
  }
  context.bus.publish(DEVICES, { ports });
}
