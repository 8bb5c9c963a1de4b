import assert from "node:assert/strict";
import { gridLayout, surveyedLayout } from "../../core/floor_layout.ts";
import { FloorPlan } from "../../core/floor_plan.ts";
import { Random } from "../../core/random.ts";

for (const [shape, sides, area] of [["hexagon", 6, Math.sqrt(3) / 2], ["square", 4, 1]] as const) {
  const layout = gridLayout({ shape, pitch_m: 0.66, columns: 20, rows: 18 });

  Deno.test(`a floor of ${shape}s covers the area that geometry gives it`, () => {
    const plan = new FloorPlan(layout);
    const random = new Random(1);
    let hits = 0;
    for (let i = 0; i < 100_000; i++) if (plan.tileAt(random.uniform(-8, 8), random.uniform(-8, 8)) >= 0) hits++;
    assert.ok(Math.abs(256 * hits / 100_000 / (360 * area * 0.66 ** 2) - 1) < 0.015);
    assert.equal(plan.neighbours(190).length, sides);
    assert.equal(plan.stepsTo(160)[179], 19);
  });

  Deno.test(`${shape}s are recognised in a turned and roughly measured survey`, () => {
    const random = new Random(2);
    const cos = Math.cos(0.3);
    const sin = Math.sin(0.3);
    const found = surveyedLayout(layout.tiles.map(({ name, x_m, y_m }) => (
      {
        name,
        x_m: cos * x_m - sin * y_m + random.normal(50, 0.003),
        y_m: sin * x_m + cos * y_m + random.normal(0, 0.003),
      }
    )));
    assert.equal(found.shape, shape);
    assert.ok(Math.abs(found.pitch_m - 0.66) < 0.01);
    assert.ok(Math.abs(found.angle_rad - 0.3) < 0.01);
  });
}
