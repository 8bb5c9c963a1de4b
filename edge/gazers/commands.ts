import { InputError } from "../../core/errors.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import { JOG_LASTS_MS } from "../../mqtt/topics/aiming.ts";
import { ADJUST, CALIBRATE_GAZERS, JOG_GAZER, OVERRIDE_GAZER, type Sight, SPOT } from "../../mqtt/topics/gazers.ts";
import type { Calibrations } from "../aiming/calibrations.ts";
import { findBlink } from "./blob.ts";
import type { Cameras } from "./cameras.ts";
import type { Gazers } from "./gazers.ts";
import type { Feed } from "./video/feed.ts";
import type { Picture } from "./video/picture.ts";
import { settingsProblem } from "./visca/settings.ts";

export interface Parts {
  readonly gazers: Gazers;
  readonly cameras: Cameras;
  readonly calibrations: Calibrations<Sight>;
  /** Throws an `InputError` for a gazer that has no video. */
  feedOf(gazer: string): Feed;
  /** Publishes the state again. */
  changed(): void;
}

export function serveOperator({ gazers, changed }: Parts, { bus }: AgentContext): void {
  bus.serve(ADJUST, ({ gazer: name, reset, ...changes }) => {
    const chosen = (name === undefined ? gazers.all : [gazers.named(name)]).map((gazer) => {
      const settings = { ...reset ? gazer.station.config.settings : gazer.settings, ...changes };
      const problem = settingsProblem(changes, settings.exposure ?? "auto");
      if (problem) throw new InputError(`${gazer.name}: ${problem}`);
      return { gazer, settings };
    });
    for (const { gazer, settings } of chosen) gazer.adjust(settings);
    changed();
    return {};
  });
  bus.serve(OVERRIDE_GAZER, ({ gazer, at }) => {
    if (at) gazers.override(gazers.named(gazer), [at.x_m, at.y_m, at.z_m ?? 0], at.frame_m);
    else gazers.release(gazers.named(gazer));
    changed();
    return {};
  });
}

export function serveWizard({ gazers, cameras, calibrations, feedOf, changed }: Parts, context: AgentContext): void {
  const { bus, clock } = context;
  bus.serve(JOG_GAZER, ({ gazer: name, ...stance }) => {
    const gazer = gazers.named(name);
    gazers.jog(gazer, stance);
    return { stance: gazer.goal, arrived: gazer.arrived, problem: cameras.outage(name) };
  });

  // These pictures are taken whether or not pictures are enabled. They never leave, and do not outlast the jog.
  const taken = new Map<string, Picture[]>();
  clock.every(
    JOG_LASTS_MS,
    () => taken.forEach((_, name) => gazers.isJogged(gazers.named(name)) || taken.delete(name)),
  );
  bus.serve(SPOT, async ({ gazer: name, phase }) => {
    if (!gazers.isJogged(gazers.named(name))) throw new InputError(`${name} must be held with jog-gazer first`);
    const earlier = phase === "before" ? [] : taken.get(name) ?? [];
    taken.delete(name);
    if (earlier.length !== ["before", "lit", "after"].indexOf(phase)) {
      throw new InputError("the phases must come in the order before, lit, after");
    }
    const picture = await feedOf(name).fresh();
    if (phase === "after") return { blob: findBlink(earlier[0], earlier[1], picture) };
    taken.set(name, [...earlier, picture]);
    return {};
  });

  bus.serve(CALIBRATE_GAZERS, async ({ gazers: measured }) => {
    const backup = await calibrations.amend(new Map(measured.map(({ name, ...sight }) => [name, sight])));
    for (const { name, ...sight } of measured) gazers.named(name).calibrate(sight);
    changed();
    return { backup };
  });
}
