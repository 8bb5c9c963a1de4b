import type { Message } from "./codec.ts";
import type { Order } from "./settings.ts";

/** A camera may refuse for a moment, while it starts up or changes mode. */
const REFUSALS = { retry_ms: 1000, tolerated: 2 };

interface Item {
  order: Order;
  /** The goal that the camera has reached, and one that it does not understand. */
  reached?: Order["goal"];
  unknown?: Order["goal"];
  refusals: number;
  notBefore_ms: number;
  /** When it was last sent, counted in orders. */
  turn: number;
}

/** What a camera should be set to, beside what it is known to be set to. */
export class DesiredSettings {
  readonly #items = new Map<string, Item>();
  #settings: readonly Order[] = [];
  #turns = 0;

  want(order: Order): void {
    const item = this.#items.get(order.name);
    if (item) item.order = order;
    else this.#items.set(order.name, { order, refusals: 0, notBefore_ms: 0, turn: 0 });
  }

  /** Replaces every order that moves no motor. Those that changed are sent in the order given. */
  wantSettings(orders: readonly Order[]): void {
    const before = new Map(this.#items);
    for (const { name } of this.#settings) this.#items.delete(name);
    this.#settings = orders;
    for (const order of orders) {
      this.#items.set(order.name, { refusals: 0, notBefore_ms: 0, ...before.get(order.name), order, turn: 0 });
    }
  }

  /** The unmet order that has waited longest, so that a moving head cannot starve the rest. */
  take(now_ms: number, isBlocked: (order: Order) => boolean): { order: Order; message: Message } | undefined {
    let next: Item | undefined;
    for (const item of this.#items.values()) {
      if (!isOpen(item) || now_ms < item.notBefore_ms || isBlocked(item.order)) continue;
      if (next === undefined || item.turn < next.turn) next = item;
    }
    if (next === undefined) return undefined;
    const taken = { order: next.order, message: next.order.message() };
    Object.assign(next, { turn: ++this.#turns, reached: undefined });
    return taken;
  }

  isOutdated({ name, goal }: Order): boolean {
    return this.#items.get(name)?.order.goal !== goal;
  }

  reached(name: string): Order["goal"] | undefined {
    return this.#items.get(name)?.reached;
  }

  /** Whether nothing is left that the camera could still do. */
  get met(): boolean {
    return this.#items.values().every((item) => !isOpen(item) || !item.order.moves && isRefused(item));
  }

  done({ name, goal }: Order): void {
    const item = this.#items.get(name);
    if (item) Object.assign(item, { reached: goal, unknown: undefined, refusals: 0 });
  }

  notUnderstood({ name, goal }: Order): void {
    const item = this.#items.get(name);
    if (item) item.unknown = goal;
  }

  refused({ name }: Order, now_ms: number): void {
    const item = this.#items.get(name);
    if (item) Object.assign(item, { refusals: item.refusals + 1, notBefore_ms: now_ms + REFUSALS.retry_ms });
    // A camera that its remote control has put in standby refuses everything but being switched on.
    const power = this.#items.get("power");
    if (power && item && isRefused(item)) power.reached = undefined;
  }

  /** The camera may have lost everything. */
  forget(): void {
    for (const item of this.#items.values()) {
      Object.assign(item, { reached: undefined, unknown: undefined, notBefore_ms: 0, turn: 0 });
    }
  }

  /** The names of what was asked for and is not being done. */
  failures(): { unknown: string[]; refused: string[] } {
    const names = (test: (item: Item) => boolean): string[] =>
      [...this.#items.values()].filter((item) => !item.order.optional && test(item)).map(({ order }) => order.name);
    return { unknown: names(({ unknown }) => unknown !== undefined), refused: names(isRefused) };
  }
}

function isOpen({ order, reached, unknown }: Item): boolean {
  return order.goal !== reached && order.goal !== unknown;
}

function isRefused({ refusals }: Item): boolean {
  return refusals > REFUSALS.tolerated;
}
