import { useMemo } from "preact/hooks";
import type { Point } from "../../../../core/floor_plan.ts";
import type { Vector } from "../../../../core/vector.ts";
import type { Payload } from "../../../../mqtt/topic.ts";
import type { GazersState, View } from "../../../../mqtt/topics/gazers.ts";
import type { BEAMS, Rig } from "../../../../mqtt/topics/lights.ts";
import { useConsole, useFeed } from "../../../console/page/live.ts";

interface Owned {
  readonly agent: string;
  /** Unique in the site, unlike its name. */
  readonly key: string;
  /** Its name, with its agent's where there are several. */
  readonly title: string;
}

export type Beam = Payload<typeof BEAMS>["beams"][number];
export type Finger = Owned & Rig["fingers"][number] & { readonly origin: Vector; readonly beam?: Beam };
export type AmbientGroup = Owned & Rig["ambient"][number] & { readonly house?: boolean };
export type Gazer = Owned & GazersState["gazers"][number] & {
  readonly origin: Vector;
  readonly view?: View;
  /** Whether its agent lets pictures be watched. */
  readonly pictures: boolean;
};

/** The lights and gazers of every agent that is running, each with what it is doing. */
export interface Lighting {
  readonly fingers: readonly Finger[];
  readonly ambient: readonly AmbientGroup[];
  readonly gazers: readonly Gazer[];
  readonly zones: Readonly<Rig["no_go"]>;
  /** The colours of the ambient lights, in order. */
  readonly ring: readonly (readonly number[])[];
  /** The spots that have no finger. */
  readonly waiting: readonly string[];
  readonly absent: readonly string[];
}

export const UNLIT: Lighting = { fingers: [], ambient: [], gazers: [], zones: [], ring: [], waiting: [], absent: [] };

/** The middle of a standing person, which a gazer puts in the middle of its picture. */
export const WAIST_M = 0.9;
const MAX_DISTANCE_M = 100;

/** The place that a gazer looks at, if its line of sight comes to that height. */
export function sightEnd({ origin, view }: Gazer): Point | undefined {
  if (view === undefined) return undefined;
  const [x, y, z] = view.direction;
  // The wizard looks at tiles, and everyone else at people.
  const throw_m = ((view.holder === "calibration" ? 0 : WAIST_M) - origin[2]) / z;
  return throw_m > 0 && throw_m < MAX_DISTANCE_M
    ? { x_m: origin[0] + throw_m * x, y_m: origin[1] + throw_m * y }
    : undefined;
}

const originOf = ({ x_m, y_m, z_m }: { x_m: number; y_m: number; z_m: number }): Vector => [x_m, y_m, z_m];

export function useLighting(): Lighting {
  const { master: lights, adjust: watchers } = useConsole().site.obeying;
  const rigs = useFeed("rigs", lights.length > 0);
  const beams = useFeed("beams", lights.length > 0);
  const states = useFeed("gazers", watchers.length > 0);
  const views = useFeed("views", watchers.length > 0);
  return useMemo(() => {
    const owned = (agent: string, name: string, among: readonly string[]): Owned => {
      const key = `${agent}/${name}`;
      return { agent, key, title: among.length > 1 ? key : name };
    };
    // Every agent hears every spot, and reports those that it has no finger for.
    const served = new Set(lights.flatMap((agent) => beams?.[agent]?.beams.map(({ holder }) => holder) ?? []));
    return {
      fingers: lights.flatMap((agent) =>
        (rigs?.[agent]?.fingers ?? []).map((finger) => ({
          ...finger,
          ...owned(agent, finger.name, lights),
          origin: originOf(finger.measured ?? finger.nominal),
          beam: beams?.[agent]?.beams.find((beam) => beam.finger === finger.name),
        }))
      ),
      ambient: lights.flatMap((agent) =>
        (rigs?.[agent]?.ambient ?? [])
          .map((group) => ({ ...group, ...owned(agent, group.name, lights), house: beams?.[agent]?.house }))
      ),
      gazers: watchers.flatMap((agent) =>
        (states?.[agent]?.gazers ?? []).map((gazer) => ({
          ...gazer,
          ...owned(agent, gazer.name, watchers),
          origin: originOf((gazer.measured ?? gazer.nominal).geometry),
          view: views?.[agent]?.find((view) => view.name === gazer.name),
          pictures: states?.[agent]?.url !== undefined,
        }))
      ),
      zones: lights.flatMap((agent) => rigs?.[agent]?.no_go ?? []),
      ring: lights.flatMap((agent) => beams?.[agent]?.ambient ?? []),
      waiting: [...new Set(lights.flatMap((agent) => beams?.[agent]?.waiting ?? []))].filter((it) => !served.has(it)),
      absent: [...lights.filter((id) => rigs && !rigs[id]), ...watchers.filter((id) => states && !states[id])],
    };
  }, [rigs, beams, states, views]);
}
