import { resolve } from "node:path";
import { InputError } from "../../core/errors.ts";
import type { SimulatedDevice } from "../../edge/link/patchboard.ts";
import type { AgentKind } from "../../mqtt/agent.ts";
import { SAY } from "../../mqtt/topics/bridge.ts";
import { DEVICES } from "../../mqtt/topics/twin.ts";
import type { HostContext } from "../site/site.ts";
import { arenaSecrets, simulateArena } from "../components/avatar/twin/arena.ts";
import { simulateComputers } from "../components/hours/twin.ts";
import { type TwinConfig, twinConfig } from "./config.ts";
import { simulateFloor } from "../components/floor/twin/room.ts";
import { simulateGazers } from "../components/gazers/twin/rig.ts";
import { simulateLights } from "../components/lights/twin/rig.ts";
import { serveOnLoopback } from "./loopback.ts";
import { ownDevices } from "./own_devices.ts";
import { readPedestrians } from "./pedestrians.ts";
import { projectorSecrets, simulateProjectors } from "../components/projectors/twin/projectors.ts";
import { simulateOverheadCameras, simulateStereoCameras } from "../components/stereo/twin.ts";
import { simulateRobots } from "../components/robot/twin/robots.ts";
import { readRecordings } from "./sound/repertoire.ts";
import { simulateSound } from "../components/microphones/twin/soundscape.ts";
import { simulateTeacher } from "../components/pointer/twin.ts";
import { simulateTissue } from "../components/tissue/twin/dish.ts";

const STEP_S = 0.02;

export const twinAgent: AgentKind<TwinConfig, HostContext> = {
  kind: "twin",
  description: "Simulates the visitors, and every device whose link is `twin`.",
  absence: "Every simulated device and visitor is gone.",
  needsWholeSite: true,
  needs: (_config, site) => ({ network: true, secrets: [...projectorSecrets(site), ...arenaSecrets(site)] }),
  asks: () => [SAY],
  config: twinConfig,

  async checkFiles({ crowd, recordings }, { floor, folder }) {
    await readRecordings(recordings, folder);
    if (crowd === undefined) return [];
    if (floor === undefined) throw new InputError("the twin's crowd needs a floor section in the site file");
    return [`${(await readPedestrians(resolve(folder, crowd), floor)).length} rows of pedestrians`];
  },

  async start(config, context) {
    const room = context.site.floor && await simulateFloor(context.site.floor, config, context);
    const rig = await simulateLights(config.mounting_error, context);
    const gazers = await simulateGazers(config.mounting_error, { room, lights: rig }, context);
    const sound = await simulateSound(config, room, context);
    const parts = [room, rig, gazers, sound].filter((part) => part !== undefined);
    const switched = [...await simulateProjectors(context), ...simulateComputers(context)];
    const dish = await simulateTissue(config.tissue, context);
    const pens = simulateRobots(config, { lamps: dish?.lamps, room }, context);
    const robots = [
      ...pens.devices,
      ...simulateStereoCameras(pens, context),
      ...simulateOverheadCameras(pens, context),
      ...dish?.devices ?? [],
    ];
    await offer(
      new Map([
        ...parts.flatMap(({ devices }) => [...devices]),
        ...switched,
        ...ownDevices(context),
        ...robots,
        ...await simulateArena(config.arena, context),
        ...simulateTeacher(config.teacher, context),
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
