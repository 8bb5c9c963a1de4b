import assert from "node:assert/strict";
import { loadNetwork } from "../../../brain/spiking/network/file.ts";
import { Simulation } from "../../../brain/spiking/simulation.ts";
import { Maze } from "../../../exhibit/components/robot/twin/maze.ts";
import { openStage } from "../../../exhibit/experiments/stage.ts";
import { PACE } from "../../../mqtt/topics/network.ts";
import { ARENA, HANDLE_ROBOT } from "../../../mqtt/topics/robot.ts";
import { IS_LONG, ROOT } from "../../needs.ts";

async function roam(seed: number, set: string[] = []) {
  const stage = await openStage("maze", {
    seed,
    set: [`agents.network.seed=${seed}`, ...set],
    agents: ["robot", "network"],
  });
  const cells = new Set<string>();
  stage.bus.subscribe(ARENA, ({ robots: [{ x_m, y_m, length_m, width_m }] }) => {
    cells.add(`${Math.floor(5 * (x_m / length_m + 0.5))},${Math.floor(3 * (y_m / width_m + 0.5))}`);
  });
  for (let s = 0; s < 180 && !cells.has("4,2"); s += 5) await stage.run(5);
  return { ...stage, cells };
}

Deno.test("the spiking vehicle drives a Khepera to the far end of the maze, which a blind one never reaches", async () => {
  for (const seed of IS_LONG ? [1, 2, 3] : [1]) {
    await using run = await roam(seed);
    assert.ok(run.cells.has("4,2"), [...run.cells].join(" "));
    assert.ok((await run.ask(HANDLE_ROBOT, { robot: "robot" })).bumps <= 5);
  }
  await using blind = await roam(1, ["agents.network.inputs={}"]);
  assert.ok(!blind.cells.has("4,2"), [...blind.cells].join(" "));
});

Deno.test("a robot stops when the network that drives it does", async () => {
  await using stage = await openStage("maze", { seed: 1, agents: ["robot", "network"] });
  await stage.run(0.5);
  assert.ok((await stage.ask(HANDLE_ROBOT, { robot: "robot" })).left_m_s > 0.02);
  await stage.ask(PACE, { speed: 0 });
  await stage.run(0.6);
  const { left_m_s, right_m_s } = await stage.ask(HANDLE_ROBOT, { robot: "robot" });
  assert.deepEqual([left_m_s, right_m_s], [0, 0]);
});

Deno.test("with a wall straight ahead, only one of the vehicle's brakes acts", async () => {
  const network = await loadNetwork(`${ROOT}/exhibit/sites/maze/braitenberg.yaml`);
  for (const seed of [1, 2, 3, 4]) {
    using simulation = await Simulation.open(network, { seed, backend: "cpu" });
    for (const side of ["left", "right"]) simulation.set(`${side}-sensor`, "rate_hz", 100);
    await simulation.run(300);
    const activity = await simulation.run(500);
    const [loser, winner] = ["left", "right"].map((side) => activity.spikes(`${side}-brake`).steps.length).sort((
      a,
      b,
    ) => a - b);
    assert.ok(winner > 1000, `${winner}, ${loser}`);
    assert.ok(loser < 0.05 * winner, `${winner}, ${loser}`);
  }
});

Deno.test("a partition stops a ray and a robot", () => {
  // Cells of 0.5 m. The entrance is at (-1, -0.5), and a partition stands at x = -0.25.
  const maze = new Maze(0.1);
  assert.deepEqual(maze.cast(-1, -0.5, 1, 0), { range_m: 0.75, squareness: 1, albedo: 1 });
  assert.equal(maze.cast(-0.5, -0.5, 0, 1).range_m, 0.75);
  assert.ok(Math.abs(maze.confine({ x_m: -0.3, y_m: -0.5, heading_rad: 0 }, 0.1).x_m + 0.35) < 1e-9);
});
