import type { Format } from "../../core/store.ts";
import type { AgentContext } from "../../mqtt/agent.ts";
import type { Prompt, WizardRun } from "../../mqtt/topics/wizard.ts";

export interface WizardContext extends AgentContext {
  /** The ids of the site's agents of one kind. */
  peers(kind: string): string[];
}

/** A calibration procedure. It measures into a plain `State`, and changes nothing until `apply`. */
export interface Wizard<State> {
  readonly subject: string;
  readonly title: string;
  /** What it is for and what is needed, for someone about to start. */
  readonly about: string;
  /** How an unfinished run is stored. */
  readonly progress: Pick<Format<State>, "version" | "schema" | "migrate">;
  readonly steps: readonly Step<State>[];
  /** Whether the site has its subject at all. */
  suits(context: WizardContext): boolean;
  /** Why it cannot start on this site, if it cannot. */
  obstacle?(context: WizardContext): string | undefined;
  /** What is different about it on this site. */
  adapt?(context: WizardContext): Partial<Wizard<State>>;
  begin(): State;
  summary(state: State, context: WizardContext): WizardRun["summary"];
  maps?(state: State): WizardRun["maps"];
  /** Puts the result to use, and says where the backups are. It must be safe to repeat. */
  apply(state: State, context: WizardContext): Promise<string[]>;
}

export interface Step<State> {
  readonly title: string;
  /**
   * Changes the state in place. After "back" or "resume" it runs again, on the state as it then is. A `Failure` pauses
   * the wizard with its message.
   */
  run(state: State, guide: Guide): Promise<void>;
}

export interface Answer {
  readonly choice: string;
  /** NaN unless the prompt has a number. */
  readonly value: number;
}

/** A step's hold on the operator. Its waits throw when the operator leaves the step, so a step needs no checks. */
export interface Guide {
  readonly context: WizardContext;
  /** Aborts when the step is over, however it ends. */
  readonly signal: AbortSignal;
  show(prompt: Prompt): void;
  /** Shows a prompt and waits for one of its choices. */
  ask(prompt: Prompt): Promise<Answer>;
  /** The choice made since the last call, for a step that keeps measuring meanwhile. */
  answered(): Answer | undefined;
  /** Hears the operator's nudges, while a prompt has a pad. */
  onNudge(listener: (pan_deg: number, tilt_deg: number) => void): void;
  sleep(time_ms: number): Promise<void>;
  /** Stores the state, so that a pause or a power cut resumes from here. */
  keep(): void;
}
