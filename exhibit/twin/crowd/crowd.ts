/** The truth about one person, which only the twin, tests and experiments may see. */
export interface Person {
  readonly id: number;
  readonly x_m: number;
  readonly y_m: number;
  /** What the floor bears, so a wheelchair's own weight is included. */
  readonly weight_kg: number;
  readonly wheelchair: boolean;
}

/** Takes the load on one heel, toe or wheel. */
export type Press = (x_m: number, y_m: number, kg: number) => void;

/** The people in a simulated room. */
export interface Crowd {
  /** Moves everyone on. `lights` is what the floor shows: red, green and blue bytes for each tile index. */
  step(dt_s: number, lights: Uint8Array): void;
  /** Those who are over the floor, as they are now. */
  people(): readonly Person[];
  /** Visits every heel, toe or wheel that bears weight now. */
  contacts(press: Press): void;
}
