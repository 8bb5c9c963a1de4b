import { InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import type { Bus } from "../../mqtt/bus.ts";
import type { Geometry } from "../../mqtt/topics/aiming.ts";
import { JOG, LAMPS, MASTER, OVERRIDE, SET_MOUNTS } from "../../mqtt/topics/lights.ts";
import type { Calibrations } from "../aiming/calibrations.ts";
import type { Stage } from "./stage.ts";

/** Obeys the operator and the wizard. `changed` publishes and saves what they have set. */
export function serveCommands(
  bus: Bus,
  stage: Stage,
  calibrations: Calibrations<Geometry>,
  changed: () => Promise<void>,
): void {
  const known = (name: string, what: string, among: readonly { name: string }[]): void => {
    const names = [...new Set(among.map((each) => each.name))];
    if (!names.includes(name)) throw new InputError(`there is no ${what} ${quote(name)}${suggestion(name, names)}`);
  };
  const done = (): Promise<Record<string, never>> => changed().then(() => ({}));

  bus.serve(MASTER, ({ blackout = stage.blackout, grand_master = stage.grand_master }) => {
    Object.assign(stage, { blackout, grand_master });
    return done();
  });

  bus.serve(OVERRIDE, ({ fixture, look }) => {
    known(fixture, "fixture", stage.outputs);
    if ((look?.x_m === undefined) !== (look?.y_m === undefined)) throw new InputError("x_m and y_m go together");
    if (look === null) stage.overrides.delete(fixture);
    else stage.overrides.set(fixture, look);
    return done();
  });

  bus.serve(LAMPS, ({ action, fixtures }) => {
    fixtures?.forEach((name) => known(name, "fixture", stage.outputs));
    const asked = stage.outputs.filter(({ name }) => fixtures?.includes(name) ?? true);
    const unable = asked.filter(({ lamp }) => !lamp.can(action));
    if (fixtures ? unable.length > 0 : unable.length === asked.length) {
      const order = action === "reset" ? "reset" : `lamp ${action}`;
      throw new InputError(
        `${fixtures ? `${unable[0].name} has no` : "no fixture has a"} ${order} value in its profile`,
      );
    }
    for (const { lamp } of asked) if (lamp.can(action)) lamp.ask(action);
    return done();
  });

  bus.serve(JOG, ({ finger: name, pan, tilt }) => {
    if (stage.timetable.phase === "closed") {
      throw new InputError("the room is closed and its lamps are off; open it first");
    }
    if (name !== undefined) known(name, "finger", stage.fingers.all);
    const finger = stage.fingers.all.find((each) => each.name === name);
    stage.fingers.jog(finger, { pan, tilt });
    return { state: finger?.state ?? "dark" as const };
  });

  bus.serve(SET_MOUNTS, async ({ fingers }) => {
    const backup = await calibrations.amend(new Map(fingers.map(({ name, measured }) => [name, measured])));
    stage.recalibrate();
    await changed();
    return { backup };
  });
}
