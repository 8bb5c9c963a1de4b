import { InputError } from "../../../../core/errors.ts";
import { FAULT } from "../../../../mqtt/topics/twin.ts";
import type { TwinContext, TwinPart } from "../../../twin/part.ts";
import { simulateRoom } from "../../../twin/room.ts";
import { cable } from "./cabling.ts";
import { type Flaws, SimulatedTiles } from "./tiles.ts";

const AGEING_PERIOD_S = 1;

/** The keys that the floor adds to the twin's. */
interface FloorKeys extends Flaws {
  readonly miswired: number;
}

/** The tiles under the room's visitors, and what they are cabled to. Undefined for a site that has no floor. */
export async function simulateFloor(config: FloorKeys, context: TwinContext): Promise<TwinPart | undefined> {
  const { bus, clock, random, site } = context;
  const plan = site.floor;
  const room = await context.part(simulateRoom);
  if (plan === undefined || room === undefined) return undefined;
  const tiles = new SimulatedTiles(plan, random.fork("tiles"), config, room.lights);
  const cabled = cable(tiles, config.miswired, random.fork("cabling"), context);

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

  return {
    devices: new Map(cabled.map(({ name, chain }) => [name, chain.device])),
    step() {
      tiles.unload();
      room.contacts(tiles.press);
      for (const { chain } of cabled) chain.tick?.();
    },
  };
}
