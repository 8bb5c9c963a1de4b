import assert from "node:assert/strict";
import { DoorWatch } from "../../../brain/room/zones/door_watch.ts";
import { ZoneWatch } from "../../../brain/room/zones/zone_watch.ts";
import { gridLayout } from "../../../core/floor_layout.ts";
import { rectangle } from "../../../core/polygon.ts";
import { Space } from "../../../core/space.ts";

const at = (id: number, x_m: number, age_s = 0) => ({ id, x_m, y_m: 0, people: 1, age_s });
/** Ten frames a second. */
const run = (watch, seconds: number, visitors) =>
  Array.from({ length: 10 * seconds }, (_, i) => watch.step(i / 10, visitors(i / 10))).flat();
const bench = () => new ZoneWatch({ name: "bench", outline: rectangle({ x_m: 0, y_m: 0 }, 2, 2) });

Deno.test("someone who walks through a zone enters and leaves once, and their time is counted", () => {
  const zone = bench();
  assert.deepEqual(run(zone, 8, (t_s) => [at(7, t_s - 3.05)]), [
    { zone: "bench", change: "entered", visitor: 7, count: 1, stay_s: 0 },
    { zone: "bench", change: "left", visitor: 7, count: 0, stay_s: 2.2 },
  ]);
  assert.deepEqual(zone.state, { count: 0, entries: 1, spent_s: 2.2 });
});

Deno.test("swaying on the edge, or being hidden for a moment, is no leaving; a track that ends is", () => {
  const isSeen = (t_s: number) => t_s < 3 || (t_s > 3.25 && t_s < 6);
  const events = run(bench(), 8, (t_s) => isSeen(t_s) ? [at(1, 1 - 0.15 * Math.cos(5 * t_s))] : []);
  assert.deepEqual(events.map(({ change, stay_s }) => [change, stay_s]), [["entered", 0], ["left", 5.9]]);
});

Deno.test("each door counts those who walk in and out, and neither a flicker nor a track that begins elsewhere", () => {
  const doors = [{ name: "west", x_m: -5, y_m: 0, width_m: 1 }, { name: "east", x_m: 5, y_m: 0, width_m: 1 }];
  const watch = new DoorWatch(
    new Space({ doors, zones: [] }, gridLayout({ shape: "square", pitch_m: 1, columns: 10, rows: 1 })),
  );
  run(watch, 12, (t_s) => [
    ...t_s < 10 ? [at(1, t_s - 5, t_s)] : [],
    at(2, Math.max(1, 5 - t_s), t_s),
    ...t_s < 1 ? [at(3, -4.8, t_s)] : [],
    at(4, 0.2 * t_s, t_s),
    // This one was there before the agent started.
    at(5, Math.min(-2, t_s - 5), 60 + t_s),
  ]);
  assert.deepEqual(watch.state, { west: { arrivals: 1, departures: 0 }, east: { arrivals: 1, departures: 1 } });
});
