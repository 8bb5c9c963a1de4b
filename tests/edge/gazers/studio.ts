import { type Gaze, GAZERS, GAZES, GAZING, VIEWS } from "../../../mqtt/topics/gazers.ts";
import { virtualRoom } from "../../support/room.ts";

export const STUDIO = `${import.meta.dirname}/studio`;
export const AS_PLANNED = "agents.twin.mounting_error=0";

/** A small floor with one gazer of each build, in virtual time. */
export async function studio(overrides: string[] = [], seed = 1) {
  const room = await virtualRoom(STUDIO, overrides, { seed });
  const { watcher } = room;
  const views = watcher.collect(VIEWS);
  const states = watcher.collect(GAZERS);
  let wanted: (() => Gaze[]) | undefined;
  watcher.clock.every(100, () => wanted && watcher.bus.publish(GAZES, { gazes: wanted() }));
  await room.run(2);
  const truth = async (name: string) => (await room.ask(GAZING, "twin", {})).gazers.find((each) => each.name === name)!;
  return {
    ...room,
    views,
    truth,
    announced: () => states.at(-1)!,
    want: (gazes?: () => Gaze[]) => wanted = gazes,
    holders: () =>
      Object.fromEntries(views.at(-1)!.views.flatMap(({ name, holder }) => holder ? [[name, holder]] : [])),
    /** How far a gazer really looks beside a place, and the height that its picture really spans there. */
    async sight(name: string, place: number[]) {
      const { origin, direction, fov_deg } = await truth(name);
      const way = place.map((each, i) => each - origin[i]);
      const cosine = way.reduce((sum, each, i) => sum + each * direction[i], 0) / Math.hypot(...way);
      const frame_m = 0.75 * 2 * Math.hypot(...way) * Math.tan(fov_deg * Math.PI / 360);
      return { miss_deg: Math.acos(Math.min(1, cosine)) * 180 / Math.PI, frame_m };
    },
  };
}
