import { SOUND } from "../../../mqtt/topics/microphones.ts";
import { MODES } from "../../../mqtt/topics/room.ts";
import { floorMaps } from "./floor_maps.ts";
import type { Conclude, Survey } from "./survey.ts";

/** Where claps were heard, by mode. */
export function claps(survey: Survey): Conclude {
  const { floor } = survey;
  const byMode = new Map<string, number[]>();
  const counts = { heard: 0, placed: 0 };
  survey.on(SOUND, ({ kind, x_m, y_m }) => {
    if (kind !== "clap") return;
    counts.heard++;
    const tile = floor && x_m !== undefined && y_m !== undefined ? floor.nearest(x_m, y_m) : -1;
    if (tile < 0) return;
    counts.placed++;
    const mode = survey.mode ?? "no mode";
    if (!byMode.has(mode)) byMode.set(mode, Array(floor!.count).fill(0));
    byMode.get(mode)![tile]++;
  });
  return () => {
    const maps = [...MODES, "no mode"].filter((mode) => byMode.has(mode))
      .map((mode) => ({ values: byMode.get(mode)!, title: `${mode}: ${byMode.get(mode)!.reduce((a, b) => a + b)}` }));
    const caption = `${counts.heard} were heard, and ${counts.placed} of them placed on the floor.`;
    const plots = floor && maps.length > 0
      ? [floorMaps(floor.layout, maps, { type: "sqrt", scheme: "YlOrRd", label: "Claps" })]
      : [];
    return { figures: counts.heard > 0 ? [{ title: "Claps", caption, plots }] : [], facts: { claps: counts } };
  };
}
