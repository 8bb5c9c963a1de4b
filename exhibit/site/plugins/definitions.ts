// What the three forms of a user's file share. These types are a promise to users, so they show less than the built-in
// agents have.
import { z } from "zod";
import type { Clock } from "../../../core/clock.ts";
import type { Random } from "../../../core/random.ts";
import type { Store } from "../../../core/store.ts";
import type { AgentContext, Needs } from "../../../mqtt/agent.ts";
import type { Bus } from "../../../mqtt/bus.ts";
import type { AnyCommand, AnyTopic } from "../../../mqtt/topic.ts";
import type { Component } from "../../components/component.ts";
import type { AnyKind } from "../site.ts";
import { hasOwnOutputs, onlyWhileOpen } from "./only_while_open.ts";
import { takeDeclaredTopics } from "./topics.ts";

/** Time and chance. Take them from here, and a rehearsal runs fast and repeats. */
export interface Surroundings {
  /** Its timers end when the agent stops. */
  readonly clock: Pick<Clock, "now_ms" | "wall_ms" | "after" | "every" | "sleep" | "waitFor">;
  readonly random: Pick<Random, "uniform" | "normal" | "index" | "chance">;
}

/** What the `start` of your agent, behaviour or device is given. Its timers and subscriptions end when the agent stops. */
export interface Context extends Surroundings, Pick<AgentContext, "id" | "log" | "signal" | "defer"> {
  /** Its `floor` is what behaviours paint: the tiles, or else the cells of the space. */
  readonly site: Pick<AgentContext["site"], "name" | "folder" | "floor" | "space">;
  readonly bus: Pick<Bus, "publish" | "subscribe" | "serve" | "request">;
  readonly store: Pick<Store, "load" | "save">;
  readonly alerts: Pick<AgentContext["alerts"], "raise" | "clear">;
}

/** Code that was written for a floor finds one in any space. */
export function forUser(context: AgentContext): Context {
  return { ...context, site: { ...context.site, floor: context.site.space?.cells } };
}

export type Config<Keys extends z.ZodRawShape> = z.output<z.ZodObject<Keys>>;

export interface Declarations<Keys extends z.ZodRawShape> {
  /** Its keys in the site file, each with its schema. */
  readonly config?: Keys;
  /** The commands that it sends. */
  readonly asks?: readonly AnyCommand[];
  /** The topics without which it has nothing to do. `check` says if no agent publishes one. */
  readonly hears?: readonly AnyTopic[];
  /** The built-in topics that it publishes. `check` then counts it among their publishers. */
  readonly publishes?: readonly AnyTopic[];
  /**
   * What its process may touch under `up`, beyond the broker, its state and reading the site's folder.
   * With `network`, `programs` or `devices`, it runs only while the site is open.
   */
  readonly needs?: Pick<Needs, "network" | "programs" | "devices" | "writes">;
}

/** What one of the forms adds to the user's declarations. */
interface Form extends Pick<AnyKind, "start" | "needsSpace" | "isBrain" | "onTwin">, Pick<Component, "twin"> {
  /** Keys of the site file that it has anyway. */
  readonly keys?: z.ZodRawShape;
  readonly hears?: readonly AnyTopic[];
}

/** The default export of a file that a site names as an agent's `kind`. It is a component, as the built-in ones are. */
export class Definition {
  /** @internal */
  readonly component: Component & Required<Pick<Component, "agent">>;

  constructor(declarations: Declarations<z.ZodRawShape>, { start, twin, keys, hears = [], ...rest }: Form) {
    if (typeof (declarations as { start?: unknown } | undefined)?.start !== "function") {
      throw new TypeError("it needs a function called start");
    }
    const { config, needs } = declarations;
    const topics = takeDeclaredTopics();
    const asks = listedTopics(declarations, "asks") as AnyCommand[];
    const heard = [...new Set([...hears, ...listedTopics(declarations, "hears")])];
    const published = [...listedTopics(declarations, "publishes"), ...topics.filter((own) => !heard.includes(own))];
    const schema = z.strictObject({ ...config, ...keys });
    const kind: AnyKind = {
      // The site file names it.
      kind: "",
      description: "",
      config: () => schema,
      asks: () => asks,
      hears: () => heard,
      publishes: () => published,
      needs: () => needs ?? {},
      isBrain: needs === undefined,
      start: needs && hasOwnOutputs(needs) ? onlyWhileOpen(start) : start,
      ...rest,
    };
    this.component = { agent: () => Promise.resolve(kind), topics, twin };
  }
}

/** A user's file is run without a type check, so a misspelt `topics.trcks` arrives as undefined. */
function listedTopics(declarations: Declarations<z.ZodRawShape>, key: "asks" | "hears" | "publishes"): AnyTopic[] {
  const list = declarations[key] ?? [];
  if (Array.isArray(list) && list.every((each) => typeof each?.channel === "string")) return list;
  throw new TypeError(`${key} must be a list of topics, such as [topics.${key === "asks" ? "hold" : "tracks"}]`);
}
