import assert from "node:assert/strict";
import { share } from "../../../../brain/room/legs/sharing.ts";
import { LegTracker, MAX_WALKERS } from "../../../../brain/room/legs/tracker.ts";
import { Random } from "../../../../core/random.ts";
import { trackScans } from "../../../../exhibit/components/scanners/recording.ts";
import { IS_LONG } from "../../../needs.ts";
import { score } from "../tracking/score.ts";
import { HALL, NOBODY, type People, person, type Rig, scan, SCENES, STUDIO } from "./scenes.ts";

const idsOf = (tracks: readonly { id: number }[]) => new Set(tracks.map(({ id }) => id)).size;
const PLAIN: Rig = { ...STUDIO, flickers: 0, black: 0, empty_s: 2 };

/** People whose places are functions of the time since they were let in. */
function scripted(...paths: ((t_s: number) => [number, number] | undefined)[]): People {
  let t_s = 0;
  return {
    step: (dt_s) => t_s += dt_s,
    people: () =>
      paths.flatMap((path, id) => {
        const place = path(t_s);
        return place ? [person(id, { x_m: place[0], y_m: place[1] })] : [];
      }),
  };
}

for (const name of ["street", "reception"] as const) {
  Deno.test(`four scanners follow the people of a ${name}`, () => {
    const { scanners, truth } = SCENES[name](new Random(`test/${name}`), 30);
    const { f1, count_error, position_error_m } = score(truth, [...trackScans(scanners)]);
    assert.ok(f1 >= 0.9, `${f1}`);
    assert.ok(count_error <= 0.5, `${count_error}`);
    assert.ok(position_error_m <= 0.04, `${position_error_m}`);
  });
}

Deno.test("scanners that are 2° and 8 cm out of their places still give one track for each person", () => {
  const { scanners, truth } = SCENES.reception(new Random("test/askew"), 30);
  const askew = scanners.map((scanner, i) => {
    const sign = i % 2 ? 1 : -1;
    const { x_m, y_m, yaw_deg } = scanner.pose;
    return { ...scanner, pose: { x_m: x_m + 0.08 * sign, y_m, yaw_deg: yaw_deg + (i < 2 ? 2 : -2) } };
  });
  const { f1, count_error } = score(truth, [...trackScans(askew)]);
  assert.ok(f1 >= 0.9, `${f1}`);
  assert.ok(count_error <= 0.5, `${count_error}`);
});

for (const [rate_hz, span_deg, step_deg] of [[7.5, 270, 0.35], [40, 180, 0.25], [10, 360, 0.8]]) {
  Deno.test(`at ${rate_hz} Hz over ${span_deg}°, someone keeps their id while they pass behind another`, () => {
    const people = scripted((t_s) => [Math.min(0, t_s - 2), -1], (t_s) => [t_s < 2 ? 2.5 : 2.5 - 0.7 * (t_s - 2), 0.8]);
    const { scanners, truth } = scan({ ...PLAIN, rate_hz, span_deg, step_deg }, people, new Random(rate_hz), 11);
    const tracks = [...trackScans(scanners)];
    assert.equal(idsOf(tracks), 2);
    assert.ok(score(truth.filter(({ t_s }) => t_s >= 5), tracks.filter(({ t_s }) => t_s >= 5)).f1 > 0.95);
  });
}

Deno.test("someone who stands in the first scan is followed once they walk, and leaves no ghost behind", () => {
  const people = scripted((t_s) => [Math.min(2, Math.max(0, t_s - 4)), 0]);
  const tracks = [...trackScans(scan({ ...PLAIN, empty_s: 0 }, people, new Random(1), 14).scanners)];
  assert.equal(idsOf(tracks), 1);
  assert.ok(tracks[0].t_s < 5.5);
  assert.ok(Math.hypot(tracks.at(-1)!.x_m - 2, tracks.at(-1)!.y_m) < 0.05);
  assert.equal(tracks.at(-1)!.t_s, 13.9);
});

Deno.test("someone who stands for long is not swallowed, even in black trousers", () => {
  const stand_s = IS_LONG ? 600 : 40;
  const people = scripted((t_s) => [Math.min(1, t_s - 2), 1]);
  const { scanners } = scan({ ...PLAIN, step_deg: 0.8, black: 0.3 }, people, new Random(2), stand_s + 5);
  const tracks = [...trackScans(scanners)].filter(({ t_s }) => t_s >= 5);
  assert.equal(idsOf(tracks), 1);
  assert.equal(tracks.length, 10 * stand_s);
});

Deno.test("an empty room gives no track, whatever flickers in it", () => {
  for (const seed of [1, 2, 3]) {
    assert.deepEqual([...trackScans(SCENES.flickering(new Random(`test/${seed}`), 30).scanners)], []);
  }
});

Deno.test("a chair that is put down is nobody", () => {
  const chair = [0, 0.4].flatMap((x_m) => [0, 0.4].map((y_m) => ({ x_m, y_m, radius_m: 0.015 })));
  const rig = { ...PLAIN, furniture: (t_s: number) => t_s > 3 ? chair : [] };
  assert.deepEqual([...trackScans(scan(rig, NOBODY, new Random(3), 15).scanners)], []);
});

Deno.test("a row depends on no later scan", () => {
  const people = scripted((t_s) => [t_s - 3, 0], (t_s) => [3 - t_s, 0.7]);
  const { scanners } = scan(HALL, people, new Random(4), 8);
  const cut = scanners.map((scanner) => ({ ...scanner, scans: scanner.scans.filter(({ t_s }) => t_s <= 5) }));
  const early = [...trackScans(cut)];
  assert.equal(early.at(-1)!.t_s, 5);
  assert.deepEqual([...trackScans(scanners)].filter(({ t_s }) => t_s <= 5), early);
});

Deno.test("a contested leg goes to the one who has no other", () => {
  const rich = [{ legs: [0], odds: 100 }, { legs: [1], odds: 80 }];
  const poor = [{ legs: [0], odds: 50 }];
  assert.deepEqual(share([rich, poor, []], 2), [rich[1], poor[0], undefined]);
});

Deno.test("a scan of pure noise gives a bounded number of tracks, all finite", () => {
  const random = new Random(5);
  const tracker = new LegTracker();
  const angles_deg = Array.from({ length: 1440 }, (_, i) => i / 4);
  for (let i = 0; i < 12; i++) {
    const ranges_m = angles_deg.map(() => random.uniform(0, 40));
    const foreground = { step_deg: 0.25, angles_deg, ranges_m, ages_ms: angles_deg.map(() => 0) };
    tracker.step(i / 10, `s${i % 2}`, { x_m: i % 2, y_m: 0, yaw_deg: 0 }, foreground);
    assert.ok(tracker.tracks().length <= MAX_WALKERS);
    assert.ok(tracker.tracks().every((track) => Object.values(track).every(Number.isFinite)));
  }
});
