import { z } from "zod";
import type { AgentKind } from "../mqtt/agent.ts";
import { STEER } from "../mqtt/topics/wizard.ts";
import { floorWizard } from "./floor/wizard.ts";
import { gazersWizard } from "./gazers/wizard.ts";
import { lightsWizard } from "./lights/wizard.ts";
import { microphonesWizard } from "./microphones/wizard.ts";
import { WizardEngine } from "./wizard/engine.ts";
import type { Wizard, WizardContext } from "./wizard/wizard.ts";

export const WIZARDS: readonly Wizard<unknown>[] = [floorWizard, lightsWizard, gazersWizard, microphonesWizard];

export const calibrationAgent: AgentKind<object, WizardContext> = {
  kind: "calibration",
  description: "Runs the calibration wizards, for the console and for `calibrate`.",
  config: () => z.strictObject({}),

  async start(_config, context) {
    const engine = new WizardEngine(WIZARDS, context);
    await engine.restore();
    context.bus.serve(STEER, async (request) => {
      await engine.steer(request);
      return {};
    });
  },
};
