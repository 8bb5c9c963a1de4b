import { CRUISE } from "../../../brain/robot/cruise.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { stereoAgent } from "../../../edge/stereo/agent.ts";
import { STEREO_DEVICE } from "../../../edge/stereo/cameras.ts";
import { agentsOf } from "../../site/site.ts";
import type { TwinContext, TwinPart } from "../../twin/part.ts";
import { Office, onCircle } from "../robot/twin/office.ts";
import { simulateRobots } from "../robot/twin/robots.ts";

/** The simulated stereo cameras ride on the simulated Koala, or else go round by themselves. */
export async function simulateStereoCameras(_config: unknown, context: TwinContext): Promise<TwinPart> {
  const { site, clock, random } = context;
  const { koala } = await context.part(simulateRobots);
  const started_ms = clock.now_ms();
  const pose = koala ?? (() => onCircle(CRUISE.speed_m_s * (clock.now_ms() - started_ms) / 1000));
  const devices = new Map<string, SimulatedDevice>();
  for (const { id, config } of agentsOf(site, stereoAgent)) {
    if (config.cameras[0].kind !== "twin") continue;
    const office = new Office(random.fork("office"));
    const picture = (): Uint8Array => office.render(pose(), config.picture);
    devices.set(`${id}/${STEREO_DEVICE}`, (host) => ({ write: () => host.data(picture()), close() {} }));
  }
  return { devices };
}
