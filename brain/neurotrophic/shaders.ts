// One step of equation 2.8 as three WGSL dispatches, written for one design.
import { diffusionAlong, EPSILON } from "./design.ts";
import type { Wiring } from "./wiring.ts";

export const WORKGROUP = 64;

/** The state buffer, in words. `tables` is what never changes, and starts it. */
export interface Layout {
  readonly tables: Float32Array;
  readonly at: Readonly<Record<Part, number>>;
  readonly words: number;
}
type Part = typeof TABLES[number] | typeof VALUES[number];
const TABLES = ["across", "down", "columns", "lines", "corners", "cells"] as const;
const VALUES = ["means", "synapses", "activity", "uptake", "released", "demand"] as const;

export function layOut(wiring: Wiring): Layout {
  const { design: { afferents, targets, diffusion, arbor = Infinity }, cells } = wiring;
  const [across, down] = targets.map((length) => diffusionAlong(length, diffusion).weights);
  // For each column or line of afferents, the first of the targets' that hears it and the one after the last.
  const [columns, lines] = [0, 1].map((axis) => {
    const homes = Array.from(
      { length: targets[axis] },
      (_, i) => Math.round(wiring.homeOf(axis === 0 ? i : i * targets[0])[axis]),
    );
    const before = (place: number): number => homes.filter((home) => home < place).length;
    return Array.from({ length: afferents[axis] }, (_, i) => [before(i - arbor / 2), before(i + arbor / 2)]).flat();
  });
  const fixed = [across, down, columns, lines, wiring.corners, wiring.cellOf];
  const lengths = [...fixed.map(({ length }) => length), wiring.afferents, wiring.slots, cells, cells];
  const at = {} as Record<Part, number>;
  let words = 0;
  for (const [i, part] of [...TABLES, ...VALUES].entries()) {
    at[part] = words;
    words += lengths[i] ?? wiring.targets;
  }
  const tables = new Float32Array(at.means);
  fixed.forEach((table, i) => tables.set(table, at[TABLES[i]]));
  return { tables, at, words };
}

/** `inputs` holds the number of the step in hand, and then for each step 1/averaging and the activities. */
export function shaders(wiring: Wiring, { at }: Layout): Record<"afferents" | "gather" | "grow", string> {
  const { design, afferents, targets, rows, run, pitch } = wiring;
  const [width, height] = design.afferents;
  const [columns, lines] = design.targets;
  const [across, down] = design.targets.map((length) => diffusionAlong(length, design.diffusion));
  const real = (value: number): string => `f32(${value.toExponential()})`;
  const shader = (count: number, body: string): string => `
    @group(0) @binding(0) var<storage, read_write> state: array<f32>;
    @group(0) @binding(1) var<storage, read_write> inputs: array<f32>;
    fn whole(at: i32) -> i32 { return i32(state[at]); }
    @compute @workgroup_size(${WORKGROUP}) fn main(@builtin(global_invocation_id) id: vec3u) {
      let i = i32(id.x);
      if (i >= ${count}) { return; }
      ${body}
    }`;
  const overArbor = (body: string): string => `
    let corner = whole(${at.corners} + i);
    for (var k = 0; k < ${rows * run}; k++) {
      let cell = corner + k / ${run} * ${pitch} + k % ${run};
      let slot = ${at.synapses} + i * ${rows * run} + k;
      let s = state[slot];
      ${body}
    }`;
  return {
    afferents: shader(
      afferents,
      `let cell = whole(${at.cells} + i);
      let column = ${at.columns} + 2 * (i % ${width});
      let line = ${at.lines} + 2 * (i / ${width} % ${height});
      var outgoing = 0.0;
      for (var y = whole(line); y < whole(line + 1); y++) {
        for (var x = y * ${columns} + whole(column); x < y * ${columns} + whole(column + 1); x++) {
          let k = cell - whole(${at.corners} + x);
          outgoing += state[${at.synapses} + x * ${rows * run} + ${
        rows > 1 ? `k / ${pitch} * ${run} + k % ${pitch}` : "k"
      }];
        }
      }
      let record = 1 + i32(inputs[0]) * ${afferents + 1};
      let a = inputs[record + 1 + i];
      let mean = max(${real(EPSILON)}, state[${at.means} + i] + inputs[record] * (a - state[${at.means} + i]));
      state[${at.means} + i] = mean;
      state[${at.activity} + cell] = a;
      state[${at.uptake} + cell] = (${real(design.resting_uptake)} + a) * mean / (outgoing + ${real(EPSILON)});`,
    ),
    gather: shader(
      targets,
      `var sums = vec3f();
      ${overArbor(`sums += s * vec3f(state[${at.activity} + cell], 1, state[${at.uptake} + cell]);`)}
      state[${at.released} + i] = ${real(design.resting_release)} + ${real(design.active_release)} * sums.x / sums.y;
      state[${at.demand} + i] = sums.z;
      if (i == 0) { inputs[0] += 1; }`,
    ),
    grow: shader(
      targets,
      `let x = i % ${columns};
      let y = i / ${columns};
      var supply = 0.0;
      for (var v = max(0, y - ${down.reach}); v <= min(${lines - 1}, y + ${down.reach}); v++) {
        for (var u = max(0, x - ${across.reach}); u <= min(${columns - 1}, x + ${across.reach}); u++) {
          supply += state[${at.down + down.reach} + y * ${down.taps} + v - y] *
            state[${
        at.across + across.reach
      } + x * ${across.taps} + u - x] * state[${at.released} + v * ${columns} + u];
        }
      }
      supply /= state[${at.demand} + i];
      ${
        overArbor(`let epsilon = ${real(design.rate)} + ${real(design.active_rate)} * state[${at.activity} + cell];
        state[slot] = max(s * (1 + epsilon * (state[${at.uptake} + cell] * supply - 1)), min(s, ${real(EPSILON)}));`)
      }`,
    ),
  };
}
