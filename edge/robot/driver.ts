import type { Wheels } from "../../core/odometry.ts";
import type { EdgeContext } from "../link/context.ts";

/** Lengths and speeds here are by the data sheet, before calibration. */
export interface Reading {
  /** How far each wheel has rolled since the last reading. */
  readonly rolled_m: readonly [left: number, right: number];
  readonly proximity: readonly number[];
  readonly light: readonly number[];
}

export interface Driver {
  /** Asks for a reading. */
  cycle(): void;
  drive(wheels: Wheels): void;
  /** Stops the wheels at once, whatever is under way. */
  halt(): void;
  /** Why no readings come. */
  diagnose(): readonly [fault: string, remedy: string];
}

export interface DriverSetting {
  readonly context: EdgeContext;
  reading(reading: Reading): void;
  /** With the reason when the link goes down, and with none when it comes up. */
  linked(fault?: string): void;
  /** Something was not understood, or the robot has restarted. */
  mishap(kind: "damaged" | "restarts"): void;
}

/** The name of a robot agent's one link. */
export const ROBOT_DEVICE = "robot";
