import { type DacDesign, EXPLORE, type Wiring } from "./design.ts";

export const WORKGROUP = 64;

/** Where things lie in the state buffer, in words. The reflexes come first, and then each model's block. */
export interface Layout {
  readonly first_block: number;
  readonly block: number;
  /** Within a block, after the weights. */
  readonly potentials: number;
  readonly inhibitory: number;
  readonly step: number;
  /** The size of one model's sensors and stimuli in one step. The other buffer has the step count, these, and the actions. */
  readonly record: number;
}

export function layOut({ sensors }: DacDesign, { cells, reflexes }: Wiring): Layout {
  const potentials = cells * sensors;
  const inhibitory = potentials + cells;
  const step = inhibitory + 1;
  return { first_block: reflexes.length, block: step + 1, potentials, inhibitory, step, record: sensors + cells };
}

/** The three passes of one step, as `Dac` has them. Each is dispatched with one row of workgroups for each model. */
export function shaders(design: DacDesign, wiring: Wiring, models: number): Record<"sense" | "learn" | "act", string> {
  const { appetitive, aversive, inhibitory, transduction, prediction, forgetting = 0, action_threshold } = design;
  const at = layOut(design, wiring);
  const f32 = (value: number): string => `f32(${value.toExponential()})`;
  const byPopulation = (name: string, of: (population: typeof appetitive) => number): string =>
    `fn ${name}(i: u32) -> f32 { return select(${f32(of(aversive))}, ${f32(of(appetitive))}, i < APPETITIVE); }`;
  const pass = (threads: number, body: string): string => `
    @group(0) @binding(0) var<storage, read_write> state: array<f32>;
    @group(0) @binding(1) var<storage, read_write> records: array<f32>;
    const N = ${design.sensors}u;
    const CELLS = ${wiring.cells}u;
    const APPETITIVE = ${wiring.appetitive_cells}u;
    const ACTIONS = ${wiring.actions}u;
    var<workgroup> sums: array<f32, ${WORKGROUP}>;
    ${byPopulation("threshold", (each) => each.threshold)}
    ${byPopulation("inhibition", (each) => each.inhibition)}
    ${byPopulation("learning_rate", (each) => each.learning_rate)}
    ${byPopulation("size", (each) => each.reflexes.length)}
    fn transduce(at: u32) -> f32 { return exp(-${f32(transduction)} * records[at]); }
    @compute @workgroup_size(${threads})
    fn main(@builtin(workgroup_id) group: vec3u, @builtin(local_invocation_index) thread: u32) {
      let w = ${at.first_block}u + group.y * ${at.block}u;
      let v = w + ${at.potentials}u;
      let record = 1u + (u32(state[w + ${at.step}u]) * ${models}u + group.y) * ${at.record}u;
      ${body}
    }`;
  return {
    sense: pass(
      WORKGROUP,
      `let i = group.x;
      var sum = 0.0;
      for (var j = thread; j < N; j += ${WORKGROUP}u) { sum += state[w + i * N + j] * transduce(record + j); }
      sums[thread] = sum;
      workgroupBarrier();
      if (thread > 0u) { return; }
      for (var k = 1u; k < ${WORKGROUP}u; k++) { sum += sums[k]; }
      let inhibited = f32(state[w + ${at.inhibitory}u] > ${f32(inhibitory.threshold)});
      state[v + i] = sum + records[record + N + i] - inhibition(i) * inhibited;`,
    ),
    learn: pass(
      WORKGROUP,
      `let j = group.x * ${WORKGROUP}u + thread;
      if (j >= N) { return; }
      var e = 0.0;
      for (var i = 0u; i < CELLS; i++) { e += state[w + i * N + j] * state[v + i] / size(i); }
      let u = transduce(record + j);
      for (var i = 0u; i < CELLS; i++) {
        let change = learning_rate(i) * state[v + i] * (u - ${f32(prediction)} * e);
        state[w + i * N + j] = max(0.0, (1.0 - ${f32(forgetting)} * u) * state[w + i * N + j] + change);
      }`,
    ),
    act: pass(
      1,
      `var averse = 0.0;
      for (var i = APPETITIVE; i < CELLS; i++) { averse += f32(state[v + i] > threshold(i)) / size(i); }
      state[w + ${at.inhibitory}u] =
        ${f32(inhibitory.persistence)} * state[w + ${at.inhibitory}u] + ${f32(inhibitory.gain)} * averse;
      var winner = ${f32(EXPLORE)};
      var highest = ${f32(action_threshold)};
      var strongest = 3e38;
      for (var l = 0u; l < ACTIONS; l++) {
        var r = 0.0;
        var graded = 0.0;
        for (var i = 0u; i < CELLS; i++) {
          let input = state[i * ACTIONS + l] * f32(state[v + i] > threshold(i));
          r += input;
          graded += input * state[v + i];
        }
        if (r > highest || (r == highest && graded > strongest)) { winner = f32(l); highest = r; strongest = graded; }
      }
      records[1u + u32(records[0]) * ${
        models * at.record
      }u + u32(state[w + ${at.step}u]) * ${models}u + group.y] = winner;
      state[w + ${at.step}u] = f32((u32(state[w + ${at.step}u]) + 1u) % u32(records[0]));`,
    ),
  };
}
