import assert from "node:assert/strict";
import * as fc from "fast-check";
import { NODES } from "../../../brain/workspace/design.ts";
import { decodeDirection } from "../../../brain/workspace/parabola.ts";
import { bump, Workspace } from "../../../brain/workspace/workspace.ts";
import { wrapped } from "../../../core/odometry.ts";
import { testWith } from "../../needs.ts";

/** How many spikes some cells of a layer fire in the next while, at each node. */
async function spikes(workspace: Workspace, duration_ms: number, field: string, ...spans: [number, number][]) {
  const { neurons } = (await workspace.run(duration_ms)).activity.spikes("excitatory");
  return spans.map(([from, to]) =>
    NODES.map((node) => {
      const { first } = workspace.layers.get(`node-${node}/${field}`)!;
      return neurons.filter((neuron) => neuron >= first + from && neuron < first + to).length;
    })
  );
}
const sum = (counts: number[]) => counts.reduce((a, b) => a + b);

Deno.test("each node has the 1,564 excitatory cells of table 3.1 and a quarter as many inhibitory ones", async () => {
  using workspace = await Workspace.open();
  const cells = (prefix: string, kind: string) =>
    sum([...workspace.layers.values()].map((it) => it.name.startsWith(prefix) && it.kind === kind ? it.size : 0));
  for (const node of NODES) {
    assert.deepEqual([cells(`node-${node}/`, "excitatory"), cells(`node-${node}/`, "inhibitory")], [1564, 391]);
  }
  assert.deepEqual(workspace.behaviours.map((name) => cells(`${name}/salience`, "excitatory")), Array(10).fill(200));
  const { neurons } = workspace.simulation.size;
  assert.ok(neurons > 18_000, `${neurons}`);
  assert.ok(neurons < 22_000, `${neurons}`);
});

Deno.test("a pattern put into any node reaches all four, keeps its place, outlasts its stimulus and fades", async () => {
  using workspace = await Workspace.open();
  workspace.silence(workspace.behaviours);
  for (const node of NODES) {
    // A bump at 90° is centred on cell 81.
    const count = (duration_ms: number) => spikes(workspace, duration_ms, "view", [71, 92], [0, 65]);
    workspace.excite(`node-${node}/view`, bump(Math.PI / 2));
    const [inside, outside] = await count(300);
    assert.ok(Math.min(...inside) > 20, `from ${node}: ${inside}`);
    assert.equal(sum(outside), 0);
    workspace.excite(`node-${node}/view`, []);
    // By then, what was on its way as the stimulus ended has been all the way round.
    await count(50);
    const [echo] = await count(150);
    assert.ok(Math.min(...echo) > 0, `from ${node}: ${echo}`);
    await count(400);
    assert.equal(sum((await count(300))[0]), 0);
  }
});

Deno.test("of two equal rivals one wins the workspace's spikes, either one by chance, and the stronger of two unequal ones", async () => {
  using workspace = await Workspace.open();
  workspace.silence(workspace.behaviours);
  const contest = async (right: number, left: number) => {
    const a = bump(-1.2);
    const b = bump(1.2);
    workspace.excite("node-behaviour/view", a.map((level, i) => right * level + left * b[i]));
    await workspace.run(500);
    const [rights, lefts] = (await spikes(workspace, 300, "view", [0, 54], [54, 108])).map(sum);
    workspace.excite("node-behaviour/view", []);
    await workspace.run(500);
    assert.ok(Math.max(rights, lefts) > 200, `${rights}, ${lefts}`);
    assert.ok(Math.min(rights, lefts) < 0.1 * (rights + lefts), `${rights}, ${lefts}`);
    return rights > lefts ? "right" : "left";
  };
  const winners = new Set();
  for (let trial = 0; trial < 10; trial++) winners.add(await contest(0.8, 0.8));
  assert.equal(winners.size, 2);
  assert.deepEqual([await contest(0.8, 0.6), await contest(0.6, 0.8)], ["right", "left"]);
});

testWith(["vulkan"], "on the GPU it chases an enemy too", async () => {
  using workspace = await Workspace.open({ backend: "gpu" });
  workspace.sense({ "health": 1, "enemy-direction": -1, "enemy-proximity": 0.7, "velocity": 1 });
  await workspace.run(400);
  const { desires } = await workspace.run(100);
  assert.match(workspace.simulation.backend, /GPU/);
  assert.ok(Math.abs(desires.view! + 1) < 0.2, JSON.stringify(desires));
  assert.ok(desires["look-enemy"] > 0.4, JSON.stringify(desires));
  assert.ok(desires.fleeing < 0.1, JSON.stringify(desires));
});

const at = (cell: number) => 2 * Math.PI * (cell / 108 - 0.5);
/** A parabola that reaches zero at a cell on either side, so the fit is exact. */
const hill = (centre: number, reach: number, height: number) => (cell: number) =>
  Math.max(0, height * (1 - (wrapped(at(cell) - at(centre)) / (reach * Math.PI / 54)) ** 2));
const vector = (...hills: ((cell: number) => number)[]) =>
  Array.from({ length: 108 }, (_, i) => sum(hills.map((it) => it(i))));

Deno.test("the decoder finds a parabola's peak between cells, anywhere round the circle", () => {
  for (let centre = 0.5; centre < 108; centre++) {
    const found = decodeDirection(vector(hill(centre, 5.5, 1)), 0.01)!;
    assert.ok(Math.abs(wrapped(found - at(centre))) < 1e-9, `${centre}`);
  }
});

Deno.test("the decoder takes the highest peak and not the largest area, though the seam cuts it in two", () => {
  const found = decodeDirection(vector(hill(54, 20, 0.7), hill(107, 4, 0.8), hill(20, 3, 0.5)), 0.01)!;
  assert.ok(Math.abs(found - at(107)) < 1e-9);
  assert.equal(decodeDirection(vector(hill(30, 4, 0.1)), 0.12), undefined);
  assert.equal(decodeDirection(Array(108).fill(1), 0.12), undefined);
});

Deno.test("the decoder places any tuning curve within a degree", () => {
  fc.assert(
    fc.property(fc.double({ min: -Math.PI, max: Math.PI, noNaN: true }), (bearing) => {
      assert.ok(Math.abs(wrapped(decodeDirection(bump(bearing), 0.12)! - bearing)) < Math.PI / 180);
    }),
    { seed: 13 },
  );
});
