import { z } from "zod";
import { causeOf, Failure } from "../../../core/errors.ts";
import type { AgentContext } from "../../../mqtt/agent.ts";
import { type Progress, TRIAL } from "../../../mqtt/topics/trials.ts";
import { describeStep, type Protocol, type Step } from "./protocol.ts";
import { type Rig, RigUnavailable } from "./rig.ts";
import { outlineOf, type Run, runFormat } from "./run.ts";

const bookmark = z.object({
  run: z.string().regex(/^run-[\w-]+$/),
  status: z.enum(["running", "paused", "finished", "abandoned"]),
  /** How long a lamp has been lit in a `stimulate` step. */
  lit: z.object({ step: z.int(), for_s: z.number() }).optional(),
});
type Bookmark = z.infer<typeof bookmark>;
export const BOOKMARK = { name: "bookmark", version: 1, schema: bookmark };
const KEEP_EVERY_S = 2;
const PATIENCE_MS = 500;

/** Takes one run through its protocol. Where it stands is on the disk, so it goes on after any interruption. */
export class Conductor {
  #working: { stop: AbortController; done: Promise<void> } | undefined;
  #shown: { doing: string; lamp?: number } = { doing: "" };
  #outline: ReturnType<typeof outlineOf>;

  private constructor(
    private readonly run: Run,
    private readonly mark: Bookmark,
    private readonly rig: Rig,
    private readonly context: AgentContext,
    private readonly changed: () => void,
  ) {
    this.#outline = outlineOf(run);
  }

  /** A new run of the protocol, which is paused. */
  static async begin(protocol: Protocol, rig: Rig, context: AgentContext, changed: () => void): Promise<Conductor> {
    const { clock, store } = context;
    const stem = `run-${new Date(clock.wall_ms()).toISOString().replace(/:|\.\d+/g, "")}`;
    let name = stem;
    for (let n = 2; await clock.waitFor(store.load(runFormat(name))); n++) name = `${stem}-${n}`;
    const conductor = new Conductor(
      { protocol, steps: [], interruptions: [] },
      { run: name, status: "paused" },
      rig,
      context,
      changed,
    );
    await conductor.#keep();
    return conductor;
  }

  /** The latest run, if there has been one. */
  static async restore(rig: Rig, context: AgentContext, changed: () => void): Promise<Conductor | undefined> {
    const { clock, store } = context;
    const mark = await clock.waitFor(store.load(BOOKMARK));
    const run = mark && await clock.waitFor(store.load(runFormat(mark.run)));
    if (!mark || !run) return undefined;
    const conductor = new Conductor(run, mark, rig, context, changed);
    if (mark.status === "running") {
      conductor.#note("its agent was restarted");
      conductor.resume();
    }
    return conductor;
  }

  get progress(): NonNullable<Progress["run"]> {
    const { protocol: { title, steps } } = this.run;
    const { run: name, status } = this.mark;
    return {
      name,
      title,
      status,
      steps: steps.map(describeStep),
      step: this.#step,
      sets: this.#outline,
      ...this.#shown,
    };
  }

  get isOver(): boolean {
    return this.mark.status === "finished" || this.mark.status === "abandoned";
  }

  resume(): void {
    if (this.#working) return;
    const { alerts, signal, fail } = this.context;
    const stop = new AbortController();
    const either = AbortSignal.any([stop.signal, signal]);
    this.mark.status = "running";
    alerts.clear("run-paused");
    const done = this.#work(either).catch(async (error) => {
      if (either.aborted) return;
      if (!(error instanceof Failure)) return fail(error);
      alerts.raise("run-paused", `The protocol has paused. ${error.message}`);
      await this.#halt("paused", error.message).catch(() => {});
    }).finally(() => this.#working = undefined);
    this.#working = { stop, done };
  }

  async stop(status: "paused" | "abandoned"): Promise<void> {
    this.#working?.stop.abort();
    await this.#working?.done;
    this.context.alerts.clear("run-paused");
    if (!this.isOver && this.mark.status !== status) await this.#halt(status, `It was ${status} on request.`);
  }

  get #step(): number {
    return this.run.steps.filter(({ ended }) => ended).length;
  }

  async #work(signal: AbortSignal): Promise<void> {
    await this.#keep();
    while (this.#step < this.run.protocol.steps.length) {
      const step = this.run.protocol.steps[this.#step];
      if (step.kind !== "rest") await this.#waitForRig(signal);
      this.run.steps[this.#step] ??= { started: this.#now(), trials: [] };
      const record = this.run.steps[this.#step];
      try {
        await this.#take(step, record, signal);
        record.ended = this.#now();
      } catch (error) {
        if (!(error instanceof RigUnavailable)) throw error;
        this.#note(error.message);
      }
      await this.#keep();
    }
    this.mark.status = "finished";
    await this.#keep();
    this.#show("It has finished.");
  }

  async #waitForRig(signal: AbortSignal): Promise<void> {
    while (true) {
      const awaited = this.rig.isOpen ? this.rig.missing : "the site to open";
      if (awaited === undefined) return;
      this.#show(`Waiting for ${awaited}.`);
      await this.context.clock.sleep(PATIENCE_MS, signal);
      signal.throwIfAborted();
    }
  }

  async #take(step: Step, record: Run["steps"][number], signal: AbortSignal): Promise<void> {
    const { bus, clock } = this.context;
    const { lamps, longest_s } = this.run.protocol;
    const remaining = (time_s: number): string => `${Math.ceil(time_s)} s to go`;
    const goHome = (): Promise<void> => {
      this.#show("Going home.");
      return this.rig.goHome(step, signal);
    };
    if (step.kind === "rest") {
      await this.#keep();
      // The tissue rests whether or not this program runs.
      const end_ms = clock.now_ms() + 1000 * step.for_s - Math.max(0, clock.wall_ms() - Date.parse(record.started));
      for (let left_ms = end_ms - clock.now_ms(); left_ms > 0; left_ms = end_ms - clock.now_ms()) {
        this.#show(`Resting, with ${remaining(left_ms / 1000)}.`);
        await clock.sleep(Math.min(left_ms, 1000 * KEEP_EVERY_S), signal);
        signal.throwIfAborted();
      }
    } else if (step.kind === "stimulate") {
      await goHome();
      const lit = this.mark.lit?.step === this.#step ? this.mark.lit : { step: this.#step, for_s: 0 };
      this.mark.lit = lit;
      const before_s = lit.for_s;
      let kept_s = -Infinity;
      await this.rig.stimulate(step, step.lamp, signal, (t_s) => {
        lit.for_s = before_s + t_s;
        if (t_s - kept_s >= KEEP_EVERY_S) {
          kept_s = t_s;
          this.#show(`Stimulating, with ${remaining(step.for_s - lit.for_s)}.`, step.lamp);
          // A full disk is found when the step ends.
          clock.waitFor(this.context.store.save(BOOKMARK, this.mark)).catch(() => {});
        }
        return lit.for_s >= step.for_s;
      });
    } else {
      while (true) {
        await goHome();
        const lamp = lamps[record.trials.length];
        if (!lamp) break;
        this.#show(`Trial ${record.trials.length + 1} of ${lamps.length}, with lamp ${lamp}.`, lamp);
        const trial = await this.rig.trial(step, lamp, longest_s, signal);
        record.trials.push(trial);
        this.#outline = outlineOf(this.run);
        bus.publish(TRIAL, { ...trial, set: step.name });
        await this.#keep();
      }
    }
  }

  #halt(status: "paused" | "abandoned", cause: string): Promise<void> {
    this.mark.status = status;
    this.#note(cause);
    this.#show(cause);
    return this.#keep();
  }

  async #keep(): Promise<void> {
    const { clock, store } = this.context;
    try {
      await clock.waitFor(store.save(runFormat(this.mark.run), this.run));
      await clock.waitFor(store.save(BOOKMARK, this.mark));
    } catch (error) {
      throw new Failure(`Its trials cannot be saved: ${causeOf(error)}. Make room, and resume.`);
    }
  }

  #show(doing: string, lamp?: number): void {
    if (doing === this.#shown.doing) return;
    this.#shown = { doing, lamp };
    this.changed();
  }

  #note(cause: string): void {
    this.run.interruptions.push({ at: this.#now(), cause });
  }

  #now(): string {
    return new Date(this.context.clock.wall_ms()).toISOString();
  }
}
