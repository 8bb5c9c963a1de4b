import { integrateAndFire } from "./integrate_and_fire.ts";
import { izhikevich, izhikevichSynaptic } from "./izhikevich.ts";
import { ncs } from "./ncs.ts";
import { poisson } from "./poisson.ts";

/** By the name that a network gives as a population's `model`. */
export const MODELS = {
  izhikevich,
  "izhikevich-synaptic": izhikevichSynaptic,
  "integrate-and-fire": integrateAndFire,
  ncs,
  poisson,
} as const;
