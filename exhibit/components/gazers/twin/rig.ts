import { InputError, quote } from "../../../../core/errors.ts";
import { suggestion } from "../../../../core/spelling.ts";
import { RADIANS_PER_DEGREE } from "../../../../core/vector.ts";
import { gazersAgent } from "../../../../edge/gazers/agent.ts";
import { readStations } from "../../../../edge/gazers/plot.ts";
import { lineName, protocolOf } from "../../../../edge/gazers/visca/config.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { CAMERA_FAULT, GAZING } from "../../../../mqtt/topics/gazers.ts";
import { agentsOf } from "../../../site/site.ts";
import type { TwinConfig } from "../../../twin/config.ts";
import type { TwinContext, TwinPart } from "../../../twin/part.ts";
import { simulateRoom } from "../../../twin/room.ts";
import { simulateLights } from "../../lights/twin/rig.ts";
import { SimulatedGazer } from "./gazer.ts";
import { SimulatedLine } from "./line.ts";

/** Video runs at 10 pictures a second, and so is from 0.1 to 0.2 s late. */
const EXPOSURE_PERIOD_MS = 100;

/** Hangs the site's gazers. Those on DMX heads listen to the nodes of the lights. */
export async function simulateGazers({ mounting_error }: TwinConfig, context: TwinContext): Promise<TwinPart> {
  const { bus, clock, site } = context;
  const room = await context.part(simulateRoom);
  const lights = await context.part(simulateLights);
  const devices = new Map<string, SimulatedDevice>();
  const all: { agent: string; name: string; gazer: SimulatedGazer }[] = [];
  const lines: SimulatedLine[] = [];
  for (const { id: agent, config } of agentsOf(site, gazersAgent)) {
    const hung = (await clock.waitFor(readStations(config, site.folder))).map((station) => {
      const { name, dmx, config: { camera, video } } = station;
      const slots = dmx &&
        lights.nodes.get(dmx.universe)?.slots.subarray(dmx.address - 1).subarray(0, dmx.mode.channels);
      const gazer = new SimulatedGazer(station, slots, context.random.fork(`gazers/${agent}/${name}`), mounting_error);
      if (video?.source.kind === "twin") devices.set(`${agent}/${name}/video`, gazer.video);
      all.push({ agent, name, gazer });
      return { name, camera, gazer };
    });
    const simulated = hung.filter(({ camera }) => camera.link.scheme === "twin");
    for (const [name, chain] of Map.groupBy(simulated, ({ name, camera }) => lineName(name, camera))) {
      const cameras = new Map(chain.map(({ camera, gazer }) => [camera.address, gazer.camera]));
      const line = new SimulatedLine(protocolOf(chain[0].camera), cameras);
      lines.push(line);
      devices.set(`${agent}/${name}`, line.device);
    }
  }

  bus.serve(CAMERA_FAULT, ({ gazer: wanted, fault }) => {
    const names = all.map(({ name }) => name);
    if (!names.includes(wanted)) throw new InputError(`there is no gazer ${quote(wanted)}${suggestion(wanted, names)}`);
    for (const { name, gazer } of all) if (name === wanted) gazer.camera.inflict(fault);
    return {};
  });
  bus.serve(GAZING, () => ({
    gazers: all.map(({ agent, name, gazer: { viewpoint: { origin, forward, span }, camera: { zoom } } }) => (
      { agent, name, origin, direction: forward, zoom, fov_deg: 2 * Math.atan(span / 2) / RADIANS_PER_DEGREE }
    )),
  }));
  if (all.length > 0) {
    clock.every(EXPOSURE_PERIOD_MS, () => {
      const floor = room && { plan: room.plan, lights: room.lights.slice() };
      const people = (room?.crowd.people() ?? [])
        .map(({ id, x_m, y_m, weight_kg, wheelchair }) => ({ id, x_m, y_m, weight_kg, wheelchair }));
      for (const { gazer } of all) gazer.expose({ floor, people });
    });
  }

  const step = (dt_s: number): void => {
    for (const line of lines) line.flush();
    for (const { gazer } of all) gazer.step(dt_s);
  };
  return { devices, step };
}
