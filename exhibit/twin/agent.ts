import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { SimulatedDevice } from "../../edge/link/patchboard.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { SAY } from "../../mqtt/topics/bridge.ts";
import { DEVICES } from "../../mqtt/topics/twin.ts";
import type { HostContext } from "../site/site.ts";
import { arenaSecrets, openArena } from "./arena/arena.ts";
import { sleepingComputers } from "./computers.ts";
import { type TwinConfig, twinConfig } from "./config.ts";
import { layFloor } from "./floor/room.ts";
import { hangGazers } from "./gazers/rig.ts";
import { hangLights } from "./lights/rig.ts";
import { serveOnLoopback } from "./loopback.ts";
import { ownDevices } from "./own_devices.ts";
import { readPedestrians } from "./pedestrians.ts";
import { hangProjectors, projectorSecrets } from "./projectors/booth.ts";
import { hangOverhead, mountHeads } from "./robot/heads.ts";
import { penRobots } from "./robot/pens.ts";
import { readRecordings } from "./sound/repertoire.ts";
import { fillWithSound } from "./sound/soundscape.ts";
import { hireTeacher } from "./teacher.ts";
import { fillDish } from "./tissue/dish.ts";

const STEP_S = 0.02;

export const twinAgent: AgentKind<TwinConfig, HostContext> = {
  kind: "twin",
  description: "Simulates the visitors, and every device whose link is `twin`.",
  absence: "Every simulated device and visitor is gone.",
  needsWholeSite: true,
  needs: (_config, site) => ({ network: true, secrets: [...projectorSecrets(site), ...arenaSecrets(site)] }),
  asks: () => [SAY],
  config: twinConfig,

  async examine({ crowd, recordings }, { floor, folder }) {
    await readRecordings(recordings, folder);
    if (crowd === undefined) return [];
    if (floor === undefined) throw new InputError("the twin's crowd needs a floor section in the site file");
    return [`${(await readPedestrians(resolve(folder, crowd), floor)).length} rows of pedestrians`];
  },

  async start(config, context) {
    const room = context.site.floor && await layFloor(context.site.floor, config, context);
    const rig = await hangLights(config.mounting_error, context);
    const gazers = await hangGazers(config.mounting_error, { room, lights: rig }, context);
    const sound = await fillWithSound(config, room, context);
    const parts = [room, rig, gazers, sound].filter((part) => part !== undefined);
    const switched = [...await hangProjectors(context), ...sleepingComputers(context)];
    const dish = await fillDish(config.tissue, context);
    const pens = penRobots(config, { lamps: dish?.lamps, room }, context);
    const robots = [
      ...pens.devices,
      ...mountHeads(pens, context),
      ...hangOverhead(pens, context),
      ...dish?.devices ?? [],
    ];
    await offer(
      new Map([
        ...parts.flatMap(({ devices }) => [...devices]),
        ...switched,
        ...ownDevices(context),
        ...robots,
        ...await openArena(config.arena, context),
        ...hireTeacher(config.teacher, context),
      ]),
      context,
    );
    if (parts.length > 0) context.clock.every(1000 * STEP_S, () => parts.forEach((part) => part.step(STEP_S)));
  },
};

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
