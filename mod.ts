/** All of Innervate that a user's TypeScript can import. docs/extending.md explains it. */

// For the files that a site names.
export { z } from "zod";
export { game } from "./brain/room/play/game.ts";
export type { NetworkDescription } from "./brain/spiking/network/description.ts";
export { agent } from "./exhibit/site/plugins/agent.ts";
export { behaviour } from "./exhibit/site/plugins/behaviour.ts";
export type { Context } from "./exhibit/site/plugins/definitions.ts";
export { device } from "./exhibit/site/plugins/device.ts";
export { command, topic, topics } from "./exhibit/site/plugins/topics.ts";
export type { Visitor } from "./mqtt/topics/room.ts";

// The models.
export { DacBatch } from "./brain/dac/batch.ts";
export { Dac } from "./brain/dac/dac.ts";
export { type DacDesign, EXPLORE } from "./brain/dac/design.ts";
export { Anatomy } from "./brain/neurotrophic/anatomy.ts";
export { decodeMaps, encodeMaps } from "./brain/neurotrophic/checkpoint.ts";
export type { MapDesign } from "./brain/neurotrophic/design.ts";
export { GpuNeurotrophicMap } from "./brain/neurotrophic/gpu_map.ts";
export { NeurotrophicMap } from "./brain/neurotrophic/map.ts";
export type { MapState } from "./brain/neurotrophic/wiring.ts";
export { type Track, Tracker } from "./brain/room/tracking/tracker.ts";
export type { Activity } from "./brain/spiking/activity.ts";
export { decodePopulation, decodeRate, encodePopulation, encodeRate } from "./brain/spiking/coding.ts";
export { loadNetwork } from "./brain/spiking/network/file.ts";
export { Simulation, type SimulationOptions } from "./brain/spiking/simulation.ts";
export type { BehaviourDeclaration } from "./brain/workspace/behaviours.ts";
export { type Desires, type Stimuli, Workspace, type WorkspaceOptions } from "./brain/workspace/workspace.ts";
export { gridLayout, surveyedLayout } from "./core/floor_layout.ts";
export { type FloorLayout, FloorPlan, type Tile } from "./core/floor_plan.ts";
