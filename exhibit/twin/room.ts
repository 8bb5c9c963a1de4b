import { resolve } from "node:path";
import type { FloorPlan, Point } from "../../core/floor_plan.ts";
import type { Space } from "../../core/space.ts";
import { COLOURS } from "../../mqtt/topics/floor.ts";
import type { HostContext } from "../site/site.ts";
import type { TwinConfig } from "./config.ts";
import type { Crowd, Person, Press } from "./crowd/crowd.ts";
import { directCrowd } from "./crowd/direction.ts";
import { RecordedCrowd } from "./crowd/recorded_crowd.ts";
import { VisitingCrowd } from "./crowd/visiting_crowd.ts";
import type { TwinPart } from "./part.ts";
import { readPedestrians } from "./pedestrians.ts";
import { Weights } from "./weights.ts";

/** The space and the people in it, which every simulated sensor looks at. */
export interface SimulatedRoom extends TwinPart {
  readonly space: Space;
  /** The space's cells. */
  readonly plan: FloorPlan;
  readonly crowd: Crowd;
  /** Red, green and blue of each cell, as a visitor sees it. */
  readonly lights: Uint8Array;
  /** The crowd, and those whom `press` has put in the room. Those have negative ids. */
  everyone(): readonly Person[];
  /** Visits every heel, toe, wheel or pressed weight that bears on the ground now. */
  contacts(press: Press): void;
  /** The weights that `press` has put in it, oldest first. */
  pressed(): readonly Point[];
}

/** Undefined for a site that has no space. */
export async function simulateRoom(config: TwinConfig, context: HostContext): Promise<SimulatedRoom | undefined> {
  const { bus, clock, random, site } = context;
  const { space } = site;
  if (space === undefined) return undefined;
  const plan = space.cells;
  const recording = config.crowd && await clock.waitFor(readPedestrians(resolve(site.folder, config.crowd), plan));
  const crowd: Crowd = recording
    ? new RecordedCrowd(plan, random.fork("crowd"), recording)
    : new VisitingCrowd(plan, random.fork("crowd"), config);
  const weights = new Weights(plan, crowd instanceof VisitingCrowd ? crowd.steering : undefined, context);
  if (crowd instanceof VisitingCrowd) directCrowd(crowd, context);

  // A floor's own lamps set these. Without one, visitors are taken to see what is painted, by whatever shows it.
  const lights = new Uint8Array(3 * plan.count);
  if (site.floor === undefined) {
    bus.subscribe(COLOURS, ({ rgb }) => {
      if (rgb.length === lights.length) lights.set(rgb);
    });
  }
  return {
    devices: new Map(),
    space,
    plan,
    crowd,
    lights,
    everyone: () => [...crowd.people(), ...weights.people()],
    pressed: () => weights.people(),
    contacts(press) {
      crowd.contacts(press);
      weights.contacts(press);
    },
    step(dt_s) {
      crowd.step(dt_s, lights);
      weights.step(dt_s);
    },
  };
}
