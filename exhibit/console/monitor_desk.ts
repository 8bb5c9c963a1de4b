import { z } from "zod";
import type { Cancel } from "../../core/clock.ts";
import { causeOf, Failure } from "../../core/errors.ts";
import type { Role } from "../../core/http_guards.ts";
import { conforming, Malformed } from "../../mqtt/payload.ts";
import { deviceId } from "../../mqtt/presence.ts";
import { expectedOf } from "../operations/monitor/expectations.ts";
import { Monitor } from "../operations/monitor/monitor.ts";
import { MAX_FIELD } from "../operations/monitor/numbers.ts";
import { type View, viewOf } from "../operations/monitor/view.ts";
import type { HostContext } from "../site/site.ts";
import type { Answer } from "./protocol.ts";

/** A page that is reloaded, or left for a moment, finds the history still there. */
const LINGER_MS = 60_000;
/** After making a view it rests this many times as long, so that no number of pages can starve the others. */
const REST = 4;

const node = z.string().max(20);
const inquiry = z.discriminatedUnion("to", [
  z.object({
    to: z.literal("look"),
    filter: z.string().max(200),
    flagged: z.boolean(),
    opened: z.array(z.tuple([node, z.boolean()]).readonly()).readonly(),
    first: z.int().nonnegative(),
    count: z.int().min(1).max(200),
    chosen: node.optional(),
    message: z.int().optional(),
    field: z.string().max(MAX_FIELD).optional(),
  }),
  z.object({ to: z.literal("publish"), topic: z.string(), payload: z.string(), retain: z.boolean() }),
  /** Both are about what is retained at and under a node. */
  z.object({ to: z.literal("count"), node }),
  z.object({ to: z.literal("clear"), node }),
]);

export type Inquiry = z.infer<typeof inquiry>;
export interface Outcomes {
  readonly look: View;
  readonly publish: { readonly reply?: string };
  readonly count: number;
  readonly clear: number;
}

/** Answers the Monitor page. It listens to the broker only while somebody is looking. */
export class MonitorDesk {
  #monitor: Monitor | undefined;
  #cancelEnd: Cancel | undefined;
  #rested: Promise<void> = Promise.resolve();

  constructor(private readonly context: HostContext) {
    context.defer(() => this.#end());
  }

  /** Every way of failing is an answer. */
  async answer(request: unknown, role: Role): Promise<Answer> {
    const asked = conforming(inquiry, request);
    if (asked instanceof Malformed) return { ok: false, error: `the monitor did not understand: ${asked.cause}` };
    try {
      return { ok: true, result: await this.#serve(asked, role) };
    } catch (error) {
      return { ok: false, error: causeOf(error) };
    }
  }

  async #serve(asked: Inquiry, role: Role): Promise<Outcomes[keyof Outcomes]> {
    const { site, clock } = this.context;
    const monitor = this.#running();
    if (asked.to === "look") {
      // The broker may carry other people's topics, which a viewer's login is not for.
      const ours = [`innervate/${site.name}/`, `homie/5/${deviceId(site.name, "")}`];
      const scope = (topic: string): boolean => role === "operator" || ours.some((start) => topic.startsWith(start));
      let took_ms = 0;
      const view = this.#rested.then(() => {
        const began_ms = clock.now_ms();
        const made = viewOf(monitor, asked, scope);
        took_ms = clock.now_ms() - began_ms;
        return made;
      });
      this.#rested = view.then(() => clock.sleep(REST * took_ms), () => {});
      return await view;
    }
    if (role !== "operator") throw new Failure("that needs the operator's login");
    if (site.isReplay) throw new Failure("this is a recording");
    const { editor, tree } = monitor;
    if (asked.to === "publish") {
      return await editor.publish({ ...asked, payload: new TextEncoder().encode(asked.payload) });
    }
    const filter = tree.withId(asked.node)?.filter;
    if (filter === undefined) throw new Failure("the monitor no longer knows that topic");
    return (await (asked.to === "count" ? editor.retained([filter]) : editor.clear(filter))).length;
  }

  #running(): Monitor {
    const { connect, clock, time, site, fail } = this.context;
    this.#cancelEnd?.();
    this.#cancelEnd = clock.after(LINGER_MS, () => this.#end().catch(fail));
    // A recording holds only the topics that were chosen for it.
    const expected = site.isReplay ? undefined : expectedOf(site);
    this.#monitor ??= new Monitor({ connect, clock, time, expected });
    return this.#monitor;
  }

  async #end(): Promise<void> {
    const monitor = this.#monitor;
    this.#monitor = undefined;
    await monitor?.[Symbol.asyncDispose]();
  }
}
