import type { Random } from "../../core/random.ts";
import type { Client } from "../../mqtt/client.ts";
import type { Steer, WizardRun } from "../../mqtt/topics/wizard.ts";
import type { Site } from "../site/site.ts";

/** How well something works, as measured on the twin. */
export interface Verdict {
  readonly figures: Readonly<Record<string, number>>;
  readonly words: string;
}

/** A simulated person who does as a wizard says. They see the room, and nothing of the twin's insides. */
export interface Technician {
  /** Hears each change of a running wizard, and returns the answer that it asks for, if any. */
  follow(run: WizardRun): Steer | undefined | Promise<Steer | undefined>;
  /** The wizard has come to its summary. */
  leave(): void;
  /** Tries out the subject, as it is calibrated now. */
  check(): Promise<Verdict>;
}

export interface Workplace {
  readonly client: Client;
  readonly site: Site;
  /** The twin's id. */
  readonly twin: string;
  readonly random: Random;
  steer(request: Steer): Promise<unknown>;
}

/** What a component gives `calibrate --twin`. */
export interface TwinCalibrationPart {
  simulateTechnician(workplace: Workplace): Technician;
  /** Changes the simulated site, if the wizard needs that. */
  prepareSite?(site: Site): Site;
}
