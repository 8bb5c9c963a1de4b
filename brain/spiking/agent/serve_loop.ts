// The far end of a `RemoteLoop`.
import { causeOf, Failure, InputError } from "../../../core/errors.ts";
import { hasLoadedDrivers } from "../../gpu/device.ts";

export interface Call {
  readonly id: number;
  readonly method: string;
  readonly args: unknown[];
}

export type Outcome =
  & { id: number; hasLoadedDrivers: boolean }
  & ({ result: unknown } | { error: string; kind: "input" | "failure" | "bug" });

/** Makes this Worker answer calls, one at a time: first of `open`, and then of the methods of what that returned. */
export function serveLoop<Args extends unknown[]>(open: (...args: Args) => Promise<object>): void {
  const scope = self as unknown as Worker;
  let loop: object;
  const answer = async ({ id, method, args }: Call): Promise<void> => {
    try {
      let result: unknown;
      if (method === "open") loop = await open(...args as Args);
      else result = await Reflect.apply(Reflect.get(loop, method), loop, args);
      scope.postMessage({ id, hasLoadedDrivers, result } satisfies Outcome);
    } catch (error) {
      const kind = error instanceof InputError ? "input" : error instanceof Failure ? "failure" : "bug";
      const text = kind === "bug" && error instanceof Error ? `${error.stack}` : causeOf(error);
      scope.postMessage({ id, hasLoadedDrivers, kind, error: text } satisfies Outcome);
    }
  };
  // A call that overtook a slower one would act on a half-finished period, and a rehearsal would not repeat.
  let previous = Promise.resolve();
  scope.onmessage = ({ data }: MessageEvent<Call>) => {
    previous = previous.then(() => answer(data));
  };
}
