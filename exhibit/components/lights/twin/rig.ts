import { lightsAgent } from "../../../../edge/lights/agent.ts";
import { readPlot, type Unit } from "../../../../edge/lights/plot.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { SHINING } from "../../../../mqtt/topics/twin.ts";
import { agentsOf, type HostContext } from "../../../site/site.ts";
import type { TwinConfig } from "../../../twin/config.ts";
import { misplaced, MovingHead, THEATRE_MOTORS } from "../../../twin/moving_head.ts";
import { SimulatedFixture } from "./fixture.ts";
import { SimulatedNode } from "./node.ts";

/** No two heads are quite alike. */
const LAG_SPREAD = 0.2;

export interface SimulatedRig {
  /** The simulated nodes, by `agent/universe`. */
  readonly devices: ReadonlyMap<string, SimulatedDevice>;
  /** By the universe's name. Only those whose link is `twin` have one. */
  readonly nodes: ReadonlyMap<string, SimulatedNode>;
  step(dt_s: number): void;
}

/** Hangs the site's lights, each a little away from where the site file has it. */
export async function simulateLights({ mounting_error }: TwinConfig, context: HostContext): Promise<SimulatedRig> {
  const { bus, clock, site } = context;
  const devices = new Map<string, SimulatedDevice>();
  const nodes = new Map<string, SimulatedNode>();
  const fixtures: { agent: string; fixture: SimulatedFixture }[] = [];
  for (const { id: agent, config } of agentsOf(site, lightsAgent)) {
    for (const [name, universe] of Object.entries(config.universes)) {
      if (universe.link.scheme !== "twin") continue;
      const node = new SimulatedNode(universe);
      nodes.set(name, node);
      devices.set(`${agent}/${name}`, node.device);
    }
    const hang = ({ id, mode, universe, address }: Unit, head?: MovingHead): void => {
      const slots = nodes.get(universe)?.slots.subarray(address - 1, address - 1 + mode.channels);
      if (slots) fixtures.push({ agent, fixture: new SimulatedFixture(id, mode, slots, head) });
    };
    const { fingers, ambient } = await clock.waitFor(readPlot(config, site.folder));
    for (const finger of fingers) {
      const random = context.random.fork(`lights/${agent}/${finger.name}`);
      const lag_s = THEATRE_MOTORS.lag_s * random.uniform(1 - LAG_SPREAD, 1 + LAG_SPREAD);
      hang(finger, new MovingHead(misplaced(finger.nominal, random, mounting_error), { ...THEATRE_MOTORS, lag_s }));
    }
    ambient.forEach((unit) => hang(unit));
  }

  bus.serve(SHINING, () => ({
    lights: fixtures.filter(({ fixture }) => fixture.level > 0).map((
      { agent, fixture: { name, look, level, head } },
    ) => ({
      agent,
      name,
      level,
      colour: look.colour,
      beam: head && { origin: head.origin, direction: head.axes().forward },
    })),
  }));
  let stepped_ms = context.clock.now_ms();
  const step = (dt_s: number): void => {
    const now_ms = context.clock.now_ms();
    for (const { fixture } of fixtures) fixture.step(dt_s, (now_ms - stepped_ms) / 1000);
    stepped_ms = now_ms;
  };
  return { devices, nodes, step };
}
