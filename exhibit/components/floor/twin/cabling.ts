import type { Random } from "../../../../core/random.ts";
import { floorAgent } from "../../../../edge/floor/agent.ts";
import type { ChainConfig } from "../../../../edge/floor/chain.ts";
import { type ChainKey, chainsOf, type FloorConfig } from "../../../../edge/floor/config.ts";
import { agentsOf, type HostContext } from "../../../site/site.ts";
import type { Simulate, SimulatedChain } from "./chain.ts";
import { simulatedBoard } from "./firmata.ts";
import { simulatedGateway } from "./interbus.ts";
import { simulatedRing } from "./ring.ts";
import type { SimulatedTiles } from "./tiles.ts";

const SIMULATORS: { readonly [Key in ChainKey]: Simulate<FloorConfig[Key][string]> } = {
  rings: simulatedRing,
  boards: simulatedBoard,
  interbus: simulatedGateway,
};

export interface Cabled {
  /** `agent/chain`. */
  readonly name: string;
  readonly members: readonly number[];
  readonly chain: SimulatedChain;
}

/** Simulates each chain whose link is `twin`. On every agent, `miswired` pairs of tiles have changed places. */
export function cable(tiles: SimulatedTiles, miswired: number, random: Random, { site, clock }: HostContext): Cabled[] {
  return agentsOf(site, floorAgent).flatMap(({ id, config }) => {
    const chains = chainsOf(config).filter(({ config }) => config.link.scheme === "twin");
    const order = chains.flatMap(({ config }) => config.tiles);
    const untouched = [...order.keys()];
    for (let pair = 0; pair < miswired && untouched.length >= 2; pair++) {
      const [a, b] = [0, 1].flatMap(() => untouched.splice(random.index(untouched.length), 1));
      [order[a], order[b]] = [order[b], order[a]];
    }
    return chains.map(({ key, name, config }) => {
      const members = order.splice(0, config.tiles.length);
      const simulate = SIMULATORS[key] as Simulate<ChainConfig>;
      return { name: `${id}/${name}`, members, chain: simulate(tiles, members, clock, config) };
    });
  });
}
