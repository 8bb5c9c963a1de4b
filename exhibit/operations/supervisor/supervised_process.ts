import { Backoff } from "../../../core/backoff.ts";
import type { Cancel, Clock } from "../../../core/clock.ts";
import { causeOf } from "../../../core/errors.ts";
import type { Log } from "../../../core/log.ts";
import type { ProcessState } from "../../../mqtt/topics/hosts.ts";
import type { Report, SafeState } from "./protocol.ts";
import { LOOK_MS, Silence } from "./silence.ts";
import type { Run } from "./subprocess.ts";

/** Without a heartbeat: while it runs, while it starts, and once it has been asked to stop. */
const PATIENCE_MS = { running: 3000, starting: 120_000, stopping: 6000 };
/** For a running process whose devices hold their outputs. The rest of a second is for making them safe. */
const STALL_MS = 700;
/** A run that lasts this long once it is ready was a healthy one. */
export const HEALTHY_MS = 10_000;
/** So many unhealthy runs in a row are a boot loop. */
export const BOOT_LOOP = 6;
/** After a boot loop, the next try comes this much later. */
export const SAFE_MODE_MS = 300_000;

export type Failed = Extract<Report, { type: "failed" }>;

export interface SupervisedProcessOptions {
  readonly clock: Clock;
  readonly log: Log;
  run(restarts: number, heard: (report: Report) => void): Run;
  /** Nothing works without it, so it has no safe mode. */
  readonly vital?: boolean;
  /** Makes its devices safe after a run that did not stop in order. The next run waits for that. */
  lost?(states: readonly SafeState[]): Promise<void>;
  changed(): void;
}

/** Keeps one process running: starts it again when it dies or hangs, ever more slowly, and rests it after a boot loop. */
export class SupervisedProcess {
  state: ProcessState = "standing-by";
  restarts = 0;
  /** Why the last run ended. */
  cause = "";
  /** What the last run said of that, if it said anything. */
  failure: Failed | undefined;
  page: string | undefined;
  #run: Run | undefined;
  #ready_ms = Infinity;
  #silence = new Silence();
  #wanted = false;
  #isRestarting = false;
  #failures = 0;
  #cancelWait: Cancel | undefined;
  #finished: Promise<void> = Promise.resolve();
  readonly #backoff = new Backoff({ first_ms: 100, longest_ms: 5000 });

  constructor(readonly name: string, private readonly options: SupervisedProcessOptions) {}

  get pid(): number | undefined {
    return this.#run?.pid;
  }

  /** For how long it has been running, or 0. */
  get steady_ms(): number {
    return Math.max(0, this.options.clock.now_ms() - this.#ready_ms);
  }

  /** At once, whatever went before. */
  async start(): Promise<void> {
    await this.stop();
    if (this.#wanted) return;
    this.#wanted = true;
    this.#failures = 0;
    this.#backoff.reset();
    this.#finished = this.#attempt();
  }

  /** Resolves once the process has gone. */
  stop(): Promise<void> {
    this.#wanted = false;
    this.#cancelWait?.();
    this.#silence = new Silence();
    if (this.#run) this.#run.stop();
    else this.#become("standing-by");
    return this.#finished;
  }

  /** Stays stopped for as long as after a boot loop. */
  rest(cause: string): void {
    this.#wanted = true;
    this.#failures = BOOT_LOOP;
    this.cause = cause;
    this.#wait("safe-mode", SAFE_MODE_MS);
  }

  reassert(): void {
    this.#run?.reassert();
  }

  /** Takes a report from the process. For a program that cannot report, whoever sees it work calls this. */
  hear(report: Report): void {
    if (report.type === "log") this.options.log[report.level](report.message);
    else if (report.type === "page") this.page = report.url;
    else if (report.type === "failed") this.failure = report;
    else if (report.type === "restarting") this.#isRestarting = true;
    else if (report.type !== "safe-state" && this.#run && this.#wanted) {
      this.#silence = new Silence();
      if (report.type === "beat" || this.state === "running") return;
      this.#ready_ms = this.options.clock.now_ms();
      this.#become("running");
    }
  }

  async #attempt(): Promise<void> {
    const { clock, log, run, lost, vital } = this.options;
    let states: readonly SafeState[] = [];
    let hung: string | undefined;
    this.failure = undefined;
    this.#silence = new Silence();
    this.#isRestarting = false;
    const stopWatching = clock.every(LOOK_MS, () => {
      hung ??= this.#hang(states.length > 0);
      if (hung) this.#run?.kill();
    });
    const ending = await Promise.try(() => {
      this.#run = run(this.restarts, (report) => {
        if (report.type === "safe-state") states = report.states;
        else this.hear(report);
      });
      this.#become("starting");
      return this.#run.ended;
    }).catch(causeOf);
    stopWatching();
    const wasHealthy = this.steady_ms >= HEALTHY_MS;
    this.#run = undefined;
    this.#ready_ms = Infinity;
    this.cause = (this.failure as Failed | undefined)?.cause ?? hung ?? ending;
    if (this.#wanted || hung) await lost?.(states);
    if (!this.#wanted) return this.#become("standing-by");
    if (this.#isRestarting && this.failure === undefined) {
      this.#finished = this.#attempt();
      return;
    }

    if (wasHealthy) {
      this.#failures = 0;
      this.#backoff.reset();
    }
    const isLooping = ++this.#failures >= BOOT_LOOP && !vital;
    const wait_ms = isLooping ? SAFE_MODE_MS : this.#backoff.next_ms();
    log.error(`${this.cause}\n${isLooping ? "it is in safe mode; trying" : "starting"} again in ${wait_ms / 1000} s`);
    this.#wait(isLooping ? "safe-mode" : "waiting", wait_ms);
  }

  /** Looks at the process's silence, and says how it has hung, if it has. */
  #hang(holdsOutputs: boolean): string | undefined {
    if (this.#run === undefined) return undefined;
    const isStopping = !this.#wanted || this.#isRestarting;
    const stage = isStopping ? "stopping" : this.state === "running" ? "running" : "starting";
    this.#silence.look(this.#run, holdsOutputs);
    const { stalled_ms, unexcused_ms } = this.#silence;
    if (holdsOutputs && stage === "running" && stalled_ms >= STALL_MS) return `it hung for ${STALL_MS / 1000} s`;
    return unexcused_ms >= PATIENCE_MS[stage] ? `it hung for ${PATIENCE_MS[stage] / 1000} s` : undefined;
  }

  #wait(state: ProcessState, wait_ms: number): void {
    this.#cancelWait = this.options.clock.after(wait_ms, () => {
      this.restarts++;
      this.#finished = this.#attempt();
    });
    this.#become(state);
  }

  #become(state: ProcessState): void {
    this.state = state;
    this.options.changed();
  }
}
