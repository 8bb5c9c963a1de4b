import type { z } from "zod";
import type { Clock } from "../core/clock.ts";
import { InputError } from "../core/errors.ts";
import type { FloorPlan } from "../core/floor_plan.ts";
import type { Log } from "../core/log.ts";
import type { Random } from "../core/random.ts";
import type { SecretSource } from "../core/secret.ts";
import type { Space } from "../core/space.ts";
import type { Store } from "../core/store.ts";
import type { Bus } from "./bus.ts";
import type { Alerts } from "./presence.ts";
import type { SiteTime } from "./site_time.ts";
import type { AnyCommand, AnyTopic } from "./topic.ts";
import type { Figure } from "./topics/system.ts";

/** What every agent knows of its installation. */
export interface SiteFacts {
  readonly name: string;
  /** Where the site file lies. Paths in it start here. */
  readonly folder: string;
  /** The room, if the site has a `space` or a `floor`. */
  readonly space?: Space;
  /** The tiles that sense load, if it has any. They are then the space's cells too. */
  readonly floor?: FloorPlan;
  /** The built-in topics and the site's own. The process of one agent is sure to have only those that it `hears`. */
  readonly topics: readonly AnyTopic[];
  readonly source?: { readonly file: string };
}

/** The reason of an agent's signal when an error has ended it, and so when it is about to be started again. */
export const CRASHED: Error = new Error("the agent has crashed");

/** All that an agent can touch. Its timers and subscriptions end when it stops. */
export interface AgentContext {
  readonly id: string;
  readonly site: SiteFacts;
  readonly bus: Bus;
  readonly clock: Clock;
  readonly time: SiteTime;
  readonly random: Random;
  readonly log: Log;
  readonly store: Store;
  readonly alerts: Alerts;
  /** It was running on the other of a brain and its standby until a moment ago, whatever this host's clock says. */
  readonly isTakingOver?: boolean;
  /** Aborts when the agent is to stop. */
  readonly signal: AbortSignal;
  /** Adds figures to the agent's health report. One that is not a finite number is left out. */
  report(figures: () => Figure[]): void;
  /**
   * For work that the agent's own thread could outlive. Returns a function to call at each turn of that work. If it goes
   * uncalled for this long, a supervisor takes the agent for hung.
   */
  pulse(within_ms: number): () => void;
  /** Runs when the agent stops, last registered first, while it can still publish and save. */
  defer(cleanup: () => void | Promise<void>): void;
  /** Ends the agent because of an error in a callback that the context did not call. It will be started again. */
  fail(error: unknown): void;
}

/** What a kind is given to delete its expired data, on a host where its agent is not running. */
export type ExpiryContext = Pick<AgentContext, "site" | "clock" | "time" | "store" | "alerts" | "defer">;

/** A strict object schema, so that its keys can be suggested and listed in the manual. */
export type ConfigSchema<Config> = z.ZodType<Config> & Pick<z.ZodObject, "shape">;

/** What an agent's process needs beyond the broker, its state folder, and the links and files that its config names. */
export interface Needs {
  /** That it runs, by name or by path. */
  readonly programs?: readonly string[];
  /** It listens, or reaches addresses that are not links. */
  readonly network?: boolean;
  /** It keeps other senders off its links. */
  readonly exclusive?: boolean;
  /** Paths that it, or a program that it runs, opens. */
  readonly devices?: readonly string[];
  /** Folders that it writes in. */
  readonly writes?: readonly string[];
  /** The secrets of other agents that it reads. */
  readonly secrets?: readonly SecretSource[];
  readonly gpu?: "optional" | "required";
}

/** From the site's folder, or absolute. An optional key that was not given may stand among them. */
export type Paths = readonly (string | undefined)[];

/** How a site is being run on its twin. */
export interface Simulation {
  /** The id of the agent that is asked. */
  readonly id: string;
  /** It runs in real time, with a console. A run in virtual time must open no socket. */
  readonly isLive: boolean;
}

/** A kind of agent: a config schema and a start function. */
export interface AgentKind<Config, Context extends AgentContext = AgentContext> {
  readonly kind: string;
  readonly description: string;
  /** For a kind of the user's own: the absolute path of its file. */
  readonly file?: string;
  /** It knows the world only through topics, so a recording can be run through it again. */
  readonly isBrain?: boolean;
  /** It needs tiles that sense load. */
  readonly needsFloor?: boolean;
  /** It needs a room, with tiles or without. */
  readonly needsSpace?: boolean;
  /** It reads other agents' configs. */
  readonly needsWholeSite?: boolean;
  /** Its host's clock is site time, unless the site file names a `timekeeper`. */
  readonly keepsTime?: boolean;
  /** It is costly, so a rehearsal leaves it out and has the twin say what it would have sensed. */
  readonly hasStandIn?: boolean;
  /** What visitors notice while it is not running, as a sentence. Default: nothing. */
  readonly absence?: string;
  /** The commands that it sends. Default: none. */
  asks?(config: Config): readonly AnyCommand[];
  /** The topics without which it has nothing to do. `check` says if nobody publishes one. */
  hears?(config: Config, site: SiteFacts): readonly AnyTopic[];
  /** What it publishes beside the topics that its kind owns. `check` needs to know only of `sole` ones. */
  publishes?(config: Config): readonly AnyTopic[];
  /** The paths of the files that it reads, which go with the site when that is deployed, copied or recorded. */
  files?(config: Config, site: SiteFacts): Paths | Promise<Paths>;
  /** The paths of the user's files that say what it does. `demo` starts it again when one of them is saved. */
  sources?(config: Config): readonly string[];
  /**
   * Its config for `demo` and `rehearse`, which must reach no real device and nobody outside. Undefined leaves the agent
   * out. Default: its config as it is.
   */
  onTwin?(config: Config, simulation: Simulation): Config | undefined;
  needs?(config: Config, site: Context["site"]): Needs;
  /** The agent's keys in the site file. `site` has no floor when the schema is wanted for an editor. */
  config(site: SiteFacts): ConfigSchema<Config>;
  /** For `check`: reads the files that the config names, throws if one is wrong, and returns lines worth knowing. */
  checkFiles?(config: Config, site: SiteFacts): Promise<string[]>;
  /** Deletes what it has stored and must not keep any longer. A host that stands by for it calls this now and then. */
  expire?(config: Config, context: ExpiryContext): Promise<void>;
  /** Sets the agent going, and returns. */
  start(config: Config, context: Context): void | Promise<void>;
}

export function spaceOf({ id, site }: AgentContext): Space {
  if (site.space === undefined) throw new InputError(`${id} needs a space or a floor, and the site has neither`);
  return site.space;
}

export function floorOf({ id, site }: AgentContext): FloorPlan {
  if (site.floor === undefined) throw new InputError(`${id} needs a floor, and the site has none`);
  return site.floor;
}
