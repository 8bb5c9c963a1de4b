import assert from "node:assert/strict";
import { Random } from "../../../../core/random.ts";
import { gaitFor } from "../../../../exhibit/twin/crowd/gait.ts";
import { type Build, drawPhysique } from "../../../../exhibit/twin/crowd/physique.ts";

/** Twenty seconds along the x axis. Loads are shares of the weight, and places are from the body. */
function walk(build: Build, vx_m_s: number) {
  const random = new Random(1);
  const physique = drawPhysique(random, build);
  const body = { x_m: 0, y_m: 0, vx_m_s, vy_m_s: 0 };
  const gait = gaitFor(physique, body, random);
  return Array.from({ length: 1000 }, () => {
    body.x_m += vx_m_s * 0.02;
    gait.follow(0.02);
    const contacts: { ahead_m: number; left_m: number; share: number }[] = [];
    gait.contacts((x_m, y_m, kg) =>
      contacts.push({ ahead_m: x_m - body.x_m, left_m: y_m, share: kg / physique.weight_kg })
    );
    return contacts;
  });
}

const sum = (values: number[]) => values.reduce((a, b) => a + b, 0);

Deno.test("on average the ground bears a person's weight, right under them", () => {
  for (const build of ["adult", "child", "wheelchair"] as const) {
    for (const speed_m_s of [0, 0.6, 1.4]) {
      const contacts = walk(build, speed_m_s).flat();
      assert(Math.abs(sum(contacts.map(({ share }) => share)) / 1000 - 1) < 0.01);
      assert(Math.abs(sum(contacts.map(({ share, ahead_m }) => share * ahead_m)) / 1000) < 0.05);
    }
  }
});

Deno.test("an adult at 1.3 m/s takes about two steps a second, left and right, with a spell on both feet", () => {
  const frames = walk("adult", 1.3);
  const onLeft = frames.map((contacts) => sum(contacts.map(({ share, left_m }) => share * left_m)) > 0);
  const cadence_hz = onLeft.filter((left, i) => i > 0 && left !== onLeft[i - 1]).length / 20;
  assert(cadence_hz > 1.6 && cadence_hz < 2.1, `${cadence_hz} Hz`);
  const both = frames.filter((contacts) => contacts.length === 4).length / frames.length;
  assert(both > 0.15 && both < 0.35, `${both} on both feet`);
});

Deno.test("someone who stands keeps their feet still and sways between them", () => {
  const frames = walk("adult", 0);
  assert.equal(new Set(frames.flat().map(({ ahead_m, left_m }) => `${ahead_m},${left_m}`)).size, 4);
  const oneFoot = frames.map(([heel, toe]) => heel.share + toe.share);
  assert(Math.min(...oneFoot) < 0.4 && Math.max(...oneFoot) > 0.6);
});

Deno.test("a wheelchair rolls on four wheels with steady loads", () => {
  const frames = walk("wheelchair", 1).map((contacts) => contacts.map(({ share }) => share));
  assert.equal(frames[0].length, 4);
  for (const shares of frames) assert.deepEqual(shares, frames[0]);
});
