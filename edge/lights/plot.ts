import type { Geometry } from "../../mqtt/topics/aiming.ts";
import type { LightsConfig } from "./config.ts";
import { FixtureShelf, type Personality, plannedGeometry } from "./patch.ts";

/** One physical fixture. */
export interface Unit extends Personality {
  /** The name of the finger, or of the ambient group. */
  readonly name: string;
  /** Unique within the agent: the name, with the place in its group. */
  readonly id: string;
  readonly universe: string;
  readonly address: number;
}

/** Every fixture of a lights agent, with its profile read. */
export interface Plot {
  readonly fingers: readonly (Unit & { readonly nominal: Geometry })[];
  /** The ambient fixtures, in their order round the ring. */
  readonly ambient: readonly Unit[];
}

export async function readPlot(config: LightsConfig, folder: string): Promise<Plot> {
  const shelf = new FixtureShelf(folder);
  const fingers = Object.entries(config.fingers).map(async ([name, finger]) => {
    const personality = await shelf.personality(finger);
    const nominal = plannedGeometry(personality, finger, finger.mount);
    return { ...personality, name, id: name, universe: finger.universe, address: finger.address, nominal };
  });
  const groups = Object.entries(config.ambient).map(async ([name, group]) => {
    const personality = await shelf.personality(group);
    return Array.from({ length: group.count }, (_, i) => {
      const address = group.address + i * personality.mode.channels;
      return { ...personality, name, id: `${name}/${i + 1}`, universe: group.universe, address };
    });
  });
  const [allFingers, allGroups] = await Promise.all([Promise.all(fingers), Promise.all(groups)]);
  return { fingers: allFingers, ambient: allGroups.flat() };
}
