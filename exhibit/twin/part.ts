import type { SimulatedDevice } from "../../edge/link/patchboard.ts";
import type { HostContext } from "../site/site.ts";

/** One component's share of the twin, once it is running. */
export interface TwinPart {
  /** By `agent/name`, where the name is the one that the agent gives its link. */
  readonly devices: ReadonlyMap<string, SimulatedDevice>;
  /** Is called 50 times a second, after the steps of the parts that it has asked for. */
  step?(dt_s: number): void;
}

export interface TwinContext extends HostContext {
  /** Another component's part, which is started first if it is not running yet. */
  part<Part extends TwinPart | undefined>(simulate: Simulate<never, Part>): Promise<Part>;
}

/** Starts a part, given the twin agent's config. It is called for every site, and finds its own agents there. */
export type Simulate<Config, Part extends TwinPart | undefined = TwinPart | undefined> = (
  config: Config,
  context: TwinContext,
) => Part | Promise<Part>;
