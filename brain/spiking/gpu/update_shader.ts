import { HASH } from "../kernel/functions.ts";
import type { Kernel, Operation, Place, Value } from "../kernel/value.ts";
import type { PopulationPlan } from "../network/plan.ts";
import { type GpuLayout, literal, PRELUDE, RECORD_STEPS, WORKGROUP } from "./layout.ts";

const INFIX: Partial<Record<Operation, string>> = {
  add: "+",
  sub: "-",
  mul: "*",
  div: "/",
  above: ">",
  atLeast: ">=",
  and: "&",
  or: "|",
  xor: "^",
};
const CALLS: Partial<Record<Operation, string>> = { not: "!", bitsOf: "bitcast<u32>", fromBits: "bitcast<f32>" };

/** Lowers a kernel to a shader in which each invocation steps one neuron. */
export function updateShader(
  kernel: Kernel,
  population: PopulationPlan,
  layout: GpuLayout,
  seeds: readonly number[],
): string {
  const { first, count, stride } = population;
  const lines: string[] = [];
  const names = new Map<Value, string>();
  const cell = ({ at, depth }: Place): string =>
    `state[${at}u + ${depth ? `(now & ${depth - 1}u) * ${stride}u + ` : ""}i]`;

  const lower = (value: Value): string => {
    const { operation, operands, type, number } = value;
    if (operation === "constant") return type === "float" ? literal(number) : `${number >>> 0}u`;
    if (names.has(value)) return names.get(value)!;
    const [a, b, c] = operands.map(lower);
    const texts: Partial<Record<Operation, () => string>> = {
      load: () => cell(value.place!),
      index: () => `${first}u + i`,
      key: () => `mixed(now + ${seeds[number]}u)`,
      select: () => `select(${c}, ${b}, ${a})`,
      rarely: () => `select(${c}, ${b}, ${a})`,
      shiftLeft: () => `${a} << ${number}u`,
      shiftRight: () => `${a} >> ${number}u`,
      toFloat: () => `f32(bitcast<i32>(${a}))`,
    };
    const text = texts[operation]?.() ??
      (INFIX[operation]
        ? `${a} ${INFIX[operation]} ${b}`
        : `${CALLS[operation] ?? operation}(${[a, b].filter(Boolean).join(", ")})`);
    names.set(value, `x${names.size}`);
    lines.push(`let ${names.get(value)} = ${text};`);
    return names.get(value)!;
  };
  const assignments = (stores: Kernel["stores"]): string =>
    stores.map(([place, value]) => `${cell(place)} = ${lower(value)};`).join("\n");
  const fired = lower(kernel.fired);
  const stores = assignments(kernel.stores);
  const resets = assignments(kernel.resets);

  const arrivals = layout.sums.filter((sum) => sum.population === population).map(({ stateAt, at, unit }) =>
    `state[${stateAt}u + i] += f32(bitcast<i32>(atomicExchange(&events[${at}u + i], 0u))) * ${literal(unit)};`
  );
  const list = layout.lists.get(population)!;
  return `${PRELUDE}
    fn mixed(x0: u32) -> u32 {
      let x1 = (x0 ^ (x0 >> 16u)) * ${HASH.first}u;
      let x2 = (x1 ^ (x1 >> 15u)) * ${HASH.second}u;
      return x2 ^ (x2 >> 16u);
    }
    @compute @workgroup_size(${WORKGROUP})
    fn main(@builtin(global_invocation_id) id: vec3u, @builtin(num_workgroups) grid: vec3u) {
      let i = id.x + id.y * grid.x * ${WORKGROUP}u;
      if (i >= ${count}u) { return; }
      let now = atomicLoad(&events[0]);
      ${arrivals.join("\n")}
      ${lines.join("\n")}
      ${stores}
      if (${fired}) {
        ${resets}
        let list = ${list.at}u + (now & ${list.depth - 1}u) * ${count + 1}u;
        atomicStore(&events[list + 1u + atomicAdd(&events[list], 1u)], i);
        let neuron = ${first}u + i;
        let row = (now - atomicLoad(&events[1])) % ${RECORD_STEPS}u;
        atomicOr(&events[${layout.recordAt}u + row * ${layout.rowWords}u + (neuron >> 5u)], 1u << (neuron & 31u));
      }
    }`;
}

/** Ends a step: counts it, and empties the lists that the next will fill. */
export function tickShader({ lists }: GpuLayout): string {
  const clears = [...lists].map(([{ count }, { at, depth }]) =>
    `atomicStore(&events[${at}u + (next & ${depth - 1}u) * ${count + 1}u], 0u);`
  );
  return `${PRELUDE}
    @compute @workgroup_size(1)
    fn main() {
      let next = atomicAdd(&events[0], 1u) + 1u;
      ${clears.join("\n")}
    }`;
}
