// The whole global workspace in a fight, in the agent's periods, beside the engine's own benchmark of as many neurons.
import { BUILT_IN_NETWORKS } from "../../brain/spiking/network/built_in.ts";
import { Simulation } from "../../brain/spiking/simulation.ts";
import { WorkspaceLoop } from "../../brain/workspace/loop.ts";
import { stimuliOf } from "../../brain/workspace/senses.ts";
import { Workspace } from "../../brain/workspace/workspace.ts";
import { RAYS_RAD } from "../../mqtt/topics/avatar.ts";

const seen = (bearing_rad: number) => ({ bearing_rad, distance_m: 10 });
const FIGHT = stimuliOf({
  heading_rad: 1,
  motion_rad: 0,
  speed_m_s: 8.8,
  firing: true,
  jumping: true,
  health: 1,
  ranges_m: RAYS_RAD.map(() => 20),
  enemy: seen(0),
  vial: seen(1),
  item: seen(-1),
});

/** Wall time over model time. */
async function rtf(period: () => Promise<unknown>, seconds: number) {
  for (let i = 0; i < 10; i++) await period();
  const started_ms = performance.now();
  for (let i = 0; i < 20 * seconds; i++) await period();
  return ((performance.now() - started_ms) / 1000 / seconds).toFixed(3);
}

export async function workspace() {
  for (const [backend, seconds] of [["cpu", 20], ["gpu", 2]] as const) {
    using model = await Workspace.open({ backend });
    const loop = new WorkspaceLoop(model);
    const { neurons, synapses, backend: name } = loop.describe();
    const share = await rtf(() => loop.advance(50, FIGHT), seconds);
    console.log(`The workspace, ${neurons} neurons and ${synapses} synapses, on ${name}: ${share} of real time`);
  }
  using peer = await Simulation.open(BUILT_IN_NETWORKS["izh-20k"], { threads: 1 });
  console.log(`izh-20k on one thread: ${await rtf(() => peer.run(50), 3)}`);
}
