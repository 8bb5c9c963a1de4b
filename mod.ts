/** The parts of Innervate that are useful in other programs: floor geometry, the tracker and the spiking engine. */
export { type Track, Tracker } from "./brain/room/tracking/tracker.ts";
export type { Activity } from "./brain/spiking/activity.ts";
export { decodePopulation, decodeRate, encodePopulation, encodeRate } from "./brain/spiking/coding.ts";
export type { NetworkDescription } from "./brain/spiking/network/description.ts";
export { loadNetwork } from "./brain/spiking/network/file.ts";
export { Simulation, type SimulationOptions } from "./brain/spiking/simulation.ts";
export { gridLayout, surveyedLayout } from "./core/floor_layout.ts";
export { type FloorLayout, FloorPlan, type Tile } from "./core/floor_plan.ts";
