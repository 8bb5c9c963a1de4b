import { Failure } from "../../core/errors.ts";

export interface Order {
  readonly name: string;
  readonly job: unknown;
}

export type Word = { share: number } | { result: unknown } | { error: string };

export interface PoolOptions {
  readonly threads: number;
  progress(share: number): void;
  readonly signal: AbortSignal;
}

/** Runs an experiment's jobs in Workers. Resolves to each job joined with its result, in order. */
export async function runJobs(name: string, jobs: readonly unknown[], options: PoolOptions): Promise<object[]> {
  const { threads, progress, signal } = options;
  const runs: object[] = [];
  const shares = jobs.map(() => 0);
  const queue = jobs.entries();
  const workers = jobs.slice(0, threads).map(() => new Worker(import.meta.resolve("./worker.ts"), { type: "module" }));
  const { promise: failed, reject } = Promise.withResolvers<never>();
  signal.addEventListener("abort", () => reject(new Failure("interrupted")));

  const work = async (worker: Worker): Promise<void> => {
    worker.onerror = (event) => {
      event.preventDefault();
      reject(new Failure(event.message));
    };
    for (const [i, job] of queue) {
      const result = await new Promise((resolve) => {
        worker.onmessage = ({ data: word }: MessageEvent<Word>) => {
          if ("error" in word) return reject(new Failure(`the run ${JSON.stringify(job)} failed: ${word.error}`));
          shares[i] = "share" in word ? word.share : 1;
          progress(shares.reduce((sum, share) => sum + share) / jobs.length);
          if ("result" in word) resolve(word.result);
        };
        worker.postMessage({ name, job } satisfies Order);
      });
      runs[i] = Object.assign({}, job, result);
    }
  };
  try {
    await Promise.race([Promise.all(workers.map(work)), failed]);
    return runs;
  } finally {
    workers.forEach((worker) => worker.terminate());
  }
}
