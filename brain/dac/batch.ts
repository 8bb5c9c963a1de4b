import { Failure, InputError } from "../../core/errors.ts";
import { Device, findAdapter } from "../gpu/device.ts";
import type { DacState } from "./dac.ts";
import { checkLength, type DacDesign, wire } from "./design.ts";
import { type Layout, layOut, shaders, WORKGROUP } from "./shaders.ts";

/** WebGPU's limit on a dispatch, in each direction. */
const MAX_WORKGROUPS = 65_535;
/** Longer runs are sent in parts of about this size, or of this many steps. */
const PART = { words: 1 << 22, steps: 256 };

/**
 * Many DAC models of one design, or one large one, stepped together on the GPU.
 *
 * @example
 * ```ts
 * import assert from "node:assert/strict";
 * import { DacBatch } from "innervate";
 *
 * const design = {
 *   sensors: 1,
 *   appetitive: { reflexes: [[1, 0]], threshold: 0.3, inhibition: 2, learning_rate: 0.1 },
 *   aversive: { reflexes: [[0, 1]], threshold: 0.3, inhibition: 0, learning_rate: 0.1 },
 *   inhibitory: { persistence: 0.5, gain: 1, threshold: 0.4 },
 *   transduction: 1,
 *   prediction: 0.5,
 *   action_threshold: 0.5,
 * };
 * using batch = await DacBatch.open(design, 2);
 * // In one step, the first model is given food and the second pain.
 * const actions = await batch.run(Float32Array.of(0, 1, 0, 0, 0, 1));
 * assert.deepEqual([...actions], [0, 1]);
 * ```
 */
export class DacBatch implements Disposable {
  readonly #device: Device;
  readonly #models: number;
  readonly #layout: Layout;
  readonly #state: GPUBuffer;
  readonly #records: GPUBuffer;
  readonly #partSteps: number;
  readonly #passes: ((pass: GPUComputePassEncoder) => void)[];

  private constructor(device: Device, design: DacDesign, models: number) {
    const wiring = wire(design);
    this.#layout = layOut(design, wiring);
    const { first_block, block, record } = this.#layout;
    const columns = Math.ceil(design.sensors / WORKGROUP);
    const words = first_block + models * block;
    if (4 * words > device.bindingBytes || Math.max(models, columns, wiring.cells) > MAX_WORKGROUPS) {
      throw new InputError(`${models} DAC models of ${block} numbers each are too many for this GPU`);
    }
    this.#device = device;
    this.#models = models;
    this.#partSteps = Math.max(1, Math.min(PART.steps, Math.floor(PART.words / (models * record))));
    this.#state = device.buffer(words);
    this.#records = device.buffer(1 + this.#partSteps * models * (record + 1));
    device.write(this.#state, 0, wiring.reflexes);
    const groups = [device.bind(0, this.#state, this.#records)];
    const { sense, learn, act } = shaders(design, wiring, models);
    this.#passes = [
      device.program(sense, groups, wiring.cells, models),
      device.program(learn, groups, columns, models),
      device.program(act, groups, 1, models),
    ];
  }

  static async open(design: DacDesign, models = 1): Promise<DacBatch> {
    if (!Number.isInteger(models) || models < 1) throw new InputError(`a batch needs at least 1 model, not ${models}`);
    const adapter = await findAdapter();
    if (adapter === undefined) throw new Failure("there is no GPU that WebGPU can use; step `Dac` on the CPU");
    using stack = new DisposableStack();
    const device = stack.use(await Device.open(adapter));
    const batch = await device.checked(() => new DacBatch(device, design, models));
    stack.move();
    return batch;
  }

  /**
   * `inputs` has, for each step and within it for each model, the sensors and then the stimuli. Resolves to the actions
   * in the same order. A read from the GPU takes 10 ms or more, so give many steps at once where they are known.
   */
  async run(inputs: Float32Array): Promise<Int32Array> {
    const stride = this.#models * this.#layout.record;
    checkLength("inputs", inputs, stride * Math.ceil(inputs.length / stride));
    const parts: Promise<Uint32Array>[] = [];
    for (let at = 0; at < inputs.length; at += this.#partSteps * stride) {
      const part = inputs.subarray(at, at + this.#partSteps * stride);
      const steps = part.length / stride;
      this.#device.write(this.#records, 0, Float32Array.of(steps));
      this.#device.write(this.#records, 1, part);
      parts.push(this.#device.submit((encoder) => {
        const pass = encoder.beginComputePass();
        for (let step = 0; step < steps; step++) this.#passes.forEach((dispatch) => dispatch(pass));
        pass.end();
      }, [[this.#records, 1 + part.length, steps * this.#models]]));
    }
    return Int32Array.from((await Promise.all(parts)).flatMap(({ buffer }) => [...new Float32Array(buffer)]));
  }

  async save(model: number): Promise<DacState> {
    const { block, potentials, inhibitory } = this.#layout;
    const { buffer } = await this.#device.submit(() => {}, [[this.#state, this.#blockOf(model), block]]);
    const words = new Float32Array(buffer);
    return { weights: [...words.subarray(0, potentials)], inhibitory: words[inhibitory] };
  }

  restore(model: number, { weights, inhibitory }: DacState): void {
    checkLength("weights", weights, this.#layout.potentials);
    this.#device.write(this.#state, this.#blockOf(model), Float32Array.from(weights));
    this.#device.write(this.#state, this.#blockOf(model) + this.#layout.inhibitory, Float32Array.of(inhibitory));
  }

  [Symbol.dispose](): void {
    this.#device[Symbol.dispose]();
  }

  #blockOf(model: number): number {
    if (!Number.isInteger(model) || model < 0 || model >= this.#models) {
      throw new InputError(`the batch has models 0 to ${this.#models - 1}, and no ${model}`);
    }
    return this.#layout.first_block + model * this.#layout.block;
  }
}
