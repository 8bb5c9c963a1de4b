import { quote } from "../../core/errors.ts";
import type { ProjectorState } from "../../mqtt/topics/projectors.ts";
import { ERRORS, faultsOf, inputCode, lampHoursOf, POWER_STATES, type Request } from "./codec.ts";

/** Both are written to follow the projector's name: "does not answer", "Check its power". */
export interface Trouble {
  readonly fault: string;
  readonly remedy: string;
}

/** What a round has found out so far. It is kept even if the projector then falls silent. */
export type Findings = Partial<Pick<ProjectorState, "power" | "lamps_h" | "faults">> & { trouble?: Trouble };

/** It yields requests, and is given the result of each. */
export type Round = Generator<Request, void, string>;

const RESTART = "Look at its panel, then unplug it for a minute";

/** Asks how a projector stands, and gives the one order that brings it nearer to what is wanted. */
export function* round(wanted: boolean | undefined, input: string | undefined, found: Findings): Round {
  const said = yield { command: "POWR", parameter: "?" };
  found.power = /^[0-3]$/.test(said) ? POWER_STATES[Number(said)] : undefined;
  if (found.power === undefined) found.trouble = troubleOf(said);
  else if (wanted !== undefined && found.power === (wanted ? "off" : "on")) {
    const result = yield { command: "POWR", parameter: wanted ? "1" : "0" };
    // Many fall silent for a while now, so nothing more is asked.
    if (result === "OK") return;
    found.trouble = troubleOf(result);
  } else if (found.power === "on" && input !== undefined) found.trouble = yield* select(input);
  if (said === ERRORS.busy || found.power === "warming" || found.power === "cooling") return;
  found.faults = faultsOf(yield { command: "ERST", parameter: "?" });
  found.lamps_h = lampHoursOf(yield { command: "LAMP", parameter: "?" });
}

function* select(input: string): Generator<Request, Trouble | undefined, string> {
  const code = inputCode(input)!;
  if ((yield { command: "INPT", parameter: "?" }) === code) return undefined;
  const result = yield { command: "INPT", parameter: code };
  if (result === ERRORS.parameter) {
    return { fault: `has no input ${input}`, remedy: "Correct its input in the site file" };
  }
  return result === "OK" ? undefined : troubleOf(result);
}

function troubleOf(result: string): Trouble {
  if (result === ERRORS.busy) return { fault: "says that it is busy", remedy: RESTART };
  if (result === ERRORS.failure) return { fault: "says that it has failed", remedy: RESTART };
  return { fault: `answers ${quote(result)}`, remedy: "Check that it offers PJLink class 1" };
}
