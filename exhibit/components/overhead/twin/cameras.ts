import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { OVERHEAD_DEVICE, overheadAgent } from "../../../../edge/overhead/agent.ts";
import { agentsOf } from "../../../site/site.ts";
import type { TwinContext, TwinPart } from "../../../twin/part.ts";
import { simulateRobots } from "../../robot/twin/robots.ts";
import { overheadView } from "./view.ts";

/** The simulated cameras over the first robot. */
export async function simulateOverheadCameras(_config: unknown, context: TwinContext): Promise<TwinPart | undefined> {
  const { overseen } = await context.part(simulateRobots);
  if (overseen === undefined) return undefined;
  const devices = new Map<string, SimulatedDevice>();
  for (const { id, config } of agentsOf(context.site, overheadAgent)) {
    if (config.camera.kind !== "twin") continue;
    const view = overheadView(config, overseen().chassis.radius_m, context.random.fork("overhead"));
    const picture = (): Uint8Array => view(overseen().pose).slice();
    devices.set(`${id}/${OVERHEAD_DEVICE}`, (host) => ({ write: () => host.data(picture()), close() {} }));
  }
  return { devices };
}
