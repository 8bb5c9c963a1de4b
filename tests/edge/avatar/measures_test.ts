import assert from "node:assert/strict";
import type { Vector } from "../../../core/vector.ts";
import { type Sample, Scorecard } from "../../../edge/avatar/measures.ts";

/** Twenty, 10 m apart. */
const POINTS = new Map(Array.from({ length: 20 }, (_, i): [string, Vector] => [`p${i}`, [10 * i, 0, 0]]));

function played(for_s: number, sampleAt: (t_s: number) => Partial<Sample> | undefined) {
  const card = new Scorecard(POINTS);
  for (let i = 0; i < 10 * for_s; i++) {
    const sample = sampleAt(i / 10);
    card.step(0.1, sample && { at: [0, 0, 0], velocity: [0, 0, 0], health: 100, firing: false, ...sample });
  }
  return card;
}
const exploration = (for_s: number, pointAt: (t_s: number) => number) =>
  played(for_s, (t_s) => ({ at: [10 * Math.floor(pointAt(t_s)), 3, 0] })).measures.exploration;

Deno.test("the exploration factor is equation 5.1", () => {
  assert.equal(exploration(120, (t_s) => t_s / 6), 1, "each set once");
  assert.equal(exploration(120, (t_s) => t_s % 2), Number((2 / 60 * 2 / 20).toFixed(4)), "between two");
  assert.equal(exploration(120, (t_s) => t_s < 60 ? t_s / 6 : t_s / 3 % 5), (10 / 10 + 5 / 20) / 2 * 10 / 20);
  assert.equal(exploration(120, (t_s) => Math.min(9, t_s / 6)), (1 + 0) / 2 * 10 / 20, "a minute of standing");
  assert.equal(exploration(90, (t_s) => t_s < 60 ? t_s / 4 : t_s / 3 % 5), (1 + 0.5 * 5 / 10) / 1.5 * 15 / 20);
  assert.equal(new Scorecard(new Map()).measures.exploration, 0);
});

Deno.test("means and shares are over living time, and each life has its own path", () => {
  // It runs for 10 s, is dead for 10, and then stands and fires for 30.
  const card = played(
    50,
    (t_s) =>
      t_s < 10 ? { at: [5 * t_s, 0, 0], velocity: [3, 4, 0] } : t_s < 20 ? undefined : { health: 20, firing: true },
  );
  const { played_s, mean_health, mean_speed_m_s, shooting_s, stuck_share } = card.measures;
  assert.deepEqual([played_s, mean_health, mean_speed_m_s, shooting_s, stuck_share], [50, 40, 1.25, 30, 27 / 40]);
  assert.deepEqual(card.trail.latest(Infinity).map(({ length }) => length), [34, 1]);
  assert.deepEqual(card.trail.latest(2), [[[10, 49.5, 0]], [[20.1, 0, 0]]]);
});

Deno.test("a jump counts once, and a fall not at all", () => {
  const jumps = (climb: (t_s: number) => number) =>
    played(10, (t_s) => ({ velocity: [0, 0, climb(t_s)] })).measures.jumps;
  assert.equal(jumps((t_s) => t_s % 2 < 0.7 ? 6.8 - 19 * (t_s % 2) : 0), 5);
  assert.equal(jumps((t_s) => t_s % 2 < 0.7 ? -19 * (t_s % 2) : 0), 0);
});

Deno.test("the path forgets all but its last 20,000 points", () => {
  const path = played(2500, (t_s) => ({ at: [20 * t_s, 0, 0] })).trail.latest(Infinity).flat();
  assert.deepEqual([path.length, path[0][1]], [20_000, 10_000]);
});
