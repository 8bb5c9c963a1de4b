// What the server and the page say to each other. From the topics the page imports only types, which keeps zod
// out of its bundle.
import type { FloorLayout } from "../../core/floor_plan.ts";
import type { Role } from "../../core/http_guards.ts";
import type { Payload } from "../../mqtt/topic.ts";
import type { Chart, Dialogue, Guests, Measures, Scene, Venue } from "../../mqtt/topics/avatar.ts";
import type { GazersState, View } from "../../mqtt/topics/gazers.ts";
import type { HostState } from "../../mqtt/topics/hosts.ts";
import type { Opening } from "../../mqtt/topics/hours.ts";
import type { BEAMS, Rig } from "../../mqtt/topics/lights.ts";
import type { HeardSound, Microphones, SOUND_MAP, SPECTRUM } from "../../mqtt/topics/microphones.ts";
import type { Affect, Compliance, GAME, Grouping, Portrait } from "../../mqtt/topics/mind.ts";
import type { Note } from "../../mqtt/topics/music.ts";
import type { ACTIVITY, NETWORK, WEIGHTS } from "../../mqtt/topics/network.ts";
import type { Playback } from "../../mqtt/topics/replay.ts";
import type { ARENA, Body, Nerves, Senses } from "../../mqtt/topics/robot.ts";
import type { GOALS, MODE, Mode, POPULATIONS, Visitor } from "../../mqtt/topics/room.ts";
import type { LESSON, PLOTS, Pointing, SAID, SwitchboardState } from "../../mqtt/topics/bridge.ts";
import type { Firing, TRACES } from "../../mqtt/topics/tissue.ts";
import type { Progress, Sighting } from "../../mqtt/topics/trials.ts";
import type { Eyes, VisualMaps } from "../../mqtt/topics/vision.ts";
import type { LOGBOOK, UPTIME } from "../../mqtt/topics/watch.ts";
import type { WIZARD } from "../../mqtt/topics/wizard.ts";
import type { Thought, WorkspaceState } from "../../mqtt/topics/workspace.ts";
import type { Absence } from "../operations/watch/absences.ts";
import type { AgentReport } from "../operations/watch/roster.ts";
import type { Alert } from "../operations/watch/standing_alerts.ts";
import type { Answer, CommandName } from "./commands.ts";
import type { Still } from "../components/screen/show/show.ts";

/** What does not change while the server runs. */
export interface SiteSummary {
  readonly name: string;
  /** Of the login that this page came with. */
  readonly role: Role;
  /** Whether this console refuses every command. */
  readonly read_only: boolean;
  readonly floor?: FloorLayout;
  /** The indices of the tiles on each ring, board or bus, by `agent/` and the id of its alert. */
  readonly chains: Readonly<Record<string, readonly number[]>>;
  /** In the order of the cycle. */
  readonly modes: readonly Mode[];
  /** The microphones agents. */
  readonly listening: readonly string[];
  /** The robot agents. */
  readonly robots: readonly string[];
  /** The tissue agents. */
  readonly tissues: readonly string[];
  /** The wizards that would have something to measure. */
  readonly subjects: readonly string[];
  /** Whether there is music to hear. */
  readonly composing: boolean;
  /** The one that the site's days are counted in. */
  readonly time_zone: string;
  /** What visitors notice while an agent is not running, if anything. */
  readonly missed: ByAgent<string>;
  /** The agents that obey each command. */
  readonly obeying: Readonly<Record<CommandName, readonly string[]>>;
}

export interface Greeting {
  /** Changes with the page's code and with `site`, and a page that has another loads itself again. */
  readonly version: string;
  readonly site: SiteSummary;
}

export interface History {
  readonly period_s: number;
  /** Oldest first, with `null` where there was no word. */
  readonly happiness: readonly (number | null)[];
}

export type ActivityFrame = Payload<typeof ACTIVITY>;

/** The big screen at an instant of site time. `portraits` is left out while it is that of the frame before. */
export interface ScreenFrame extends Omit<Still, "portraits"> {
  readonly t_ms: number;
  readonly portraits?: readonly Portrait[];
}

/** One of each for every `network` agent, by its id. */
export interface NetworkFeeds {
  readonly [name: `network/${string}`]: Payload<typeof NETWORK> | null;
  readonly [name: `weights/${string}`]: Payload<typeof WEIGHTS> | null;
  /** The frames that this page has not yet been sent, oldest first. */
  readonly [name: `activity/${string}`]: readonly ActivityFrame[] | null;
}

/** By the id of each agent that is being heard. */
export type ByAgent<T> = Readonly<Partial<Record<string, T>>>;

/** The live values that a page can watch. `null` means that the source has stopped. */
export interface Feeds extends NetworkFeeds {
  /** Whether the console can reach the broker. */
  readonly broker: boolean;
  /** Red, green and blue for each tile, in Base64. */
  readonly colours: string | null;
  /** Index and kilograms of each tile that bears weight. */
  readonly load: readonly (readonly [number, number])[] | null;
  readonly tracks: readonly Visitor[] | null;
  readonly mode: Payload<typeof MODE> | null;
  readonly populations: Payload<typeof POPULATIONS> | null;
  readonly goals: Payload<typeof GOALS> | null;
  readonly affect: Affect | null;
  readonly grouping: Grouping | null;
  readonly game: Payload<typeof GAME> | null;
  readonly compliance: readonly Compliance[] | null;
  /** The frames that this page has not yet been sent, oldest first. */
  readonly screen: readonly ScreenFrame[];
  /** Likewise. */
  readonly notes: readonly Note[];
  /** Likewise. */
  readonly thoughts: readonly Thought[];
  readonly workspace: WorkspaceState | null;
  readonly history: History;
  readonly agents: readonly AgentReport[];
  readonly alerts: readonly Alert[] | null;
  /** Those for which the watch has raised no alert: it waits a while, and may itself be away. */
  readonly absences: readonly Absence[];
  /** By supervisor. */
  readonly hosts: ByAgent<HostState>;
  readonly opening: Opening | null;
  readonly uptime: Payload<typeof UPTIME> | null;
  readonly logbook: Payload<typeof LOGBOOK> | null;
  readonly playback: Playback | null;
  readonly wizard: Payload<typeof WIZARD> | null;
  readonly rigs: ByAgent<Rig>;
  readonly beams: ByAgent<Payload<typeof BEAMS>>;
  readonly gazers: ByAgent<GazersState>;
  readonly views: ByAgent<readonly View[]>;
  readonly microphones: ByAgent<Microphones>;
  readonly spectrum: Payload<typeof SPECTRUM> | null;
  /** Newest first. */
  readonly sounds: readonly (HeardSound & { readonly t_ms: number; readonly number: number })[];
  readonly "sound-maps": readonly Payload<typeof SOUND_MAP>[];
  readonly bodies: ByAgent<Body>;
  readonly senses: ByAgent<Senses>;
  readonly nerves: ByAgent<Nerves>;
  readonly arena: Payload<typeof ARENA>["robots"] | null;
  readonly eyes: ByAgent<Eyes>;
  /** The left patch and the right, in Base64. */
  readonly patches: ByAgent<string>;
  readonly "visual-maps": ByAgent<VisualMaps>;
  readonly firing: ByAgent<Firing>;
  readonly traces: ByAgent<Payload<typeof TRACES>>;
  readonly sightings: ByAgent<Sighting>;
  readonly progress: ByAgent<Progress>;
  readonly scenes: ByAgent<Scene>;
  readonly measures: ByAgent<Measures>;
  readonly charts: ByAgent<Chart>;
  readonly dialogues: ByAgent<Dialogue>;
  readonly venue: Venue | null;
  readonly guests: Guests | null;
  readonly switchboards: ByAgent<SwitchboardState>;
  readonly plots: ByAgent<Payload<typeof PLOTS>>;
  /** Newest first. */
  readonly strings: ByAgent<readonly Payload<typeof SAID>[]>;
  readonly pointing: ByAgent<Pointing>;
  readonly lesson: ByAgent<Payload<typeof LESSON>>;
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
  /** For the Monitor page. Like a command, it gets an answer. */
  | { readonly type: "inquire"; readonly id: number; readonly request: unknown }
  | {
    readonly type: "ask";
    readonly id: number;
    readonly command: string;
    readonly agent: string;
    readonly request: unknown;
  };
