import { FloorTechnician } from "./floor/technician.ts";
import { GazersTechnician } from "./gazers/technician.ts";
import { LightsTechnician } from "./lights/technician.ts";
import { RobotTechnician } from "./robot/technician.ts";
import { MicrophonesTechnician } from "./sound/technician.ts";
import type { Technician, Workplace } from "./technician.ts";
import { TissueTechnician } from "./tissue/technician.ts";

/** Who goes through each wizard on the twin, by its subject. */
export const TECHNICIANS: Readonly<Record<string, new (workplace: Workplace) => Technician>> = {
  floor: FloorTechnician,
  lights: LightsTechnician,
  gazers: GazersTechnician,
  microphones: MicrophonesTechnician,
  robot: RobotTechnician,
  tissue: TissueTechnician,
};
