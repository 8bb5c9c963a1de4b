import { Failure, InputError } from "../../core/errors.ts";
import { Random } from "../../core/random.ts";
import { Device, findAdapter } from "../gpu/device.ts";
import { completed, type MapDesign } from "./design.ts";
import { type Layout, layOut, shaders, WORKGROUP } from "./shaders.ts";
import { type MapState, Wiring } from "./wiring.ts";

/** WebGPU's limit on a dispatch. */
const MAX_WORKGROUPS = 65_535;
/** Longer runs are sent in parts of about this size, or of this many steps. */
const PART = { words: 1 << 22, steps: 256 };

/**
 * A `NeurotrophicMap` on the GPU. The same design and seed give the same map, but for rounding.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { GpuNeurotrophicMap, NeurotrophicMap } from "innervate";
 *
 * const design = { afferents: [4, 1], targets: [4, 1] } as const;
 * using onGpu = await GpuNeurotrophicMap.open(design);
 * await onGpu.run(Float32Array.of(1, 0, 0, 0));
 * const onCpu = await NeurotrophicMap.open(design);
 * onCpu.step([1, 0, 0, 0]);
 * assert.ok(Math.abs((await onGpu.save()).synapses[0] - onCpu.save().synapses[0]) < 1e-4);
 * ```
 */
export class GpuNeurotrophicMap implements Disposable {
  iterations = 0;
  readonly #device: Device;
  readonly #layout: Layout;
  readonly #state: GPUBuffer;
  readonly #inputs: GPUBuffer;
  readonly #partSteps: number;
  readonly #passes: ((pass: GPUComputePassEncoder) => void)[];

  private constructor(readonly wiring: Wiring, device: Device) {
    const { afferents, targets, cells } = wiring;
    const layout = layOut(wiring);
    this.#layout = layout;
    if (4 * layout.words > device.bindingBytes || Math.max(cells, targets) > MAX_WORKGROUPS * WORKGROUP) {
      throw new InputError(`a map of ${layout.words} numbers is too large for this GPU`);
    }
    this.#device = device;
    this.#partSteps = Math.max(1, Math.min(PART.steps, Math.floor(PART.words / afferents)));
    this.#state = device.buffer(layout.words);
    this.#inputs = device.buffer(1 + this.#partSteps * (afferents + 1));
    device.write(this.#state, 0, layout.tables);
    const groups = [device.bind(0, this.#state, this.#inputs)];
    const code = shaders(wiring, layout);
    this.#passes = ([[code.afferents, afferents], [code.gather, targets], [code.grow, targets]] as const)
      .map(([text, count]) => device.program(text, groups, Math.ceil(count / WORKGROUP)));
  }

  static async open(design: MapDesign, seed: number | string = 1): Promise<GpuNeurotrophicMap> {
    const wiring = new Wiring(completed(design));
    const adapter = await findAdapter();
    if (adapter === undefined) throw new Failure("there is no GPU that WebGPU can use; grow the map on the CPU");
    using stack = new DisposableStack();
    const device = stack.use(await Device.open(adapter));
    const map = await device.checked(() => new GpuNeurotrophicMap(wiring, device));
    map.restore(wiring.biased(new Random(seed)));
    stack.move();
    return map;
  }

  /** Takes the activities of one iteration after another. Waiting for the GPU takes 10 ms or more, so give many. */
  async run(activities: Float32Array): Promise<void> {
    const { afferents, design } = this.wiring;
    const count = Math.ceil(activities.length / afferents);
    this.wiring.checkActivity(activities, count);
    const parts: Promise<unknown>[] = [];
    for (let first = 0; first < count; first += this.#partSteps) {
      const steps = Math.min(this.#partSteps, count - first);
      const inputs = new Float32Array(1 + steps * (afferents + 1));
      for (let step = 0, at = 1; step < steps; step++, at += afferents + 1) {
        inputs[at] = 1 / Math.min(design.averaging, ++this.iterations);
        inputs.set(activities.subarray((first + step) * afferents, (first + step + 1) * afferents), at + 1);
      }
      this.#device.write(this.#inputs, 0, inputs);
      parts.push(this.#device.submit((encoder) => {
        const pass = encoder.beginComputePass();
        for (let step = 0; step < steps; step++) this.#passes.forEach((dispatch) => dispatch(pass));
        pass.end();
      }, first + steps < count ? [] : [[this.#inputs, 0, 1]]));
    }
    await Promise.all(parts);
  }

  async save(): Promise<MapState> {
    const { iterations, wiring: { afferents, slots } } = this;
    const { buffer } = await this.#device.submit(() => {}, [[this.#state, this.#layout.at.means, afferents + slots]]);
    const values = new Float32Array(buffer);
    return { iterations, means: values.subarray(0, afferents), synapses: values.subarray(afferents) };
  }

  restore(state: MapState): void {
    this.wiring.check(state);
    this.iterations = state.iterations;
    this.#device.write(this.#state, this.#layout.at.means, state.means);
    this.#device.write(this.#state, this.#layout.at.synapses, state.synapses);
  }

  [Symbol.dispose](): void {
    this.#device[Symbol.dispose]();
  }
}
