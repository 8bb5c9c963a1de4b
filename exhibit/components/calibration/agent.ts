import { z } from "zod";
import { WizardEngine } from "../../../calibration/wizard/engine.ts";
import type { Wizard, WizardContext } from "../../../calibration/wizard/wizard.ts";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { STEER } from "../../../mqtt/topics/wizard.ts";
import { declared } from "../catalogue.ts";

export function loadWizards(): Promise<Wizard<unknown>[]> {
  return Promise.all(declared("wizard").map((wizard) => wizard.load()));
}

export const calibrationAgent: AgentKind<object, WizardContext> = {
  kind: "calibration",
  description: "Runs the calibration wizards, for the console and for `calibrate`.",
  asks: () => declared("wizard").flatMap(({ asks }) => asks),
  config: () => z.strictObject({}),

  async start(_config, context) {
    const engine = new WizardEngine(await context.clock.waitFor(loadWizards()), context);
    await engine.restore();
    context.bus.serve(STEER, async (request) => {
      await engine.steer(request);
      return {};
    });
  },
};
