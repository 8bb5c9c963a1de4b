import { FloorTechnician } from "../components/floor/twin/technician.ts";
import { GazersTechnician } from "../components/gazers/twin/technician.ts";
import { LightsTechnician } from "../components/lights/twin/technician.ts";
import { RobotTechnician } from "../components/robot/twin/technician.ts";
import { MicrophonesTechnician } from "../components/microphones/twin/technician.ts";
import type { Technician, Workplace } from "./technician.ts";
import { TissueTechnician } from "../components/tissue/twin/technician.ts";

/** Who goes through each wizard on the twin, by its subject. */
export const TECHNICIANS: Readonly<Record<string, new (workplace: Workplace) => Technician>> = {
  floor: FloorTechnician,
  lights: LightsTechnician,
  gazers: GazersTechnician,
  microphones: MicrophonesTechnician,
  robot: RobotTechnician,
  tissue: TissueTechnician,
};
