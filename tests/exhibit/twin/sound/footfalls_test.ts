import assert from "node:assert/strict";
import { Footfalls } from "../../../../exhibit/twin/sound/footfalls.ts";

const DT_S = 0.02;

/** The times of each person's steps in a minute of moving along a line. */
function stepsOf(movers: { speed_m_s: number; wheelchair?: boolean }[]) {
  const footfalls = new Footfalls();
  const times_s = movers.map((): number[] => []);
  for (let t_s = 0; t_s < 60; t_s += DT_S) {
    const people = movers.map(({ speed_m_s, wheelchair = false }, id) => (
      { id, x_m: speed_m_s * t_s, y_m: id, weight_kg: 70, wheelchair }
    ));
    for (const { id } of footfalls.step(DT_S, people)) times_s[id].push(t_s);
  }
  return times_s;
}

Deno.test("a brisk walker takes about 110 steps a minute, and two side by side do not march", () => {
  const [one, other] = stepsOf([{ speed_m_s: 1.3 }, { speed_m_s: 1.3 }]);
  assert.ok(one.length >= 105, `${one.length}`);
  assert.ok(one.length <= 115, `${one.length}`);
  assert.deepEqual(one.filter((t_s) => other.includes(t_s)), []);
});

Deno.test("those who stand or use a wheelchair take no steps", () => {
  assert.deepEqual(stepsOf([{ speed_m_s: 0.05 }, { speed_m_s: 1.3, wheelchair: true }]), [[], []]);
});
