import type { AgentContext } from "./agent.ts";
import { type Change, OPENING, type Opening, type Phase, type Supply } from "./topics/hours.ts";

/** Long enough for the PC with the broker to boot. After it, an unlit room with visitors in it is the greater risk. */
const PATIENCE_MS = 300_000;
const TIMEKEEPER_MS = 2000;

/** Returns whether site time can be acted on yet. A PC's own clock can be far out just after it boots. */
export function timeIsKnown({ clock, time }: Pick<AgentContext, "clock" | "time">): () => boolean {
  const until_ms = clock.now_ms() + TIMEKEEPER_MS;
  return () => clock.now_ms() >= until_ms || time.offset() !== undefined;
}

/** The context of an agent that keeps the opening hours. */
export type TimetableContext = AgentContext & { peers(kind: string): string[] };

/** An agent's view of the opening hours. It goes on through the changes that it was last told of, with or without help. */
export class Timetable {
  readonly #context: AgentContext;
  readonly #timeIsKnown: () => boolean;
  readonly #waits_ms: number;
  #opening: Opening | undefined;

  constructor(context: TimetableContext) {
    const keepers = context.peers(OPENING.owner);
    this.#context = context;
    this.#timeIsKnown = timeIsKnown(context);
    this.#waits_ms = keepers.length > 0 ? context.clock.now_ms() + PATIENCE_MS : -Infinity;
    if (keepers.length === 0) return;
    // The broker may still hold the state of an agent that has left the site file.
    context.bus.subscribe(OPENING, (opening, { agent }) => agent === keepers[0] && (this.#opening = opening));
  }

  get phase(): Phase {
    return this.#current()?.phase ?? "open";
  }

  /** Undefined while it is to be left as it is. */
  wants(supply: Supply): boolean | undefined {
    if (this.#opening === undefined) return this.#context.clock.now_ms() >= this.#waits_ms || undefined;
    return this.#opening.ahead.length === 0 || this.#timeIsKnown() ? this.#current()?.power[supply] : undefined;
  }

  #current(): Omit<Change, "at_ms"> | undefined {
    let current: Omit<Change, "at_ms"> | undefined = this.#opening;
    if (this.#opening === undefined || !this.#timeIsKnown()) return current;
    const now_ms = this.#context.time.now_ms();
    for (const change of this.#opening.ahead) {
      if (change.at_ms > now_ms) break;
      current = change;
    }
    return current;
  }
}
