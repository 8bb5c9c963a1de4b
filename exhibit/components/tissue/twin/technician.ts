import { Failure } from "../../../../core/errors.ts";
import { tissueAgent } from "../../../../edge/tissue/agent.ts";
import {
  eachSide,
  FIRING,
  PREPARATION,
  type Preparation,
  REFERENCE_HZ,
  STIMULUS,
} from "../../../../mqtt/topics/tissue.ts";
import type { Steer, WizardRun } from "../../../../mqtt/topics/wizard.ts";
import { agentsOf, type Site } from "../../../site/site.ts";
import type { Technician, Verdict, Workplace } from "../../../twin/technician.ts";

const CHECK_MS = 20_000;

export function simulateTechnician(workplace: Workplace): Technician {
  return new TissueTechnician(workplace);
}

/** No protocol may run meanwhile. */
export function prepareSite(site: Site): Site {
  return { ...site, agents: site.agents.filter(({ kind }) => kind.kind !== "trials") };
}

/** Starts the wizard, and checks the balance with the same stimulus on both sides. */
export class TissueTechnician implements Technician {
  #preparation: Preparation | undefined;

  constructor(private readonly workplace: Workplace) {
    workplace.client.bus.subscribe(PREPARATION, (preparation) => this.#preparation = preparation);
  }

  follow({ prompt: { choices, problem } }: WizardRun): Steer | undefined {
    if (problem) throw new Failure(problem);
    return choices && { action: "answer", choice: choices[0].id };
  }

  leave(): void {}

  async check(): Promise<Verdict> {
    const { client: { bus, clock }, site } = this.workplace;
    const sums = [0, 0];
    const { resting_hz = [0, 0], evoked_hz = [1, 1] } = this.#preparation?.calibration ?? {};
    const stops = [
      clock.every(
        100,
        () =>
          bus.publish(STIMULUS, { tissue: agentsOf(site, tissueAgent)[0].id, rates_hz: eachSide(() => REFERENCE_HZ) }),
      ),
      bus.subscribe(
        FIRING,
        ({ rates_hz }) => eachSide((side) => sums[side] += (rates_hz[side] - resting_hz[side]) / evoked_hz[side]),
      ),
    ];
    await clock.sleep(CHECK_MS);
    stops.forEach((stop) => stop());
    await clock.sleep(2000);
    const imbalance = Math.abs(sums[0] - sums[1]) / Math.max(...sums);
    return {
      figures: { imbalance },
      words: `with the same stimulus on both sides, the wheels differ by ${(100 * imbalance).toFixed(1)} %`,
    };
  }
}
