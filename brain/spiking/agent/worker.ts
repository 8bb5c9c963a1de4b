// The network's own thread. Stepping blocks it, and so does a GPU's read-back, which the other agents must not feel.
import { causeOf, Failure, InputError } from "../../../core/errors.ts";
import type { Network, NetworkDescription } from "../network/description.ts";
import { Simulation } from "../simulation.ts";
import type { NetworkConfig } from "./config.ts";
import { Loop } from "./loop.ts";

export interface Call {
  readonly id: number;
  readonly method: keyof Loop | "open";
  readonly args: unknown[];
}

export type Outcome = { id: number; result: unknown } | {
  id: number;
  error: string;
  kind: "input" | "failure" | "bug";
};

const scope = self as unknown as Worker;
let loop: Loop;

async function open(network: Network, config: NetworkConfig): Promise<void> {
  loop = new Loop(await Simulation.open(network as NetworkDescription, config), config);
}

scope.onmessage = async ({ data: { id, method, args } }: MessageEvent<Call>) => {
  try {
    const result = await Reflect.apply(method === "open" ? open : loop[method], loop, args);
    scope.postMessage({ id, result } satisfies Outcome);
  } catch (error) {
    const kind = error instanceof InputError ? "input" : error instanceof Failure ? "failure" : "bug";
    scope.postMessage(
      {
        id,
        kind,
        error: kind === "bug" && error instanceof Error ? `${error.stack}` : causeOf(error),
      } satisfies Outcome,
    );
  }
};
