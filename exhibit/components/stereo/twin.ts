import { CRUISE } from "../../../brain/robot/cruise.ts";
import type { SimulatedDevice } from "../../../edge/link/patchboard.ts";
import { OVERHEAD_DEVICE, overheadAgent } from "../../../edge/overhead/agent.ts";
import { stereoAgent } from "../../../edge/stereo/agent.ts";
import { STEREO_DEVICE } from "../../../edge/stereo/cameras.ts";
import { agentsOf, type HostContext } from "../../site/site.ts";
import { Office, onCircle } from "../robot/twin/office.ts";
import { overheadView } from "../overhead/twin/view.ts";
import type { Pens } from "../robot/twin/robots.ts";

/** The simulated stereo cameras, by `agent/name`. They ride on the simulated Koala, or else go round by themselves. */
export function simulateStereoCameras(
  { koala }: Pens,
  { site, clock, random }: HostContext,
): [string, SimulatedDevice][] {
  const started_ms = clock.now_ms();
  return agentsOf(site, stereoAgent).filter(({ config }) => config.cameras[0].kind === "twin").map(({ id, config }) => {
    const office = new Office(random.fork("office"));
    const pose = koala ?? (() => onCircle(CRUISE.speed_m_s * (clock.now_ms() - started_ms) / 1000));
    return [
      `${id}/${STEREO_DEVICE}`,
      (host) => ({ write: () => host.data(office.render(pose(), config.picture)), close() {} }),
    ];
  });
}

/** The simulated cameras over the first robot. */
export function simulateOverheadCameras(
  { overseen }: Pens,
  { site, random }: HostContext,
): [string, SimulatedDevice][] {
  if (overseen === undefined) return [];
  return agentsOf(site, overheadAgent).filter(({ config }) => config.camera.kind === "twin").map(({ id, config }) => {
    const view = overheadView(config, overseen().chassis.radius_m, random.fork("overhead"));
    return [
      `${id}/${OVERHEAD_DEVICE}`,
      (host) => ({ write: () => host.data(view(overseen().pose).slice()), close() {} }),
    ];
  });
}
