import type { Message } from "../../../../edge/avatar/codec.ts";
import type { GameEvent } from "./game.ts";

/** A session's end of its connection. */
export interface Wire {
  say(lines: readonly string[]): void;
  hangUp(): void;
}

/** What the server does for one client that it has let in. Unknown and impossible commands get no reply. */
export interface Session {
  /** The answer to `READY`. */
  handshake(): string[];
  obey(command: Message): void;
  notice(event: GameEvent): void;
  /** Called after each step of the game. */
  tick(): void;
  end(): void;
}

/** In steps of the game, between two batches. */
export function batchTicks(period_s: number, tick_s: number): number {
  return Math.max(1, Math.ceil(period_s / tick_s - 1e-9));
}
