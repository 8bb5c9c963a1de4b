import { resolve } from "node:path";
import { InputError } from "../../../../core/errors.ts";
import type { FloorPlan, Point } from "../../../../core/floor_plan.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import { FAULT } from "../../../../mqtt/topics/twin.ts";
import type { HostContext } from "../../../site/site.ts";
import type { TwinConfig } from "../../../twin/config.ts";
import type { Crowd } from "../../../twin/crowd/crowd.ts";
import { directCrowd } from "../../../twin/crowd/direction.ts";
import { RecordedCrowd } from "../../../twin/crowd/recorded_crowd.ts";
import { VisitingCrowd } from "../../../twin/crowd/visiting_crowd.ts";
import { readPedestrians } from "../../../twin/pedestrians.ts";
import { cable } from "./cabling.ts";
import { type Flaws, SimulatedTiles } from "./tiles.ts";
import { Weights } from "./weights.ts";

const AGEING_PERIOD_S = 1;

/** The keys that the floor adds to the twin's. */
interface FloorKeys extends Flaws {
  readonly miswired: number;
}

/** The tiles, and the people on them. */
export interface SimulatedRoom {
  readonly plan: FloorPlan;
  readonly tiles: SimulatedTiles;
  readonly crowd: Crowd;
  /** By `agent/chain`. */
  readonly devices: ReadonlyMap<string, SimulatedDevice>;
  /** The weights that `press` has put on it, oldest first. */
  pressed(): readonly Point[];
  step(dt_s: number): void;
}

export async function simulateFloor(
  config: TwinConfig & FloorKeys,
  context: HostContext,
): Promise<SimulatedRoom | undefined> {
  const { bus, clock, random, site } = context;
  const plan = site.floor;
  if (plan === undefined) return undefined;
  const recording = config.crowd && await clock.waitFor(readPedestrians(resolve(site.folder, config.crowd), plan));
  const crowd: Crowd = recording
    ? new RecordedCrowd(plan, random.fork("crowd"), recording)
    : new VisitingCrowd(plan, random.fork("crowd"), config);
  const tiles = new SimulatedTiles(plan, random.fork("tiles"), config);
  const cabled = cable(tiles, config.miswired, random.fork("cabling"), context);

  const weights = new Weights(plan, crowd instanceof VisitingCrowd ? crowd.steering : undefined, context);
  if (crowd instanceof VisitingCrowd) directCrowd(crowd, context);
  bus.serve(FAULT, ({ tile: name, fault }) => {
    const tile = plan.named(name);
    if (tile === undefined) throw new InputError(plan.noSuchTile(name));
    tiles.inflict(tile, fault);
    for (const { members, chain } of cabled) {
      if (members.includes(tile)) chain.inflict?.(members.indexOf(tile), fault);
    }
    return {};
  });

  const started_ms = clock.now_ms();
  clock.every(1000 * AGEING_PERIOD_S, () => tiles.age((clock.now_ms() - started_ms) / 1000, AGEING_PERIOD_S));

  const step = (dt_s: number): void => {
    crowd.step(dt_s, tiles.lights);
    tiles.unload();
    crowd.contacts(tiles.press);
    weights.step(dt_s, tiles.press);
    for (const { chain } of cabled) chain.tick?.();
  };
  const devices = new Map(cabled.map(({ name, chain }) => [name, chain.device]));
  return { plan, tiles, crowd, step, devices, pressed: () => weights.places() };
}
