import type { NetworkDescription } from "../network/description.ts";
import { Simulation } from "../simulation.ts";
import type { NetworkConfig } from "./config.ts";
import { Loop } from "./loop.ts";
import { serveLoop } from "./serve_loop.ts";

serveLoop(async (network: NetworkDescription, config: NetworkConfig) =>
  new Loop(await Simulation.open(network, config), config)
);
