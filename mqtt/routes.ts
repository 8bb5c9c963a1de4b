import { matches } from "./transport.ts";

/** Strangers can invent topics without end, so the memo is emptied when it reaches this size. */
const MEMO_TOPICS = 10_000;

/** Who has subscribed to what. A topic is matched against the filters once, not once per message. */
export class Routes<Target> {
  #routes: readonly { readonly filter: string; readonly target: Target }[] = [];
  readonly #memo = new Map<string, readonly Target[]>();

  add(filter: string, target: Target): void {
    this.#routes = [...this.#routes, { filter, target }];
    this.#memo.clear();
  }

  /** Takes away one of the target's filters, or all of them. */
  remove(target: Target, filter?: string): void {
    this.#routes = this.#routes.filter((route) => route.target !== target || route.filter !== (filter ?? route.filter));
    this.#memo.clear();
  }

  has(filter: string): boolean {
    return this.#routes.some((route) => route.filter === filter);
  }

  /** Each target once, in the order of subscription. */
  to(topic: string): readonly Target[] {
    let targets = this.#memo.get(topic);
    if (targets === undefined) {
      if (this.#memo.size >= MEMO_TOPICS) this.#memo.clear();
      targets = [...new Set(this.#routes.filter(({ filter }) => matches(filter, topic)).map(({ target }) => target))];
      this.#memo.set(topic, targets);
    }
    return targets;
  }
}
