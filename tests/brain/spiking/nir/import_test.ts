import assert from "node:assert/strict";
import { join } from "node:path";
import { loadNetwork } from "../../../../brain/spiking/network/file.ts";
import { importNir } from "../../../../brain/spiking/nir/import.ts";
import { InputError } from "../../../../core/errors.ts";
import { Random } from "../../../../core/random.ts";
import { PYTHON, scratch, testWith } from "../../../needs.ts";
import { record, stepsOf } from "./running.ts";

/** Each path, such as "a b c", is a chain of edges. */
function graph(nodes: object, ...paths: string[]) {
  const edges = paths.flatMap((path) => path.split(" ").map((name, i, all) => [all[i - 1], name]).slice(1));
  return { type: "NIRGraph", nodes, edges };
}
const input = (size = 1) => ({ type: "Input", shape: [size] });
const output = (size = 1) => ({ type: "Output", shape: [size] });
const linear = (weight: unknown) => ({ type: "Linear", weight });
const LI = { type: "LI", tau: [0.01], r: [1], v_leak: [0] };
const LIF = { ...LI, type: "LIF", v_threshold: [1] };

async function written(folder: string, ...graphs: object[]) {
  const files = graphs.map((_, i) => join(folder, `${i}.nir`));
  const trees = Object.fromEntries(files.map((file, i) => [file, { version: "1.0.0", node: graphs[i] }]));
  const child = new Deno.Command(PYTHON, { args: [join(import.meta.dirname!, "write.py")], stdin: "piped" }).spawn();
  await new Blob([JSON.stringify(trees)]).stream().pipeTo(child.stdin);
  assert.ok((await child.status).success);
  return files;
}

async function imported(tree: object, dt_ms?: number) {
  using folder = scratch();
  return await importNir((await written(folder.path, tree))[0], { dt_ms });
}

function assertClose(found: number[], expected: number[]) {
  assert.equal(found.length, expected.length);
  assert.ok(found.every((value, i) => Math.abs(value - expected[i]) < 1e-3), `${found} is not ${expected}`);
}

const assertRefused = (file: string, cause: RegExp) =>
  assert.rejects(loadNetwork(file), (error: Error) => {
    assert.ok(error instanceof InputError, error.stack);
    assert.deepEqual(error.problems.map((problem) => problem.file), [file]);
    assert.match(error.message, cause);
    return true;
  });

testWith(
  ["h5py"],
  "a chain of Affine, Delay, Scale and Linear, beside a bypass, becomes one list of edges",
  async () => {
    const { populations, projections } = await imported(graph(
      {
        in: input(2),
        affine: { type: "Affine", weight: [[1, 2], [0, 3]], bias: [1, -1] },
        delay: { type: "Delay", delay: [0, 0.005] },
        scale: { type: "Scale", scale: [10, 100] },
        sum: linear([[1, 2]]),
        bypass: linear([[7, 0]]),
        cell: { ...LIF, metadata: { note: "ignored" } },
      },
      "in affine delay scale sum cell",
      "in bypass cell",
    ));
    assert.deepEqual(Object.keys(populations).sort(), ["cell", "in"]);
    assert.deepEqual(populations.in, { model: "poisson", size: 2, rate_hz: 0 });
    assert.equal((populations.cell as { current: number }).current, 10 - 200);
    const { edges } = projections!["in-to-cell"].connect as { edges: number[][] };
    assert.deepEqual(edges.toSorted(), [[0, 0, 17, 1], [1, 0, 20, 1], [1, 0, 600, 6]]);
  },
);

testWith(["h5py"], "IF cells integrate without leak, each with its own gain, threshold and reset", async () => {
  const cells = { type: "IF", r: [1000, 2000], v_threshold: [2.5, 7], v_reset: [-1, 0] };
  const network = await imported(graph({ in: input(2), cells }, "in cells"));
  const [{ v }] = await record(network, "in", [[0, 1], [0, 1], [], [0, 1], [0, 1], []], ["cells"]);
  assertClose(v.flat(), [0, 0, 1, 2, 2, 4, 2, 4, -1, 6, 0, 0]);
});

testWith(["h5py"], "an LI cell never fires, and an output behind weights holds their sum for a step", async () => {
  const nodes = { in: input(), big: linear([[100]]), leaky: { ...LI, tau: 0.002 }, voltage: output() };
  const readout = { fc: { type: "Affine", weight: [[3], [-2]], bias: [0.5, 0] }, sums: output(2) };
  const network = await imported(graph({ ...nodes, ...readout }, "in big leaky voltage", "in fc sums"));
  assert.deepEqual(Object.keys(network.populations).sort(), ["in", "leaky", "sums"]);
  const [leaky, sums] = await record(network, "in", [[0], [], []], ["leaky", "sums"]);
  const peak = 100 * (1 - Math.exp(-0.5));
  assertClose(leaky.v.flat(), [0, peak, peak * Math.exp(-0.5)]);
  assertClose(sums.v.flat(), [0.5, 0, 3.5, -2, 0.5, 0]);
});

testWith(["h5py"], "a spike goes round a delayed loop in a graph that is nested twice", async () => {
  const cell = { type: "IF", r: [1e4], v_threshold: [0.5] };
  const wait = { type: "Delay", delay: [0.002] };
  const inner = graph({ in: input(), cell, wait, out: output() }, "in cell out", "cell wait cell");
  const outer = graph({ in: input(), inner, out: output() }, "in inner.in", "inner.out out");
  const network = await imported(graph({ in: input(), outer, out: output() }, "in outer out"), 0.5);
  assert.deepEqual(Object.keys(network.populations).sort(), ["in", "outer-inner-cell"]);
  const [{ fired }] = await record(network, "in", [[0], ...Array(12).fill([])], ["outer-inner-cell"]);
  assert.deepEqual(stepsOf(fired), [1, 6, 11]);
});

testWith(["h5py"], "names that would clash, or are no identifiers, are made into distinct ones", async () => {
  using folder = scratch();
  const names = ["A_b", "a.b", "a-b-2", "___", "constructor", "x".repeat(50), "x".repeat(51)];
  const nodes = { in: input(), ...Object.fromEntries(names.map((name) => [name, LIF])) };
  const [file] = await written(folder.path, graph(nodes, ...names.map((name) => `in ${name}`)));
  const { populations, projections } = await loadNetwork(file);
  assert.equal(Object.keys(populations).length, names.length + 1);
  assert.equal(new Set(Object.values(projections).map(({ to }) => to)).size, names.length);
});

testWith(["h5py"], "a matrix in many compressed chunks is read weight for weight", async () => {
  const weight = Array.from({ length: 130 }, (_, i) => Array.from({ length: 170 }, (_, j) => 1 + 1000 * i + j));
  const cells = { ...LIF, tau: Array(130).fill(0.01) };
  const { projections } = await imported(graph({ in: input(170), fc: linear(weight), cells }, "in fc cells"));
  const { edges } = projections!["in-to-cells"].connect as { edges: number[][] };
  assert.equal(edges.length, 130 * 170);
  assert.ok(edges.every(([from, to, value]) => value === weight[to][from]));
});

testWith(["h5py"], "a graph that is wrong, or that the engine cannot express, is refused with its cause", async () => {
  const through = (node: object) => graph({ in: input(), x: node, cell: LIF }, "in x cell");
  const cases: [object, RegExp][] = [
    [through({ type: "Conv2d" }), /node "x" is of type "Conv2d"; only Input, /],
    [through(graph({ pool: { type: "SumPool2d" } })), /node "x.pool" is of type "SumPool2d"/],
    [through(LI), /LI node "x" feeds its voltage to "cell"/],
    [
      through({ type: "Delay", delay: [0.064] }),
      /Delay node "x" makes a delay of 64 steps of 1 ms, past the limit of 63/,
    ],
    [through({ type: "Delay", delay: [-1] }), /negative delay/],
    [through(linear([[1, 2]])), /Linear node "x" takes 2 values, but "in" gives it 1/],
    [through(linear([1])), /weight of 1 dimensions/],
    [through(linear([[null]])), /"NaN" in its weight/],
    [through(linear({ unwritten: [1, 1] })), /in its weight, which is no usable number|is damaged/],
    [through(linear({ unwritten: [100_000, 100_000] })), /values up to .*weight", past the limit of 4000000/],
    [through({ type: "Affine", weight: [[1]] }), /Affine node "x" has no bias/],
    [through({ ...LIF, tau: [0] }), /LIF node "x" has a tau of 0 s/],
    [through({ ...LIF, tau: [1, 1], r: [1, 1, 1] }), /has 2 values of tau for 3 elements/],
    [through({ link: "/node" }), /deeper than the limit of 32/],
    [through({}), /node "x" has no type/],
    [through(graph({ a: input(), b: input(), out: output() }, "a out", "b out")), /which has 2 Input nodes/],
    [graph({ in: input(), x: linear([[1]]), cell: LIF }, "in x x cell"), /"x" is in a loop that has no spiking neuron/],
    [graph({ in: input(), cell: LIF }, "in cell nowhere"), /edge at "nowhere", which is none of its nodes/],
    [graph({ in: input(), cell: LIF }, "in cell in"), /Input node "in" is fed by "cell"/],
    [graph({ in: input(1e12) }), /1000000000000 elements, past the limit/],
    [graph({}), /has no inputs and no neurons/],
    [{ type: "Table" }, /holds no NIR graph/],
  ];
  using folder = scratch();
  const files = await written(folder.path, ...cases.map(([tree]) => tree));
  for (const [i, [, cause]] of cases.entries()) await assertRefused(files[i], cause);
});

Deno.test("a file that is empty, text, a folder or too large is refused", async () => {
  using folder = scratch();
  await assertRefused(folder.write("empty.nir", ""), /is not an HDF5 file/);
  await assertRefused(folder.write("text.nir", "version https://git-lfs.github.com/spec/v1"), /is not an HDF5 file/);
  Deno.mkdirSync(join(folder.path, "folder.nir"));
  await assertRefused(join(folder.path, "folder.nir"), /it is a folder, not a file/);
  const large = folder.write("large.nir", "");
  Deno.truncateSync(large, 65 * 2 ** 20);
  await assertRefused(large, /larger than the limit of 64 MB/);
});

testWith(["h5py"], "a file that is cut short is refused, and a damaged one is read or refused", async () => {
  using folder = scratch();
  const [file] = await written(folder.path, graph({ in: input(), fc: linear([[1]]), cell: LIF }, "in fc cell"));
  const whole = Deno.readFileSync(file);
  await assertRefused(folder.write("cut.nir", whole.subarray(0, -1)), /is cut short/);
  await assertRefused(folder.write("stub.nir", whole.subarray(0, 10)), /is damaged/);
  const random = new Random("damage");
  const used = [...whole.keys()].filter((at) => whole[at] !== 0);
  let refused = 0;
  for (let trial = 0; trial < 300; trial++) {
    const bytes = whole.slice();
    bytes[used[random.index(used.length)] + random.index(4)] = random.index(256);
    await loadNetwork(folder.write("damaged.nir", bytes)).catch((error) => {
      assert.ok(error instanceof InputError, error.stack);
      refused++;
    });
  }
  assert.ok(refused > 30, `${refused}`);
});
