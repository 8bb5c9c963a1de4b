// What each fixture is doing, in words.
import type { BeamState, LampState } from "../../../../mqtt/topics/lights.ts";
import { UNKNOWN } from "../../../console/page/wording.ts";
import type { AmbientGroup, Finger, Gazer } from "./lighting.ts";

export interface Standing {
  readonly state: string;
  readonly holder?: string;
  /** It cannot do what is wanted of it. */
  readonly notable?: boolean;
  /** The colour that it shows. */
  readonly colour?: readonly number[];
}

const BEAMS: Readonly<Record<BeamState, string>> = {
  "lit": "Lit",
  "moving": "Moving",
  "no-go": "No-go zone",
  "out-of-reach": "Out of reach",
  "dark": "Dark",
};

export const LAMPS: Readonly<Record<LampState, string>> = {
  off: "Lamp off",
  cooling: "Lamp cooling",
  waiting: "Waiting to strike",
  striking: "Striking",
  on: "Lamp on",
  dousing: "Dousing",
  resetting: "Resetting",
};

export function fingerStanding({ lamp, beam, override }: Finger): Standing {
  const holder = beam?.holder ?? (override && "operator");
  if (lamp !== "on") return { state: LAMPS[lamp], holder, notable: true };
  if (beam === undefined) return { state: "Free" };
  return {
    state: beam.state === "lit" && beam.level === 0 ? "Dark" : BEAMS[beam.state],
    holder,
    notable: beam.state === "no-go" || beam.state === "out-of-reach",
    colour: beam.level > 0 ? beam.colour : undefined,
  };
}

export function ambientStanding({ lamp, override, house }: AmbientGroup): Standing {
  const holder = override && "operator";
  if (lamp !== "on") return { state: LAMPS[lamp], holder, notable: true };
  if (override) return { state: "Held", holder, colour: override.colour ?? [255, 255, 255] };
  return { state: house === undefined ? UNKNOWN : house ? "House colour" : "In the show" };
}

export function gazerStanding({ view }: Gazer): Standing {
  return { state: view === undefined ? UNKNOWN : view.holder ? "Looking" : "Free", holder: view?.holder };
}
