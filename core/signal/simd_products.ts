/** A product takes this many values at a time, so its length is rounded up to a multiple. */
export const LANES = 8;
const PAGE_BYTES = 65_536;

// The function is so short that it is encoded here: loading an assembler would add 0.1 s to every start.
const A = 0;
const B = 1;
const END = 2;
const SUM = 3;
const OTHER_SUM = 4;
const I32 = 0x7f;
const F32 = 0x7d;
const V128 = 0x7b;
const I32_ADD = 0x6a;
const I32_LT_U = 0x49;
const F32_ADD = 0x92;
const F32X4_ADD = [0xfd, 0xe4, 1];
const F32X4_MUL = [0xfd, 0xe6, 1];
type Code = number | Code[];
const get = (local: number): Code => [0x20, local];
const set = (local: number, value: Code): Code => [value, 0x21, local];
const load = (local: number, offset: number): Code => [get(local), 0xfd, 0, 2, offset];
const lane = (index: number): Code => [get(SUM), 0xfd, 0x1f, index];
const advance = (local: number): Code => set(local, [get(local), 0x41, 4 * LANES, I32_ADD]);
const repeat = (body: Code, whilst: Code): Code => [0x03, 0x40, body, whilst, 0x0d, 0, 0x0b];
const flat = (code: Code): number[] => typeof code === "number" ? [code] : code.flatMap(flat);
/** Every length here is under 128, and so takes one byte. */
const sized = (...code: Code[]): Code => [flat(code).length, code];
const name = (text: string): Code => sized([...new TextEncoder().encode(text)]);

const accumulate = (sum: number, offset: number): Code =>
  set(sum, [get(sum), load(A, offset), load(B, offset), F32X4_MUL, F32X4_ADD]);

/** `product(a, b, end)`, of the floats from byte `a` to byte `end` with those from byte `b`. */
const PRODUCT: Code = [
  repeat([accumulate(SUM, 0), accumulate(OTHER_SUM, 16), advance(A), advance(B)], [get(A), get(END), I32_LT_U]),
  set(SUM, [get(SUM), get(OTHER_SUM), F32X4_ADD]),
  [lane(0), lane(1), F32_ADD, lane(2), lane(3), F32_ADD, F32_ADD],
];
const MODULE: Code = [
  [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0],
  // The sections, of one entry each but for the exports: types, functions, memories, exports and code.
  [1, sized(1, 0x60, sized(I32, I32, I32), sized(F32))],
  [3, sized(1, 0)],
  [5, sized(1, 0, 1)],
  [7, sized(2, name("product"), 0, 0, name("memory"), 2, 0)],
  [10, sized(1, sized([1, 2, V128], PRODUCT, 0x0b))],
];

interface Exports {
  readonly memory: WebAssembly.Memory;
  product(a: number, b: number, end: number): number;
}

/** The console's pages resample a voice too. Their security policy lets nothing be compiled, so they get a plain loop. */
function instantiate(): Exports {
  if ("Deno" in globalThis) {
    return new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(flat(MODULE)))).exports as never;
  }
  const memory = new WebAssembly.Memory({ initial: 1 });
  let floats: Float32Array = new Float32Array(0);
  const product = (a: number, b: number, end: number): number => {
    // Growing the memory empties its views.
    if (floats.length === 0) floats = new Float32Array(memory.buffer);
    let sum = 0;
    for (; a < end; a += 4, b += 4) sum += floats[a >> 2] * floats[b >> 2];
    return sum;
  };
  return { memory, product };
}

/** Dot products between parts of two arrays, in WebAssembly SIMD and so in 32 bits. */
export class SimdProducts {
  #exports: Exports | undefined;
  #floats: Float32Array = new Float32Array(0);
  #fixed: Float32Array | undefined;
  #passingAt = 0;

  /** Copies both, each with zeros after it; but not a `fixed` that it has already, so that must never change. */
  take(fixed: Float32Array, passing: Float32Array): void {
    this.#exports ??= instantiate();
    const { memory } = this.#exports;
    const at = LANES * Math.ceil(fixed.length / LANES + 1);
    this.#passingAt = at;
    const end = at + passing.length;
    if (end + LANES > this.#floats.length) {
      memory.grow(Math.max(0, Math.ceil((4 * (end + LANES) - memory.buffer.byteLength) / PAGE_BYTES)));
      this.#floats = new Float32Array(memory.buffer);
    }
    if (fixed !== this.#fixed) this.#floats.fill(0, fixed.length, at).set(fixed);
    this.#fixed = fixed;
    this.#floats.fill(0, end, end + LANES).set(passing, at);
  }

  /** The dot product of `count` values from `i` in `fixed` and `j` in `passing`. One must have zeros up to the lane. */
  product(i: number, j: number, count: number): number {
    return this.#exports!.product(4 * i, 4 * (this.#passingAt + j), 4 * (i + count));
  }

  /** Fills `out` with the product of each row of the fixed one with the whole of the other, which is a row long. */
  rows(width: number, out: Float32Array): Float32Array {
    const { product } = this.#exports!;
    const at = 4 * this.#passingAt;
    const rowBytes = 4 * width;
    for (let row = 0; row < out.length; row++) out[row] = product(row * rowBytes, at, (row + 1) * rowBytes);
    return out;
  }
}
