// What the server and the page say to each other. From the topics the page imports only types, which keeps zod
// out of its bundle.
import type { z } from "zod";
import type { FloorLayout } from "../../core/floor_plan.ts";
import type { Role } from "../../core/http_guards.ts";
import type { SpaceLayout } from "../../core/space.ts";
import type { OfferedCommands } from "../components/catalogue.ts";

export type CommandName = keyof OfferedCommands;
export type RequestOf<Name extends CommandName> = z.output<OfferedCommands[Name]["schema"]>;
export type ReplyOf<Name extends CommandName> = z.output<OfferedCommands[Name]["reply"]>;

export type Answer = { readonly ok: true; readonly result: unknown } | { readonly ok: false; readonly error: string };

/** What does not change while the server runs. Components add to it. */
export interface SiteSummary {
  readonly name: string;
  /** The role of the login that this page came with. */
  readonly role: Role;
  /** Whether this console refuses every command. */
  readonly read_only: boolean;
  /** Whether a recording is played in place of the site's agents. */
  readonly is_replay: boolean;
  readonly space?: SpaceLayout;
  /** The tiles of the floor, or else the cells of the space. */
  readonly cells?: FloorLayout;
  /** Whether the cells are tiles that sense load. */
  readonly has_floor: boolean;
  /** The ids of the site's agents, for each built-in kind. */
  readonly agents: Readonly<Record<string, readonly string[]>>;
  /** The time zone that the site's days are counted in. */
  readonly time_zone: string;
  /** The agents that obey each command. */
  readonly obeying: Readonly<Record<string, readonly string[]>>;
}

export interface Greeting {
  /** Changes with the page's code and with `site`, and a page that has another loads itself again. */
  readonly version: string;
  readonly site: SiteSummary;
}

/** A value for each agent that is being heard, by its id. */
export type ByAgent<T> = Readonly<Partial<Record<string, T>>>;

/** The live values that a page can watch. Components add theirs. `null` means that the source has stopped. */
export interface Feeds {
  /** Whether the console can reach the broker. */
  readonly broker: boolean;
}
export type FeedName = keyof Feeds;

export type ServerMessage =
  | { readonly type: "hello"; readonly viewer: string } & Greeting
  /** The watched feeds that have changed. An empty one shows that the server is still there. */
  | { readonly type: "update"; readonly feeds: Partial<Feeds> }
  | { readonly type: "time"; readonly asked_ms: number; readonly site_ms: number }
  | { readonly type: "answer"; readonly id: number } & Answer;

export type PageMessage =
  /** Replaces the list of feeds that the page wants. */
  | { readonly type: "watch"; readonly feeds: readonly string[] }
  /** Acknowledges one update. */
  | { readonly type: "seen" }
  /** Asks for site time. `asked_ms` is by the page's own clock, and comes back with the answer. */
  | { readonly type: "time"; readonly asked_ms: number }
  /** A question to the topic monitor. Like a command, it gets an answer. */
  | { readonly type: "inquire"; readonly id: number; readonly request: unknown }
  | {
    readonly type: "ask";
    readonly id: number;
    readonly command: string;
    readonly agent: string;
    readonly request: unknown;
  };
