import { Failure } from "../../core/errors.ts";

export interface Adapter {
  readonly adapter: GPUAdapter;
  readonly name: string;
  /** It runs on the CPU, as llvmpipe does, and so is good only for testing. */
  readonly software: boolean;
}

/** Whether this thread has looked for an adapter, which loads the drivers. */
export let hasLoadedDrivers = false;

const LINUX_DEFAULTS = {
  // Otherwise OpenGL is loaded too, and libEGL frees a thread's state twice if that thread ends as the process exits.
  DENO_WEBGPU_BACKEND: "vulkan",
  // Without this, Mesa prints errors as it looks for a display, which computing does not need.
  XDG_RUNTIME_DIR: "/run",
};

export async function findAdapter(): Promise<Adapter | undefined> {
  hasLoadedDrivers = true;
  if (Deno.build.os === "linux") {
    for (const [name, value] of Object.entries(LINUX_DEFAULTS)) if (!Deno.env.has(name)) Deno.env.set(name, value);
  }
  const adapter = await navigator.gpu?.requestAdapter({ powerPreference: "high-performance" });
  if (!adapter) return undefined;
  const name = adapter.info.description || adapter.info.device || "unnamed";
  return {
    adapter,
    name,
    software: adapter.info.isFallbackAdapter || /llvmpipe|lavapipe|swiftshader|basic render/i.test(name),
  };
}

/** A range of a buffer, in words. */
export type Range = readonly [buffer: GPUBuffer, at: number, count: number];

/** Spare buffers for reading back. Making one for each read would leak until the garbage collector ran. */
const POOL_SIZE = 8;

/** A WebGPU device, in words and not bytes, whose errors become rejections. */
export class Device implements Disposable {
  /** The largest buffer that a shader can be given. */
  readonly bindingBytes: number;
  bytes = 0;
  readonly #gpu: GPUDevice;
  readonly #layouts: GPUBindGroupLayout[];
  readonly #pool: GPUBuffer[] = [];
  #fault: string | undefined;

  private constructor(gpu: GPUDevice) {
    this.#gpu = gpu;
    this.bindingBytes = Math.min(gpu.limits.maxStorageBufferBindingSize ?? 0, gpu.limits.maxBufferSize ?? 0);
    const layout = (...types: GPUBufferBindingType[]): GPUBindGroupLayout =>
      gpu.createBindGroupLayout({
        entries: types.map((type, binding) => ({ binding, visibility: GPUShaderStage.COMPUTE, buffer: { type } })),
      });
    this.#layouts = [layout("storage", "storage"), layout("read-only-storage", "storage", "read-only-storage")];
    gpu.lost.then(({ message }) => this.#fault ??= `it was lost: ${message}`);
    gpu.addEventListener("uncapturederror", (event) => {
      event.preventDefault();
      this.#fault ??= (event as GPUUncapturedErrorEvent).error.message;
    });
  }

  static async open({ adapter }: Adapter): Promise<Device> {
    const { maxStorageBufferBindingSize, maxBufferSize } = adapter.limits;
    return new Device(await adapter.requestDevice({ requiredLimits: { maxStorageBufferBindingSize, maxBufferSize } }));
  }

  /** Runs some set-up, and rejects if the GPU refuses any of it. */
  async checked<T>(work: () => T): Promise<T> {
    this.#gpu.pushErrorScope("validation");
    this.#gpu.pushErrorScope("out-of-memory");
    const result = work();
    const memory = await this.#gpu.popErrorScope();
    const validation = await this.#gpu.popErrorScope();
    if (memory) throw new Failure(`the GPU has no room for ${Math.round(this.bytes / 2 ** 20)} MB`);
    if (validation) throw new Failure(`the GPU refused the model: ${validation.message}`);
    return result;
  }

  buffer(words: number): GPUBuffer {
    const size = 4 * Math.max(1, words);
    this.bytes += size;
    return this.#gpu.createBuffer({
      size,
      usage: GPUBufferUsage.STORAGE | GPUBufferUsage.COPY_SRC | GPUBufferUsage.COPY_DST,
    });
  }

  write(buffer: GPUBuffer, at: number, values: Float32Array | Uint32Array): void {
    if (values.length > 0) this.#gpu.queue.writeBuffer(buffer, 4 * at, values as Uint32Array<ArrayBuffer>);
  }

  bind(group: 0 | 1, ...buffers: GPUBuffer[]): GPUBindGroup {
    const entries = buffers.map((buffer, binding) => ({ binding, resource: { buffer } }));
    return this.#gpu.createBindGroup({ layout: this.#layouts[group], entries });
  }

  /** Compiles a shader, and returns a function that adds its dispatch to a pass. */
  program(code: string, groups: GPUBindGroup[], x: number, y = 1): (pass: GPUComputePassEncoder) => void {
    const pipeline = this.#gpu.createComputePipeline({
      layout: this.#gpu.createPipelineLayout({ bindGroupLayouts: this.#layouts.slice(0, groups.length) }),
      compute: { module: this.#gpu.createShaderModule({ code }), entryPoint: "main" },
    });
    return (pass) => {
      pass.setPipeline(pipeline);
      groups.forEach((group, i) => pass.setBindGroup(i, group));
      pass.dispatchWorkgroups(x, y);
    };
  }

  /** Submits some work at once, and resolves to the ranges as it left them. Later submissions need not wait for that. */
  async submit(encode: (encoder: GPUCommandEncoder) => void, ranges: readonly Range[] = []): Promise<Uint32Array> {
    const bytes = 4 * ranges.reduce((sum, [, , count]) => sum + count, 0);
    const encoder = this.#gpu.createCommandEncoder();
    encode(encoder);
    const staging = bytes > 0 ? this.#staging(bytes) : undefined;
    let offset = 0;
    for (const [buffer, at, count] of staging ? ranges : []) {
      encoder.copyBufferToBuffer(buffer, 4 * at, staging!, offset, 4 * count);
      offset += 4 * count;
    }
    this.#gpu.queue.submit([encoder.finish()]);
    if (staging === undefined) return new Uint32Array();
    await staging.mapAsync(GPUMapMode.READ, 0, bytes).catch((error) => this.#fault ??= error.message);
    if (this.#fault) throw new Failure(`the GPU failed: ${this.#fault}`);
    const words = new Uint32Array(staging.getMappedRange(0, bytes).slice(0));
    staging.unmap();
    if (this.#pool.push(staging) > POOL_SIZE) this.#pool.shift()!.destroy();
    return words;
  }

  [Symbol.dispose](): void {
    this.#gpu.destroy();
  }

  #staging(bytes: number): GPUBuffer {
    const spare = this.#pool.findIndex(({ size }) => size >= bytes);
    if (spare >= 0) return this.#pool.splice(spare, 1)[0];
    return this.#gpu.createBuffer({ size: bytes, usage: GPUBufferUsage.MAP_READ | GPUBufferUsage.COPY_DST });
  }
}
