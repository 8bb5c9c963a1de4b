import { z } from "zod";
import { command, identifier, topic } from "../topic.ts";

/** The name on the bus of the supervisor that `up` runs on a host. */
export function supervisorOf(host: string): string {
  return `host-${host}`;
}

export const PROCESS_STATES = ["starting", "running", "waiting", "safe-mode", "standing-by"] as const;
export type ProcessState = typeof PROCESS_STATES[number];

const host = z.object({
  host: identifier,
  version: z.string().max(80),
  deployment: z.string().max(80).optional().describe("If it was put there by `deploy`."),
  on_trial: z.boolean().describe("That deployment has not been confirmed, and will be undone unless it is."),
  processes: z.array(z.object({
    name: z.string().max(80).describe("An agent, or `$broker`."),
    state: z.enum(PROCESS_STATES),
    pid: z.int().optional(),
    restarts: z.int(),
  })),
});
export type HostState = z.infer<typeof host>;

export const HOST = topic({
  channel: "host",
  owner: "host",
  kind: "state",
  description: "What a host's supervisor, `host-NAME`, is running.",
  schema: host,
});

export const RESTART = command({
  channel: "restart",
  owner: "host",
  description: "Starts an agent again now, which also ends its safe mode.",
  schema: z.object({ agent: identifier }),
  reply: z.object({}),
});

export const ADOPT = command({
  channel: "adopt",
  owner: "host",
  description: "Gives an agent the stored state that another name has left behind, and starts it again.",
  schema: z.object({
    folder: identifier.describe("The old name."),
    agent: identifier.optional().describe("The new one. Without it, the folder is set aside."),
  }),
  reply: z.object({ set_aside: z.string().optional().describe("Where the folder that made way is kept.") }),
});

const lead = z.object({
  agents_of: identifier.describe("The host that the site file gives the agents to."),
  leading: z.boolean().describe("The sender is running them."),
  term: z.int().min(0).max(2 ** 32 - 2).describe(
    "The epoch of its agents if it leads, or else that of the checkpoints that it holds.",
  ),
  resting: z.boolean().optional().describe("The sender is in safe mode, and leads only if the other does not."),
  settled: z.int().optional().describe("The epoch of a leader that has every edit that the sender has."),
});
export type Lead = z.infer<typeof lead>;

export const LEAD = topic({
  channel: "lead",
  owner: "host",
  kind: "stream",
  period_ms: 200,
  description: "Five times a second from a host that has a standby, and from that standby.",
  schema: lead,
});

const storedFile = z.string().regex(/^[a-z0-9-]{1,40}\/[\w-]{1,100}\.(json|bin)$/).describe(
  "The file's path within the state folder.",
);
const checksum = z.string().regex(/^[\da-f]{16}$/);

export const fileVersion = z.object({
  checksum: checksum.optional().describe("The start of its SHA-256. A file that is deleted or damaged has none."),
  edits: z.record(z.string().max(20), z.int().min(0)).describe("How often each writer has changed it."),
  displaced: checksum.optional().describe("The checksum of a copy which had diverged from it, and lost."),
  after_damage: z.literal(true).optional().describe("It comes of a backup or a fresh start."),
});
export type FileVersion = z.infer<typeof fileVersion>;

const seniority = z.object({
  led_s: z.number().min(0).describe("For how long the agents have run, on either host, to make its files."),
  term: z.int().min(0).describe("The epoch of its files, leaving out any lead that it took without the other's."),
  led: z.boolean().describe("It made those itself, and did not copy them."),
});
export type Seniority = z.infer<typeof seniority>;

export const CHECKPOINTS = command({
  channel: "checkpoints",
  owner: "host",
  description: "Between a brain and its standby: lists what the agents have stored on this host.",
  schema: z.object({}),
  reply: z.object({ files: z.record(storedFile, fileVersion), seniority }),
});

export const READ_CHECKPOINT = command({
  channel: "read-checkpoint",
  owner: "host",
  description: "Between a brain and its standby: reads one of those in parts. Offset 0 takes its newest version.",
  schema: z.object({ file: storedFile, offset: z.int().min(0) }),
  reply: z.object({ version: fileVersion, size: z.int().min(0), base64: z.string() }),
});
