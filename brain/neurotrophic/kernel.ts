// The two passes over a map's synapses, as WebAssembly with SIMD, written for one shape of map.
import { assemble, PAGE_BYTES } from "../wasm/assemble.ts";
import { add, f32, func, op, set, upTo, word } from "../wasm/text.ts";
import { EPSILON } from "./design.ts";
import { LANES, type Wiring } from "./wiring.ts";

const FLOAT = 4;
const VECTOR = FLOAT * LANES;
/** A longer run is a loop. */
const MAX_UNROLLED = 8;

const PER_CELL = ["activity", "uptake", "kept", "gained", "outgoing"] as const;
const PER_TARGET = ["drive", "total", "demand", "supply"] as const;
type Name = typeof PER_CELL[number] | typeof PER_TARGET[number] | "corners" | "synapses";

export interface Kernel extends Readonly<Record<Name, Float32Array>> {
  /** For each target: drive = Σ s·activity, total = Σ s, and demand = Σ s·uptake. */
  gather(): void;
  /** Multiplies each s by kept + gained·supply, and adds it to its cell's outgoing. */
  grow(): void;
}

const modules = new Map<string, Promise<WebAssembly.Module>>();

export async function openKernel(wiring: Wiring): Promise<Kernel> {
  const lengths: [Name, number][] = [
    ...PER_CELL.map((name): [Name, number] => [name, wiring.cells]),
    ...[...PER_TARGET, "corners" as const].map((name): [Name, number] => [name, wiring.targets]),
    ["synapses", wiring.slots],
  ];
  let bytes = 0;
  const at = {} as Record<Name, number>;
  for (const [name, length] of lengths) {
    at[name] = bytes;
    bytes = bytes + VECTOR * Math.ceil(length / LANES);
  }
  const pages = Math.ceil(bytes / PAGE_BYTES);
  const text = `(module (memory (export "memory") ${pages} ${pages}) ${functions(wiring, at)})`;
  if (!modules.has(text)) modules.set(text, assemble(text));
  const { exports } = await WebAssembly.instantiate(await modules.get(text)!);
  const { buffer } = exports.memory as WebAssembly.Memory;
  new Int32Array(buffer, at.corners).set(wiring.corners.map((cell) => FLOAT * cell));
  const arrays = lengths.map(([name, length]) => [name, new Float32Array(buffer, at[name], length)]);
  return { ...Object.fromEntries(arrays), gather: exports.gather, grow: exports.grow };
}

function functions({ targets, rows, run, pitch }: Wiring, at: Record<Name, number>): string {
  const load = (address: string, offset: number): string => op(`v128.load offset=${offset}`, address);
  const plus = (a: string, b: string): string => op("f32x4.add", a, b);
  const times = (a: string, b: string): string => op("f32x4.mul", a, b);
  const lane = (vector: string, i: number): string => op(`f32x4.extract_lane ${i}`, vector);
  const sumOf = (vector: string): string =>
    op("f32.add", ...[0, 2].map((i) => op("f32.add", lane(vector, i), lane(vector, i + 1))));
  const advance = (local: string, by: number): string => set(local, add(local, by));

  /** `body` gets the offset from `$slot` and `$cell` of one vector, which `$v_s` then holds. */
  const overArbor = (body: (offset: number) => string[]): string => {
    const vector = (offset: number): string[] => [set("$v_s", load("$slot", at.synapses + offset)), ...body(offset)];
    const row = run / LANES <= MAX_UNROLLED
      ? [...Array.from({ length: run / LANES }, (_, i) => vector(VECTOR * i)).flat(), advance("$slot", FLOAT * run)]
      : [
        set("$end", add("$slot", FLOAT * run)),
        upTo("$slot", "$end", VECTOR, ...vector(0), advance("$cell", VECTOR)),
        advance("$cell", -FLOAT * run),
      ];
    return set("$cell", word("$target", at.corners)) + set("$row", 0) +
      upTo("$row", rows, 1, ...row, advance("$cell", FLOAT * pitch));
  };
  const overTargets = (name: string, ...body: string[]): string =>
    func(name, [], upTo("$target", FLOAT * targets, FLOAT, ...body));

  const sums = ["drive", "total", "demand"] as const;
  return overTargets(
    "gather",
    ...sums.map((name) => set(`$v_${name}`, op("f32x4.splat", f32(0)))),
    overArbor((offset) => [
      set("$v_drive", plus("$v_drive", times("$v_s", load("$cell", at.activity + offset)))),
      set("$v_total", plus("$v_total", "$v_s")),
      set("$v_demand", plus("$v_demand", times("$v_s", load("$cell", at.uptake + offset)))),
    ]),
    ...sums.map((name) => op(`f32.store offset=${at[name]}`, "$target", sumOf(`$v_${name}`))),
  ) + overTargets(
    "grow",
    set("$v_supply", op(`v128.load32_splat offset=${at.supply}`, "$target")),
    set("$v_least", op("f32x4.splat", f32(EPSILON))),
    overArbor((offset) => {
      const factor = plus(load("$cell", at.kept + offset), times(load("$cell", at.gained + offset), "$v_supply"));
      return [
        // An empty slot stays empty.
        set("$v_s", op("f32x4.pmax", times("$v_s", factor), op("f32x4.pmin", "$v_s", "$v_least"))),
        op(`v128.store offset=${at.synapses + offset}`, "$slot", "$v_s"),
        op(`v128.store offset=${at.outgoing + offset}`, "$cell", plus(load("$cell", at.outgoing + offset), "$v_s")),
      ];
    }),
  );
}
