import assert from "node:assert/strict";
import { type Observed, solve } from "../../calibration/scanners/solve.ts";
import { rectangle, sidesOf } from "../../core/polygon.ts";
import { Random } from "../../core/random.ts";
import { calibrationAgent } from "../../exhibit/components/calibration/agent.ts";
import { KINDS } from "../../exhibit/components/kinds.ts";
import { castRays } from "../../exhibit/components/scanners/twin/rays.ts";
import { simulateTechnician } from "../../exhibit/components/scanners/twin/technician.ts";
import { loadSite } from "../../exhibit/site/load.ts";
import { calibrateOnTwin } from "../../exhibit/twin/calibration.ts";
import type { ScannerPose } from "../../mqtt/topics/scanners.ts";
import { IS_LONG } from "../needs.ts";
import { NOBODY } from "../support/room.ts";

Deno.test("the wizard finds the gallery's scanners within 3 cm and 0.5°", async () => {
  const loaded = await loadSite("gallery", KINDS, [NOBODY]);
  const site = {
    ...loaded,
    agents: loaded.agents.filter(({ id }) => ["twin", "scanners", calibrationAgent.kind].includes(id)),
  };
  const worst = { position_m: 0, yaw_deg: 0 };
  for (let seed = 1; seed <= (IS_LONG ? 20 : 1); seed++) {
    const { before, after } = await calibrateOnTwin(site, {
      subject: "scanners",
      simulateTechnician,
      seed,
      sink() {},
      shown() {},
    });
    assert.ok(before.figures.position_m > 0.03, `seed ${seed}: ${before.words}`);
    worst.position_m = Math.max(worst.position_m, after.figures.position_m);
    worst.yaw_deg = Math.max(worst.yaw_deg, after.figures.yaw_deg);
  }
  console.log(worst);
  assert.ok(worst.position_m <= 0.03);
  assert.ok(worst.yaw_deg <= 0.5);
});

const OUTLINE = rectangle({ x_m: 0, y_m: 0 }, 8, 6);
const TRUTH = [{ x_m: -3.8, y_m: 2.8, yaw_deg: -45 }, { x_m: 3.8, y_m: 0.5, yaw_deg: 170 }, {
  x_m: -1,
  y_m: -2.8,
  yaw_deg: 90,
}];

/** What scanners at the true poses see of a furnished room, and of a walk with one glimpse in ten astray. */
function observe(believed: readonly ScannerPose[], { mirrored = -1, walls = OUTLINE } = {}): Observed[] {
  const random = new Random(1);
  const cabinet = sidesOf(rectangle({ x_m: 0.5, y_m: 2.85 }, 3, 0.3));
  const slice = { walls: [...sidesOf(walls), ...cabinet], discs: [{ x_m: 2, y_m: -2, radius_m: 0.5 }] };
  return believed.map((pose, i) => {
    const { x_m, y_m, yaw_deg } = TRUTH[i];
    const cos = Math.cos(yaw_deg * Math.PI / 180);
    const sin = Math.sin(yaw_deg * Math.PI / 180);
    const walk = (from_s: number) =>
      Array.from({ length: 200 }, (_, step) => {
        const t_s = from_s + step / 10 + i / 30;
        const noise_m = random.chance(0.1) ? 1 : 0.02;
        const dx_m = random.normal(3 * Math.sin(0.3 * t_s), noise_m) - x_m;
        const dy_m = random.normal(2 * Math.sin(0.47 * t_s), noise_m) - y_m;
        return [t_s, dx_m * cos + dy_m * sin, (i === mirrored ? -1 : 1) * (dy_m * cos - dx_m * sin)] as const;
      });
    const fan = { first_deg: -180, step_deg: 1, count: 360 };
    const ranges_m = Array.from(castRays(TRUTH[i], fan, slice), (range_m) => random.normal(range_m, 0.01));
    return { name: `s${i}`, pose, surroundings: { ...fan, ranges_m, reach_m: 12 }, walk: walk(0), check: walk(20) };
  });
}

function assertNear(poses: readonly ScannerPose[], within_m = 0.03, within_deg = 0.5) {
  for (const [i, { x_m, y_m, yaw_deg }] of poses.entries()) {
    assert.ok(Math.hypot(x_m - TRUTH[i].x_m, y_m - TRUTH[i].y_m) <= within_m, JSON.stringify(poses[i]));
    assert.ok(Math.abs(yaw_deg - TRUTH[i].yaw_deg) <= within_deg, JSON.stringify(poses[i]));
  }
}

Deno.test("rough poses, one of them quite wrong, are solved in spite of furniture and stray glimpses", () => {
  const believed = [{ x_m: 0, y_m: 0, yaw_deg: 100 }, { x_m: 3.6, y_m: 0.2, yaw_deg: 180 }, {
    x_m: -0.8,
    y_m: -2.9,
    yaw_deg: 80,
  }];
  const solutions = solve(observe(believed), OUTLINE);
  assertNear(solutions.map(({ pose }) => pose));
  assert.ok(
    solutions.every(({ check, on_walls }) => check!.after_m < 0.06 && check!.before_m > 0.3 && on_walls! > 0.5),
  );
});

Deno.test("one scanner is placed by the walls alone, and is refused if they are not the outline", () => {
  const believed = [{ x_m: -3.6, y_m: 2.7, yaw_deg: -55 }];
  assertNear(solve(observe(believed), OUTLINE).map(({ pose }) => pose));
  const hall = rectangle({ x_m: 0, y_m: 0 }, 14, 12);
  assert.throws(
    () => solve(observe(believed, { walls: hall }), OUTLINE),
    /walls that s0 sees are not on the space's outline/,
  );
});

Deno.test("with no outline, scanners are solved against each other, and stay near where they were believed to be", () => {
  const solutions = solve(
    observe(TRUTH.map((pose, i) => ({ ...pose, yaw_deg: pose.yaw_deg + 4 * (i - 1) }))),
    undefined,
  );
  assertNear(solutions.map(({ pose }) => pose));
  assert.ok(solutions.every(({ on_walls }) => on_walls === undefined));
});

Deno.test("the check refuses a scanner that hangs the other way up", () => {
  assert.throws(() => solve(observe(TRUTH, { mirrored: 2 }), OUTLINE), /s2 still sees you .* upside_down/);
});
