// The one place that goes round johnny-five's public interface. Its boards, IO plugins, LEDs and motors are public, but
// it has no way to close a board, and an agent that restarts within one process would leave one behind each time.
import five from "johnny-five";

/** The components of johnny-five that we use. The package has no types. */
export interface JohnnyFive {
  readonly Led: {
    new (options: object): { brightness(level: number): void };
    readonly RGB: new (options: object) => { color(red: number, green: number, blue: number): void };
  };
  readonly Motor: new (options: object) => Record<"forward" | "reverse" | "speed", (level: number) => void>;
}

interface BoardClass {
  new (options: object): object;
  readonly cache: object[];
  readonly Pins: { readonly normalize: { clear(): void } };
}

/** Makes a board on an IO plugin, has `make` put components on it, and takes it off johnny-five's global lists again. */
export function componentsOn<Components>(
  io: { readonly name: string },
  make: (five: JohnnyFive, board: object) => Components,
): Components {
  const Board: BoardClass = five.Board;
  // Given a port as well as an io, a board waits for no events, and so sets no timer.
  const board = new Board({ io, port: io.name, repl: false, debug: false, sigint: false });
  const components = make(five, board);
  // Both lists serve only to make components.
  Board.cache.splice(Board.cache.indexOf(board), 1);
  Board.Pins.normalize.clear();
  return components;
}
