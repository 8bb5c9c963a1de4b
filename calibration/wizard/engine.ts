import { z } from "zod";
import { causeOf, Failure, InputError, quote } from "../../core/errors.ts";
import { suggestion } from "../../core/spelling.ts";
import type { Format } from "../../core/store.ts";
import { type Save, saver } from "../../mqtt/saver.ts";
import { type Prompt, type Steer, WIZARD, type WizardRun } from "../../mqtt/topics/wizard.ts";
import { StepGuide } from "./step_guide.ts";
import type { Wizard, WizardContext } from "./wizard.ts";

/** A wizard takes over its devices. One that was walked away from must give them back to the show. */
const ABANDONED_MS = 10 * 60_000;

type Progress = { step: number; state: unknown } | null;

interface Run {
  readonly wizard: Wizard<unknown>;
  readonly state: unknown;
  status: WizardRun["status"];
  step: number;
  guide?: StepGuide;
}

export function progressFormat(
  { subject, progress: { version, schema, migrate } }: Wizard<unknown>,
): Format<Progress> {
  const progress = z.object({ step: z.int().min(0), state: schema });
  return { name: `unfinished-${subject}`, version, migrate, schema: progress.nullable() };
}

/** Takes one wizard at a time through its steps to a summary, whoever is steering. */
export class WizardEngine {
  readonly #context: WizardContext;
  readonly #wizards: readonly Wizard<unknown>[];
  /** What saves each wizard's progress, by its subject. */
  readonly #savers = new Map<string, Save<Progress>>();
  #run: Run | undefined;
  #published = "";
  #applying = false;
  #cancelAbandonment = (): void => {};

  constructor(wizards: readonly Wizard<unknown>[], context: WizardContext) {
    this.#context = context;
    this.#wizards = wizards.filter((wizard) => wizard.suits(context))
      .map((wizard) => ({ ...wizard, ...wizard.adapt?.(context) }));
  }

  /** Picks up a run that a restart broke off, as paused. */
  async restore(): Promise<void> {
    const { clock, store } = this.#context;
    for (const wizard of this.#wizards.filter((each) => !each.obstacle?.(this.#context))) {
      const stored = await clock.waitFor(store.load(progressFormat(wizard)));
      if (stored) {
        // A change to the site may have left the wizard with fewer steps.
        const step = stored.step > wizard.steps.length ? 0 : stored.step;
        this.#run = { wizard, state: stored.state, step, status: "paused" };
        return this.#pause(this.#run);
      }
    }
    this.#publish();
  }

  async steer(request: Steer): Promise<void> {
    if (this.#applying) throw new InputError("the result is being saved");
    if (request.action === "start") return this.#start(request.subject ?? "");
    const allowed: Record<typeof request.action, WizardRun["status"][]> = {
      answer: ["running"],
      nudge: ["running"],
      back: ["running", "review"],
      pause: ["running"],
      resume: ["paused"],
      abandon: ["running", "paused", "review"],
      accept: ["review"],
    };
    const run = this.#run;
    if (run === undefined || !allowed[request.action].includes(run.status)) {
      throw new InputError(`cannot ${request.action}: the calibration is ${run?.status ?? "not started"}`);
    }
    switch (request.action) {
      case "answer":
        return run.guide!.answer(request);
      case "nudge":
        return run.guide!.nudge(request);
      case "back":
        return this.#enter(run, Math.max(0, run.step - 1));
      case "pause":
        return this.#pause(run);
      case "resume":
        return this.#enter(run, run.step);
      case "abandon":
        return await this.#finish(run, "abandoned", "Nothing was changed.");
      case "accept":
        return await this.#accept(run);
    }
  }

  #start(subject: string): void {
    const wizard = this.#wizards.find((each) => each.subject === subject);
    if (wizard === undefined) {
      const known = this.#wizards.map((each) => each.subject);
      throw new InputError(`this site has no ${quote(subject)} to calibrate${suggestion(subject, known)}`);
    }
    const obstacle = wizard.obstacle?.(this.#context);
    if (obstacle) throw new InputError(`the ${subject} cannot be calibrated: ${obstacle}`);
    if (this.#run && this.#run.status !== "saved" && this.#run.status !== "abandoned") {
      throw new InputError(`a calibration of the ${this.#run.wizard.subject} is unfinished; resume or abandon it`);
    }
    this.#run = { wizard, state: wizard.begin(), status: "running", step: 0 };
    this.#enter(this.#run, 0);
  }

  #enter(run: Run, number: number): void {
    this.#leaveStep(run);
    run.step = number;
    const step = run.wizard.steps.at(number);
    this.#keep(run);
    run.status = step ? "running" : "review";
    if (step === undefined) {
      return this.#publish({ text: "Nothing has been changed yet. Accept this result to use it." });
    }
    const guide = new StepGuide(this.#context, {
      shown: (prompt) => this.#publish(prompt),
      keep: () => this.#keep(run),
    });
    run.guide = guide;
    step.run(run.state, guide).then(() => guide.signal.aborted || this.#enter(run, number + 1)).catch((error) => {
      if (guide.signal.aborted && run.guide !== guide) return;
      if (error instanceof Failure) this.#pause(run, error.message);
      else if (!this.#context.signal.aborted) this.#context.fail(error);
    });
    // A step may have to wait before it has anything to say.
    if (!guide.hasShown && !guide.signal.aborted) this.#publish({ text: "One moment..." });
  }

  #pause(run: Run, problem?: string): void {
    this.#leaveStep(run);
    run.status = "paused";
    this.#publish({ text: "The calibration is paused, and the show goes on.", problem });
  }

  async #accept(run: Run): Promise<void> {
    this.#applying = true;
    try {
      const backups = await run.wizard.apply(run.state, this.#context);
      const kept = backups.length > 0 ? ` The one before is kept as ${backups.join(" and ")}.` : "";
      await this.#finish(run, "saved", `The calibration is saved and in use.${kept}`);
    } catch (error) {
      if (error instanceof Failure) {
        this.#publish({ text: "Accept it again when that is mended.", problem: causeOf(error) });
      }
      throw error;
    } finally {
      this.#applying = false;
    }
  }

  async #finish(run: Run, status: "saved" | "abandoned", text: string): Promise<void> {
    this.#leaveStep(run);
    run.status = status;
    this.#publish({ text });
    await this.#saverOf(run.wizard)(null);
  }

  #saverOf(wizard: Wizard<unknown>): Save<Progress> {
    const save = this.#savers.get(wizard.subject) ?? saver(this.#context, progressFormat(wizard));
    this.#savers.set(wizard.subject, save);
    return save;
  }

  #leaveStep(run: Run): void {
    const { guide } = run;
    run.guide = undefined;
    guide?.end();
    this.#cancelAbandonment();
  }

  /** Every sign of life passes through here, so this is also where the wait for the next one starts. */
  #keep(run: Run): void {
    const { wizard, step, state } = run;
    this.#saverOf(wizard)({ step, state });
    this.#cancelAbandonment();
    this.#cancelAbandonment = this.#context.clock.after(ABANDONED_MS, () => {
      if (run.status === "running") this.#pause(run, `Nothing happened for ${ABANDONED_MS / 60_000} minutes.`);
    });
  }

  #publish(prompt: Prompt = { text: "" }): void {
    const run = this.#run;
    const isConcluded = run?.status === "review" || run?.status === "saved";
    const view = {
      subjects: this.#wizards.map(({ subject, title, about }) => ({ subject, title, about })),
      run: run && {
        subject: run.wizard.subject,
        status: run.status,
        step: run.step,
        prompt,
        steps: run.wizard.steps.map(({ title }) => title),
        summary: isConcluded ? run.wizard.summary(run.state, this.#context) : [],
        maps: isConcluded ? run.wizard.maps?.(run.state) : undefined,
      },
    };
    const text = JSON.stringify(view);
    if (text !== this.#published) this.#context.bus.publish(WIZARD, view);
    this.#published = text;
  }
}
