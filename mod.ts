/** The parts of Innervate that are useful in other programs: floor geometry and the tracker. */
export { type Track, Tracker } from "./brain/room/tracking/tracker.ts";
export { gridLayout, surveyedLayout } from "./core/floor_layout.ts";
export { type FloorLayout, FloorPlan, type Tile } from "./core/floor_plan.ts";
