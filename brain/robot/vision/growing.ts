import type { Random } from "../../../core/random.ts";
import { GpuNeurotrophicMap } from "../../neurotrophic/gpu_map.ts";
import { NeurotrophicMap } from "../../neurotrophic/map.ts";
import type { MapState, Wiring } from "../../neurotrophic/wiring.ts";
import type { VisualMap } from "./designs.ts";

/** With this many waiting for the GPU, more are dropped. */
const MAX_WAITING = 64;

/**
 * A visual map that is fed patches as they come, on either back end. It learns nothing from a patch that leaves all of
 * its own afferents silent, as a still scene or a closed eye does. Without activity, synapses only wither.
 */
export interface Growing extends Disposable {
  readonly wiring: Wiring;
  see(grey: Uint8Array): void | Promise<void>;
  save(): MapState | Promise<MapState>;
  restore(state: MapState): void;
}

export async function startGrowing(
  { design, read }: VisualMap,
  backend: "cpu" | "gpu",
  random: Random,
): Promise<Growing> {
  const map = await (backend === "cpu" ? NeurotrophicMap : GpuNeurotrophicMap).open(design, random.word());
  const { wiring } = map;
  const shared = { wiring, restore: (state: MapState) => map.restore(state) };
  const activityFor = (grey: Uint8Array): Float32Array | undefined => {
    const activity = new Float32Array(wiring.afferents);
    read(grey, activity);
    return activity.some((level) => level > 0) ? activity : undefined;
  };
  if (map instanceof NeurotrophicMap) {
    const see = (grey: Uint8Array): void => {
      const activity = activityFor(grey);
      if (activity) map.step(activity);
    };
    return { ...shared, see, save: () => map.save(), [Symbol.dispose]() {} };
  }
  // Waiting for the GPU is slow, so whatever comes meanwhile is sent together.
  const waiting: Float32Array[] = [];
  let running: Promise<void> | undefined;
  const drain = async (): Promise<void> => {
    while (waiting.length > 0) {
      const activities = new Float32Array(waiting.length * wiring.afferents);
      waiting.splice(0).forEach((activity, i) => activities.set(activity, i * wiring.afferents));
      await map.run(activities);
    }
  };
  return {
    ...shared,
    see(grey) {
      const activity = activityFor(grey);
      if (activity === undefined) return;
      if (waiting.length < MAX_WAITING) waiting.push(activity);
      running ??= drain().finally(() => running = undefined);
      return running;
    },
    save: () => map.save(),
    [Symbol.dispose]: () => map[Symbol.dispose](),
  };
}
