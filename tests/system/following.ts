import { quantile } from "../../core/arithmetic.ts";
import { Random } from "../../core/random.ts";
import { offRay } from "../../exhibit/twin/centring_hand.ts";
import { HOLD } from "../../mqtt/topics/room.ts";
import { SHINING } from "../../mqtt/topics/twin.ts";
import { scratch } from "../needs.ts";
import { virtualRoom } from "../support/room.ts";

const SPEED_M_S = 1.4;
/** The lamps have struck by then. */
const SCORED_FROM_S = 8;

/** A walk at constant speed that wanders over Ada's floor, turning by up to 80° a second. */
function walk(random: Random, seconds: number) {
  let x_m = -4;
  let y_m = 0;
  let heading = 0;
  let turn = 0;
  return Array.from({ length: 10 * seconds }, (_, i) => {
    if (i % 15 === 0) turn = random.uniform(-0.6, 0.6);
    const inward = Math.sin(Math.atan2(-y_m, -x_m) - heading);
    const leaving = Math.hypot(x_m / 4.2, y_m / 2.8) > 1 && Math.cos(Math.atan2(-y_m, -x_m) - heading) < 0.7;
    heading += 0.1 * (leaving ? 1.4 * Math.sign(inward) : turn);
    return [x_m += 0.1 * SPEED_M_S * Math.cos(heading), y_m += 0.1 * SPEED_M_S * Math.sin(heading)];
  });
}

/**
 * How far a beam passes from a walking visitor, by the whole way from their footsteps to a head's inertia. A moment with
 * no beam counts as an infinite miss. Without `calibration`, a lights agent's file, the heads hang as planned.
 */
export async function following(seed: number, seconds: number, calibration?: string) {
  using folder = scratch();
  const wandered = walk(new Random(seed), SCORED_FROM_S + seconds + 2);
  // The twin centres a recording on the floor, so this one is centred already.
  const middle = [0, 1].map((axis) => wandered.map((at) => at[axis])).map((all) =>
    (Math.min(...all) + Math.max(...all)) / 2
  );
  const path = wandered.map((at) => at.map((part, axis) => part - middle[axis]));
  const rows = path.map(([x_m, y_m], i) => `${(i / 10).toFixed(1)},1,${x_m},${y_m}`);
  const crowd = folder.write("walk.csv", ["t_s,id,x_m,y_m", ...rows].join("\n"));
  const overrides = [
    `agents.twin.crowd=${crowd}`,
    `agents.twin.mounting_error=${calibration ? 1 : 0}`,
    "agents.attention.visitors=1",
    "agents.lights.lamps.spacing=0.1s",
  ];
  const stored = calibration === undefined ? {} : { "lights/calibration.json": calibration };
  await using room = await virtualRoom("ada", overrides, { seed, stored });
  await room.run(1);
  await room.ask(HOLD, "modes", { mode: "explore" });
  await room.run(SCORED_FROM_S - room.clock.now_ms() / 1000);
  const misses_m = [];
  for (let i = 0; i < 10 * seconds; i++) {
    const [x_m, y_m] = path[10 * SCORED_FROM_S + i];
    const beam = (await room.ask(SHINING, "twin", {})).lights.find(({ beam }) => beam)?.beam;
    misses_m.push(beam ? Math.hypot(...offRay(beam, [x_m, y_m, 0])) : Infinity);
    await room.run(0.05);
  }
  return { misses_m, median_m: quantile(misses_m, 0.5) };
}
