// One of the CPU back end's further threads. It runs up to each goal that the first thread announces.

export interface WorkerStart {
  readonly module: WebAssembly.Module;
  readonly memory: WebAssembly.Memory;
  readonly thread: number;
  /** Three words: a count of orders, and the latest order's first step and number of steps. None means stop. */
  readonly goalAt: number;
}

const scope = self as unknown as Worker;

scope.onmessage = ({ data: { module, memory, thread, goalAt } }: MessageEvent<WorkerStart>) => {
  const exports = new WebAssembly.Instance(module, { host: { memory } }).exports as Record<string, CallableFunction>;
  const order = new Int32Array(memory.buffer, goalAt, 3);
  const run = exports[`run_${thread}`];
  scope.postMessage("ready");
  for (let seen = 0;; seen = seen + 1 | 0) {
    exports.await(goalAt, seen);
    const [, step, steps] = order;
    if (steps === 0) return self.close();
    run(step, step + steps | 0);
  }
};
