import type { Clock } from "../../../../core/clock.ts";
import type { SimulatedDevice } from "../../../../edge/link/patchboard.ts";
import type { TileFault } from "../../../../mqtt/topics/twin.ts";
import type { SimulatedTiles } from "./tiles.ts";

/** The electronics of some tiles, as the floor agent meets them on one link. */
export interface SimulatedChain {
  readonly device: SimulatedDevice;
  /** Called after every step of the world. */
  tick?(): void;
  /** For the faults of the electronics. Those of sensors and heat are the tiles' own. */
  inflict?(position: number, fault: TileFault): void;
}

/** `members` are the tiles that really hang on the chain, which the site file may have wrong. */
export type Simulate<Config> = (
  tiles: SimulatedTiles,
  members: readonly number[],
  clock: Clock,
  config: Config,
) => SimulatedChain;
