// What a supervisor and its processes say to each other, as lines of JSON on standard input and output.
import type { Problem } from "../../../core/errors.ts";
import type { FloorLayout } from "../../../core/floor_plan.ts";
import type { Level } from "../../../core/log.ts";
import type { Credentials } from "../../../core/secret.ts";
import type { SpaceLayout } from "../../../core/space.ts";
import type { Device } from "../../../edge/link/context.ts";
import type { BrokerOptions } from "../../../mqtt/broker.ts";
import type { BrokerAddress } from "../../../mqtt/broker_address.ts";
import type { Site } from "../../site/site.ts";

export const BEAT_MS = 250;
/** The heartbeat of an agent that has given safe state, whose devices would hold their outputs if it froze. */
export const QUICK_BEAT_MS = 100;

/** A site as it was when `up` read it, so that an agent that restarts does not meet a file that is half edited. */
export interface PlainSite extends Omit<Site, "space" | "floor" | "topics" | "agents"> {
  readonly space?: { readonly layout: SpaceLayout; readonly cells: FloorLayout; readonly isFloor: boolean };
  readonly agents: readonly {
    readonly id: string;
    readonly host: string;
    readonly kind: string;
    readonly keys: unknown;
  }[];
}

/** The first line. It has the broker's password, which a command line or the environment would show to others. */
export interface AgentOrder {
  readonly site: PlainSite;
  readonly id: string;
  /** The components that declare the topics which it hears: built-in ones by name, and users' by their files. */
  readonly topicsFrom: readonly string[];
  readonly host: string;
  readonly state: string;
  readonly address: BrokerAddress;
  readonly credentials?: Credentials;
  readonly restarts: number;
  readonly epoch?: number;
  /** This is its first run here, and follows straight on from one on the other of a brain and its standby. */
  readonly isTakingOver?: boolean;
}

export type Order = AgentOrder | BrokerOptions;

/** Any later line. The end of the input is the order to stop. */
export const REASSERT = "reassert";

export interface SafeState {
  readonly device: Device;
  /** The packets that make the device safe, in Base64. */
  readonly packets: readonly string[];
}

export type Report =
  | { readonly type: "ready" | "beat" }
  /** It is stopping in order, and is to be started again at once. */
  | { readonly type: "restarting" }
  | { readonly type: "log"; readonly level: Level; readonly message: string }
  | { readonly type: "page"; readonly url: string }
  | { readonly type: "safe-state"; readonly states: readonly SafeState[] }
  /** `problems` are given if it is one that trying again cannot mend. */
  | {
    readonly type: "failed";
    readonly cause: string;
    readonly problems?: readonly Problem[];
    readonly port_in_use: boolean;
  };
