import { z } from "zod";
import type { AgentKind } from "../../../mqtt/agent.ts";
import { CALIBRATE, HIGHLIGHT, READINGS } from "../../../mqtt/topics/floor.ts";
import { CALIBRATE_GAZERS, JOG_GAZER, SPOT } from "../../../mqtt/topics/gazers.ts";
import { JOG, SET_MOUNTS } from "../../../mqtt/topics/lights.ts";
import { SET_MICROPHONES, TIME_CLAP } from "../../../mqtt/topics/microphones.ts";
import { CALIBRATE_ROBOT, DRIVE } from "../../../mqtt/topics/robot.ts";
import { CALIBRATE_TISSUE, PROBE } from "../../../mqtt/topics/tissue.ts";
import { STEER } from "../../../mqtt/topics/wizard.ts";
import { floorWizard } from "../../../calibration/floor/wizard.ts";
import { gazersWizard } from "../../../calibration/gazers/wizard.ts";
import { lightsWizard } from "../../../calibration/lights/wizard.ts";
import { microphonesWizard } from "../../../calibration/microphones/wizard.ts";
import { robotWizard } from "../../../calibration/robot/wizard.ts";
import { tissueWizard } from "../../../calibration/tissue/wizard.ts";
import { WizardEngine } from "../../../calibration/wizard/engine.ts";
import type { Wizard, WizardContext } from "../../../calibration/wizard/wizard.ts";

export const WIZARDS: readonly Wizard<unknown>[] = [
  floorWizard,
  lightsWizard,
  gazersWizard,
  microphonesWizard,
  robotWizard,
  tissueWizard,
];

export const calibrationAgent: AgentKind<object, WizardContext> = {
  kind: "calibration",
  description: "Runs the calibration wizards, for the console and for `calibrate`.",
  asks: () => [
    READINGS,
    HIGHLIGHT,
    CALIBRATE,
    JOG,
    SET_MOUNTS,
    JOG_GAZER,
    SPOT,
    CALIBRATE_GAZERS,
    TIME_CLAP,
    SET_MICROPHONES,
    DRIVE,
    CALIBRATE_ROBOT,
    PROBE,
    CALIBRATE_TISSUE,
  ],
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
